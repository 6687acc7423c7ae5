"""What each key is: a choice of the owner's, a price, or a condition that the owner must take."""

from cosim.scenario.case import Scenario

COOLING_SECTIONS = ("pcm", "spray", "pvt")
FINISH = ("roof.solar_reflectance", "roof.emittance", "roof.thickness_m", "roof.conductivity_w_mk")
INSULATION = ("building.roof_insulation_m", "building.wall_insulation_m")
OWN_PRICES = (
    "roof.price_per_m2", "roof.life_years", "module.price_per_kwp", "module.life_years",
    "pcm.price_per_kg", "pcm.life_years", "pvt.price_per_m2", "pvt.life_years",
)  # fmt: skip
# The fields of catalog entries that no simulation reads.
OF_MONEY = {"price_per_m2", "price_per_kwp", "price_per_kg", "life_years", "aged_reflectance"}
_AGEING = ("roof.aged_reflectance", "roof.ageing", "roof.wash_years", "roof.wash_recovery")
# Whole sections end in a dot.
NOT_SIMULATED = (
    "title", "economics.", "tariff.", "load_file.", "price_file.", "export_price_file.",
    "odds.", "report.", "building.electric_gains_pct", *OWN_PRICES, *_AGEING,
)  # fmt: skip

_CHOICES = (
    "roof.coating", "roof.wash_years", *FINISH, *INSULATION, "array.", "module.", "pcm.", "spray.",
    "pvt.",
)  # fmt: skip
# These can be changed, but no price list covers the work.
_WORKS = (
    "building.", "scene.boxes", "array.soiling_pct", "array.snow",
    "fmu.", "trnsys.", "array.losses_pct", "array.inverter_efficiency",
    "array.wind_exposure", "spray.water_temperature_c", "pvt.draw_", "pvt.delivery_c",
    "economics.cooling_cop", "economics.heating_", "economics.hot_water_",
    "economics.boiler_efficiency", "economics.degradation_pct", "pcm.emittance", "spray.pump_",
    "pcm.solar_absorptance",
    "spray.recovered_fraction", "spray.catchment_m2", "pvt.pump_w_m2", "pvt.tank_loss_w_m2k",
    "pvt.exchanger_w_k", "pvt.pipe_loss_w_k", "pvt.heated_share",
)  # fmt: skip
_GIVEN = (
    "weather", "scene.horizon", "odds.",
    "simulation.", "published.", "load_file.", "price_file.", "building.engine",
    "building.resize_hvac",
    "building.length_m", "building.width_m", "building.height_m", "roof.existing_",
    "array.thermal_model", "array.regression", "array.power_model", "spray.model", "pvt.mains_c",
    "tariff.periods", "tariff.time_zone", "tariff.demand_per_kw", "economics.currency",
    "economics.years", "economics.discount_rate_pct", "economics.inflation_pct",
    "economics.residual_value", "economics.electricity_", "economics.heat_", "economics.fuel_",
    "economics.water_per_m3", "economics.upkeep_pct", "pvt.tank_layers",
)  # fmt: skip
_ANY_BUILDING = ("engine", "idf", "roof_surfaces", "top_zone", "resize_hvac", "energyplus_dir")
_BLOCK = ("length_m", "width_m", "height_m", "parapet_m")  # the scene of an FMU or a TRNSYS file


def is_given(key: str) -> bool:
    """Whether the key is beyond the owner's choice at any price, as the weather is."""
    return key.startswith(_GIVEN)


def needs_quote(key: str) -> bool:
    """Whether changing the key is work that only a quoted price can cover."""
    return key.startswith(_WORKS) and key not in (*INSULATION, "building.roof_surfaces")


def is_choice(key: str) -> bool:
    """Whether cases that differ in this swept key are rivals, and so share a baseline."""
    return key.startswith(_CHOICES) and not (is_given(key) or needs_quote(key) or key in OWN_PRICES)


def is_cooling(key: str) -> bool:
    return key == "array.cooling" or key.split(".")[0] in COOLING_SECTIONS


def is_idle(key: str, scenario: Scenario) -> bool:
    """Whether a key belongs to a cooling measure that this case doesn't use."""
    section = key.split(".")[0]
    return section in COOLING_SECTIONS and section != scenario.array.cooling


def has_effect(key: str, scenario: Scenario) -> bool:
    """Whether the case has the thing that this key describes."""
    section, _, name = key.partition(".")
    building = scenario.building
    if section in ("array", "module", *COOLING_SECTIONS) and not scenario.array.count:
        return key == "array.count"
    if section == "building" and not building.is_office:
        return name in _ANY_BUILDING or (name in _BLOCK and not building.idf)
    if section == "building" and name.endswith("_setpoint_c"):
        return building.conditioned
    if key == "building.slab_m":
        return building.roof_type == "concrete"
    if key in _AGEING:
        return not scenario.roof.is_bare or scenario.roof.solar_reflectance is not None
    if key == "array.gap_m":
        return scenario.array.mounting == "close"
    return not is_idle(key, scenario)
