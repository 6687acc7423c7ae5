"""A scenario's `[economics]` section. Ranges, and defaults with no source, are assumptions."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from cosim.catalog.conditions import HAS_PCM, HAS_PVT, HAS_SPRAY, is_set, none_of, not_set, one_of
from cosim.catalog.frozen import FrozenDict
from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.plausible import (
    AS_EER,
    AS_FRACTION,
    COATING_PRICE,
    ENERGY_PRICE_UNITS,
    EXPORT_PRICE,
    IN_CENTS,
    IN_GRAMS,
    IN_PERCENT,
    IN_TONNES,
    LUMP_SUM,
    PCM_PRICE,
    PV_PRICE,
    PVT_PRICE,
    SERVICE_LIFE,
    THOUSANDS_MARK,
    YEARLY_RATE,
    Plausible,
    typed_in,
)
from cosim.catalog.ranges import UNCERTAIN, Life, Price, Ranged
from cosim.catalog.schema import NonNegative, Positive, Table
from cosim.errors import suggest
from cosim.scenario.fuels import FUEL_LABELS, PRICED_FUELS, Fuel

_Rate = Annotated[float, Field(gt=-50, le=100), UNCERTAIN]
_Percentage = Annotated[float, Field(ge=0, le=100)]

_PLANT_STUDY = "Plant study (Technical University of Crete, 2014)"
_PER_LITRE = typed_in("per litre", 1000)
_FUEL_PRICE = Plausible(
    0.002, 0.7, (typed_in("per litre or m³ of 10 kWh", 0.1), *ENERGY_PRICE_UNITS)
)
_EMISSION_FACTOR = Plausible(0.001, 1.6, (IN_GRAMS,))

_BUYS_COATING = none_of("roof.coating", "plain", "existing").or_else(
    *map(is_set, ("roof.solar_reflectance", "roof.emittance", "roof.thickness_m")),
    *map(
        is_set, ("roof.conductivity_w_mk", "roof.existing_reflectance", "roof.existing_emittance")
    ),
)
_BURNS_FUEL = none_of("economics.heating_fuel", "electricity", "district_heating").or_else(
    none_of("economics.hot_water_fuel", "electricity", "district_heating")
)
# The flat price still prices the district cooling of a user's model.
_NO_PRICE_FILE = not_set("price_file.path").or_else(is_set("building.idf"))


class NeededWork(Table):
    """One entry of `economics.needed_work`: a cost that the baseline has, with no option taken."""

    model_config = ConfigDict(title="economics.needed_work")

    name: Annotated[str, Key("name")] = "needed work"
    """A name for the report."""
    price: Annotated[Price, Key("price of the work that is needed anyway", "¤", LUMP_SUM)] = 0
    """Its price as a lump sum."""
    price_per_m2: Annotated[
        Price, Key("price of the work that is needed anyway", "¤/m²", Plausible(0.2, 1000))
    ] = 0
    """Its price per m² of roof."""
    year: Annotated[int, Field(ge=0, le=100), Key("year")] = 0
    """The year of the project in which it is first due."""
    life_years: Annotated[
        Life | None, Key("life of the work that is needed anyway", "years", SERVICE_LIFE)
    ] = None
    """Its service life."""
    avoided_by: Annotated[Literal["coating", "insulation", "array"] | None, Key("avoided by")] = (
        None
    )
    """The measure that makes it unnecessary."""

    @model_validator(mode="after")
    def _check_price(self) -> Self:
        if not self.model_fields_set & {"price", "price_per_m2"}:
            raise ValueError("give its price, or its price_per_m2 of roof")
        return self


class Economics(Table):
    """Prices, rates and emission factors. Changing them never repeats a simulation."""

    model_config = ConfigDict(title="economics")
    key_defaults = SectionDefaults(simulated=False)

    currency: Annotated[str, Field(max_length=8), Key("currency", role=Role.GIVEN)] = "€"
    """The label of all costs and prices. Nothing is converted."""
    years: Annotated[
        int,
        Field(ge=1, le=100),
        Key("analysis period", "years", role=Role.GIVEN, source=_PLANT_STUDY),
    ] = 25
    """Analysis period: the life of the project."""
    discount_rate_pct: Annotated[_Rate, Key("discount rate", "%", YEARLY_RATE, role=Role.GIVEN)] = (
        Ranged(5, 3, 7)
    )
    """Nominal discount rate."""
    inflation_pct: Annotated[
        _Rate, Key("inflation", "%/year", YEARLY_RATE, role=Role.GIVEN, source=_PLANT_STUDY)
    ] = 2
    """Escalation of all prices that have no rate of their own."""
    electricity_inflation_pct: Annotated[
        _Rate | None,
        Key("escalation of the electricity price", "%/year", YEARLY_RATE, role=Role.GIVEN),
    ] = None
    """Nominal escalation of the electricity bill. By default `inflation_pct`."""
    export_inflation_pct: Annotated[
        _Rate | None, Key("escalation of the export price", "%/year", YEARLY_RATE)
    ] = None
    """Nominal escalation of the export price; 0 for a fixed feed-in tariff. By default that of
    electricity."""
    fuel_inflation_pct: Annotated[
        _Rate | None, Key("escalation of fuel prices", "%/year", YEARLY_RATE, role=Role.GIVEN)
    ] = None
    """Nominal escalation of fuels and district energy. By default `inflation_pct`."""
    residual_value: Annotated[
        bool, Key("residual value", role=Role.GIVEN, source="NIST Handbook 135")
    ] = True
    """Credit each item's remaining service life at the end of the analysis period."""
    degradation_pct: Annotated[
        float,
        Field(ge=0, le=20),
        UNCERTAIN,
        Key(
            "degradation of the modules",
            "%/year",
            Plausible(0.05, 4, (AS_FRACTION, typed_in("% in 25 years", 1 / 25))),
            role=Role.QUOTED_WORK,
            source="Savvakis (2021), first ten years of a bare module",
        ),
    ] = 0.6
    """Degradation rate of the PV yield."""
    cooling_cop: Annotated[
        Positive,
        Key("cooling COP", "", Plausible(0.4, 9.5, (AS_EER, IN_PERCENT)), role=Role.QUOTED_WORK),
    ] = 3
    """Coefficient of performance that converts ideal cooling loads, or district cooling, to
    electricity."""
    heating_fuel: Annotated[
        Fuel, Key("heating fuel", role=Role.QUOTED_WORK, choices=FUEL_LABELS)
    ] = "electricity"
    """The fuel that meets ideal heating loads. It is "district_heating" if you give `heat_per_kwh`
    and no `heating_cop`."""
    heating_cop: Annotated[
        Positive,
        Key(
            "heating COP",
            "",
            Plausible(0.4, 7, (AS_EER, IN_PERCENT)),
            role=Role.QUOTED_WORK,
            used_when=(one_of("economics.heating_fuel", "electricity"),),
        ),
    ] = 3
    """Coefficient of performance of electric space heating."""
    hot_water_fuel: Annotated[
        Fuel,
        Key("hot water fuel", role=Role.QUOTED_WORK, sweep_needs=(HAS_PVT,), choices=FUEL_LABELS),
    ] = "district_heating"
    """The fuel that the heat from PVT collectors displaces."""
    hot_water_cop: Annotated[
        Positive,
        Key(
            "hot water COP",
            "",
            Plausible(0.4, 7, (IN_PERCENT,)),
            role=Role.QUOTED_WORK,
            used_when=(one_of("economics.hot_water_fuel", "electricity"),),
            sweep_needs=(HAS_PVT,),
        ),
    ] = 1
    """Coefficient of performance of electric water heating."""
    boiler_efficiency: Annotated[
        float,
        Field(gt=0, le=1),
        Key(
            "boiler efficiency",
            "",
            Plausible(0.3, 1, (IN_PERCENT,)),
            role=Role.QUOTED_WORK,
            used_when=(_BURNS_FUEL,),
        ),
    ] = 0.85
    """Efficiency of a boiler for space heating or hot water, on the fuel's higher heating value."""

    electricity_per_kwh: Annotated[
        Price,
        Key(
            "price of electricity",
            "¤/kWh",
            Plausible(0.002, 1.5, ENERGY_PRICE_UNITS),
            role=Role.GIVEN,
            used_when=(_NO_PRICE_FILE,),
        ),
    ] = Ranged(0.18, 0.12, 0.24)
    """Retail price of imported electricity."""
    export_per_kwh: Annotated[
        Price | None,
        Key(
            "price of exports",
            "¤/kWh",
            EXPORT_PRICE,
            used_when=(not_set("export_price_file.path"),),
        ),
    ] = None
    """Price of the PV energy that the building doesn't use in the same hour. By default the retail
    price."""
    heat_per_kwh: Annotated[
        Price,
        Key("price of heat", "¤/kWh", Plausible(0.002, 0.7, ENERGY_PRICE_UNITS), role=Role.GIVEN),
    ] = Ranged(0.08, 0.05, 0.11)
    """Price of district heating, and of each fuel that has no price of its own."""
    fuel_per_kwh: Annotated[
        dict[str, Price], Key("price of fuel", "¤/kWh", _FUEL_PRICE, role=Role.GIVEN)
    ] = Field(default_factory=FrozenDict)
    """Each fuel's own price, like `natural_gas = 0.09`. It also takes `district_cooling`."""
    water_per_m3: Annotated[
        Price,
        Key(
            "price of water",
            "¤/m³",
            Plausible(0.02, 20, (IN_CENTS, _PER_LITRE)),
            role=Role.GIVEN,
            sweep_needs=(HAS_SPRAY,),
            source="Spray study: Chania's municipal tariff",
        ),
    ] = 0.37
    """Price of mains water."""

    pv_per_kwp: Annotated[
        Price,
        Key("price of the array", "¤/kWp", PV_PRICE, used_when=(not_set("module.price_per_kwp"),)),
    ] = Ranged(1200, 850, 1550)
    """Installed price of the array, with an inverter at a DC/AC ratio of 1.1."""
    pv_life_years: Annotated[Life, Key("life of the modules", "years", SERVICE_LIFE)] = Ranged(
        25, 20, 30
    )
    """Service life of the modules."""
    inverter_share_pct: Annotated[
        _Percentage,
        Key(
            "inverter's share of the PV price",
            "%",
            Plausible(1, 60, (AS_FRACTION,)),
            used_when=(not_set("economics.inverter_per_kw"),),
        ),
    ] = 12
    """The inverter's share of `pv_per_kwp`. Its cost scales with its rating."""
    inverter_per_kw: Annotated[
        Price | None,
        Key("price of the inverter", "¤/kW", Plausible(10, 2000, (typed_in("per W", 1000),))),
    ] = None
    """Price of the inverter by its AC rating, if `pv_per_kwp` leaves it out."""
    inverter_life_years: Annotated[Life, Key("life of the inverter", "years", SERVICE_LIFE)] = (
        Ranged(15, 10, 20)
    )
    """Time between replacements of the inverter."""
    optimiser_per_module: Annotated[Price, Key("price of an optimiser", "¤", Plausible(5, 400))] = (
        Ranged(45, 30, 60)
    )
    """Price of one power optimiser, which lasts as long as the modules."""
    upkeep_pct: Annotated[
        _Percentage,
        UNCERTAIN,
        Key("O&M cost", "%/year", Plausible(0.1, 15, (AS_FRACTION,)), role=Role.GIVEN),
    ] = Ranged(1, 0.5, 1.5)
    """Operation and maintenance (O&M) cost, as a share of each item's capital cost."""
    coating_per_m2: Annotated[
        Price,
        Key(
            "price of the coating",
            "¤/m²",
            COATING_PRICE,
            used_when=(not_set("roof.price_per_m2"),),
            sweep_needs=(_BUYS_COATING,),
        ),
    ] = Ranged(15, 8, 22)
    """Price of a coating, per m² of roof."""
    coating_life_years: Annotated[
        Life, Key("life of the coating", "years", SERVICE_LIFE, sweep_needs=(_BUYS_COATING,))
    ] = Ranged(10, 6, 14)
    """Time between recoatings."""
    wash_per_m2: Annotated[
        Price, Key("price of a washing", "¤/m²", Plausible(0.02, 30, (IN_CENTS,)))
    ] = Ranged(1, 0.5, 1.5)
    """Price of washing a coating once."""
    insulation_per_m2: Annotated[
        Price, Key("price of laying insulation", "¤/m²", Plausible(0.5, 500))
    ] = Ranged(20, 10, 30)
    """Price of laying and covering insulation, per m² of roof or wall."""
    insulation_per_m3: Annotated[
        Price, Key("price of insulation", "¤/m³", Plausible(10, 10_000, (THOUSANDS_MARK,)))
    ] = Ranged(150, 90, 210)
    """Price of the insulating material."""
    insulation_life_years: Annotated[Life, Key("life of the insulation", "years", SERVICE_LIFE)] = (
        Ranged(40, 30, 50)
    )
    """Service life of insulation."""
    pcm_per_kg: Annotated[
        Price,
        Key(
            "price of the PCM",
            "¤/kg",
            PCM_PRICE,
            used_when=(not_set("pcm.price_per_kg"),),
            sweep_needs=(HAS_PCM,),
        ),
    ] = Ranged(5, 2, 8)
    """Price of the PCM."""
    pcm_life_years: Annotated[
        Life,
        Key(
            "life of the PCM",
            "years",
            SERVICE_LIFE,
            sweep_needs=(HAS_PCM,),
            source="Savvakis (2021)",
        ),
    ] = 12.5
    """Time between replacements of the PCM."""
    container_per_m2: Annotated[
        Price,
        Key("price of the PCM's container", "¤/m²", Plausible(1, 1000), sweep_needs=(HAS_PCM,)),
    ] = Ranged(60, 30, 90)
    """Price of the PCM's container, per m² of module."""
    fins_per_kg: Annotated[
        Price,
        Key(
            "price of fins",
            "¤/kg",
            Plausible(0.5, 150, (typed_in("per tonne", 0.001),)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = Ranged(8, 4, 12)
    """Price of aluminium fins in the PCM."""
    spray_per_m2: Annotated[
        Price,
        Key("price of the spray system", "¤/m²", Plausible(0.5, 500), sweep_needs=(HAS_SPRAY,)),
    ] = Ranged(20, 10, 30)
    """Price of nozzles, pipes and pump, per m² of module."""
    rain_tank_per_m3: Annotated[
        Price,
        Key(
            "price of the rain tank",
            "¤/m³",
            Plausible(10, 5000, (_PER_LITRE,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = Ranged(200, 100, 300)
    """Price of the spray's rain tank."""
    pvt_per_m2: Annotated[
        Price,
        Key(
            "price of the PVT collectors",
            "¤/m²",
            PVT_PRICE,
            used_when=(not_set("pvt.price_per_m2"),),
            sweep_needs=(HAS_PVT,),
        ),
    ] = Ranged(450, 280, 620)
    """Price of the absorber, the loop and 75 L of tank, per m² of collector."""
    pvt_tank_share_pct: Annotated[
        _Percentage,
        Key(
            "tank's share of the PVT price",
            "%",
            Plausible(1, 90, (AS_FRACTION,)),
            used_when=(not_set("economics.pvt_tank_per_l"),),
            sweep_needs=(HAS_PVT,),
        ),
    ] = 30
    """The tank's share of `pvt_per_m2`. Its cost scales with its volume."""
    pvt_tank_per_l: Annotated[
        Price | None,
        Key(
            "price of the hot water tank",
            "¤/L",
            Plausible(0.1, 50, (typed_in("per m³", 0.001),)),
            sweep_needs=(HAS_PVT,),
        ),
    ] = None
    """Price of the tank, if `pvt_per_m2` leaves it out."""
    equipment_life_years: Annotated[Life, Key("life of other equipment", "years", SERVICE_LIFE)] = (
        Ranged(25, 18, 32)
    )
    """Service life of PCM containers, fins, the spray system, tanks and collectors."""
    needed_work: Annotated[tuple[NeededWork, ...], Key("needed work")] = ()
    """Costs that the baseline has anyway, such as a new membrane. Each has a `price` or a
    `price_per_m2` of roof, and may have `name`, `year`, `life_years` and `avoided_by`."""

    electricity_kg_co2_kwh: Annotated[
        NonNegative,
        Key(
            "emission factor of the grid",
            "kg CO₂/kWh",
            _EMISSION_FACTOR,
            role=Role.GIVEN,
            source="The Green Tank: Greece's generation, January to November 2024",
        ),
    ] = 0.264
    """Emission factor of grid electricity."""
    heat_kg_co2_kwh: Annotated[
        NonNegative,
        Key("emission factor of bought heat", "kg CO₂/kWh", _EMISSION_FACTOR, role=Role.GIVEN),
    ] = 0.25
    """Emission factor of district heating, `other_fuel_1` and `other_fuel_2`."""
    fuel_kg_co2_kwh: Annotated[
        dict[str, NonNegative],
        Key("emission factor of fuel", "kg CO₂/kWh", _EMISSION_FACTOR, role=Role.GIVEN),
    ] = Field(default_factory=FrozenDict)
    """Each fuel's own emission factor. By default that of its combustion, from the US EPA."""
    pv_kg_co2_kwp: Annotated[
        NonNegative,
        Key("embodied carbon of the array", "kg CO₂/kWp", Plausible(50, 6000, (IN_TONNES,))),
    ] = 1000
    """Embodied carbon of the array, with its inverter."""
    coating_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the coating",
            "kg CO₂/m²",
            Plausible(0.05, 100, (IN_GRAMS,)),
            sweep_needs=(_BUYS_COATING,),
        ),
    ] = 5
    """Embodied carbon of one application of a coating."""
    insulation_kg_co2_m3: Annotated[
        NonNegative,
        Key("embodied carbon of insulation", "kg CO₂/m³", Plausible(1, 5000, (IN_TONNES,))),
    ] = 100
    """Embodied carbon of insulation."""
    pcm_kg_co2_kg: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PCM",
            "kg CO₂/kg",
            Plausible(0.01, 30, (IN_GRAMS,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 1
    """Embodied carbon of the PCM."""
    container_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PCM's container",
            "kg CO₂/m²",
            Plausible(1, 1000, (IN_TONNES,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 100
    """Embodied carbon of the PCM's container."""
    fins_kg_co2_kg: Annotated[
        NonNegative,
        Key(
            "embodied carbon of fins",
            "kg CO₂/kg",
            Plausible(0.1, 40, (IN_GRAMS,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 9
    """Embodied carbon of the fins."""
    spray_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the spray system",
            "kg CO₂/m²",
            Plausible(0.05, 200, (IN_GRAMS,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = 5
    """Embodied carbon of the spray system."""
    rain_tank_kg_co2_m3: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the rain tank",
            "kg CO₂/m³",
            Plausible(1, 2000, (IN_TONNES,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = 60
    """Embodied carbon of the rain tank."""
    pvt_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PVT system",
            "kg CO₂/m²",
            Plausible(5, 2000, (IN_TONNES,)),
            sweep_needs=(HAS_PVT,),
        ),
    ] = 150
    """Embodied carbon of the PVT absorber, loop and tank."""

    @model_validator(mode="before")
    @classmethod
    def _default_to_district_heating(cls, data: object) -> object:
        if isinstance(data, dict) and "heat_per_kwh" in data and "heating_cop" not in data:
            return {"heating_fuel": "district_heating"} | data
        return data

    @field_validator("fuel_per_kwh", "fuel_kg_co2_kwh")
    @classmethod
    def _check_fuels(cls, given: dict[str, float]) -> dict[str, float]:
        for name in given:
            if name.lower() not in PRICED_FUELS:
                raise ValueError(f"unknown fuel '{name}'. {suggest(name, PRICED_FUELS)}")
        return FrozenDict({name.lower(): value for name, value in given.items()})
