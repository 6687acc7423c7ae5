"""The keys of `[economics]` that give the prices and service lives of what is bought."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from cosim.catalog.key import Key, Role
from cosim.catalog.key_conditions import (
    BUYS_COATING,
    HAS_PCM,
    HAS_PVT,
    HAS_SPRAY,
    not_set,
)
from cosim.catalog.plausible import (
    AS_FRACTION,
    COATING_PRICE,
    IN_CENTS,
    LUMP_SUM,
    PCM_PRICE,
    PER_LITRE,
    PV_PRICE,
    PVT_PRICE,
    SERVICE_LIFE,
    THOUSANDS_MARK,
    Plausible,
    typed_in,
)
from cosim.catalog.schema import InputModel
from cosim.catalog.uncertain import UNCERTAIN, Life, Price, UncertainNumber

_Percentage = Annotated[float, Field(ge=0, le=100)]


class NeededWork(InputModel):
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


class EquipmentCosts(InputModel):
    """Capital costs, service lives and O&M."""

    model_config = ConfigDict(title="economics")

    pv_per_kwp: Annotated[
        Price,
        Key("price of the array", "¤/kWp", PV_PRICE, used_when=(not_set("module.price_per_kwp"),)),
    ] = UncertainNumber(1200, 850, 1550)
    """Installed price of the array, with an inverter at a DC/AC ratio of 1.1."""
    pv_life_years: Annotated[Life, Key("life of the modules", "years", SERVICE_LIFE)] = (
        UncertainNumber(25, 20, 30)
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
        UncertainNumber(15, 10, 20)
    )
    """Time between replacements of the inverter."""
    optimiser_per_module: Annotated[Price, Key("price of an optimiser", "¤", Plausible(5, 400))] = (
        UncertainNumber(45, 30, 60)
    )
    """Price of one power optimiser, which lasts as long as the modules."""
    upkeep_pct: Annotated[
        _Percentage,
        UNCERTAIN,
        Key("O&M cost", "%/year", Plausible(0.1, 15, (AS_FRACTION,)), role=Role.EXTERNAL),
    ] = UncertainNumber(1, 0.5, 1.5)
    """Operation and maintenance (O&M) cost, as a share of each item's capital cost."""
    coating_per_m2: Annotated[
        Price,
        Key(
            "price of the coating",
            "¤/m²",
            COATING_PRICE,
            used_when=(not_set("roof.price_per_m2"),),
            sweep_needs=(BUYS_COATING,),
        ),
    ] = UncertainNumber(15, 8, 22)
    """Price of a coating, per m² of roof."""
    coating_life_years: Annotated[
        Life, Key("life of the coating", "years", SERVICE_LIFE, sweep_needs=(BUYS_COATING,))
    ] = UncertainNumber(10, 6, 14)
    """Time between recoatings."""
    wash_per_m2: Annotated[
        Price, Key("price of a washing", "¤/m²", Plausible(0.02, 30, (IN_CENTS,)))
    ] = UncertainNumber(1, 0.5, 1.5)
    """Price of washing a coating once."""
    insulation_per_m2: Annotated[
        Price, Key("price of laying insulation", "¤/m²", Plausible(0.5, 500))
    ] = UncertainNumber(20, 10, 30)
    """Price of laying and covering insulation, per m² of roof or wall."""
    insulation_per_m3: Annotated[
        Price, Key("price of insulation", "¤/m³", Plausible(10, 10_000, (THOUSANDS_MARK,)))
    ] = UncertainNumber(150, 90, 210)
    """Price of the insulating material."""
    insulation_life_years: Annotated[Life, Key("life of the insulation", "years", SERVICE_LIFE)] = (
        UncertainNumber(40, 30, 50)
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
    ] = UncertainNumber(5, 2, 8)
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
    ] = UncertainNumber(60, 30, 90)
    """Price of the PCM's container, per m² of module."""
    fins_per_kg: Annotated[
        Price,
        Key(
            "price of fins",
            "¤/kg",
            Plausible(0.5, 150, (typed_in("per tonne", 0.001),)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = UncertainNumber(8, 4, 12)
    """Price of aluminium fins in the PCM."""
    spray_per_m2: Annotated[
        Price,
        Key("price of the spray system", "¤/m²", Plausible(0.5, 500), sweep_needs=(HAS_SPRAY,)),
    ] = UncertainNumber(20, 10, 30)
    """Price of nozzles, pipes and pump, per m² of module."""
    rain_tank_per_m3: Annotated[
        Price,
        Key(
            "price of the rain tank",
            "¤/m³",
            Plausible(10, 5000, (PER_LITRE,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = UncertainNumber(200, 100, 300)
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
    ] = UncertainNumber(450, 280, 620)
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
        UncertainNumber(25, 18, 32)
    )
    """Service life of PCM containers, fins, the spray system, tanks and collectors."""
    needed_work: Annotated[tuple[NeededWork, ...], Key("needed work")] = ()
    """Costs that the baseline has anyway, such as a new membrane. Each has a `price` or a
    `price_per_m2` of roof, and may have `name`, `year`, `life_years` and `avoided_by`."""
