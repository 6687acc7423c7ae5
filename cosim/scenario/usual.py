"""How far real values of each key reach, and what a value beyond them was probably meant to be.

The spans are our own, and wide on purpose. A key has none if any legal value can be meant.
"""

import math
from collections.abc import Callable
from typing import NamedTuple


class Slip(NamedTuple):
    words: str
    """Completes "If you meant ..."; {} is the value as typed."""
    mend: Callable[[float], float]


class Usual(NamedTuple):
    """The span of a value's size, whatever its sign. Zero is always meant."""

    low: float
    high: float
    slips: tuple[Slip, ...] = ()
    is_money: bool = False
    """If so, the span is in euros."""


def _times(factor: float, words: str) -> Slip:
    return Slip(words, lambda value: value * factor)


def _price(low: float, high: float, *slips: Slip) -> Usual:
    return Usual(low, high, slips, is_money=True)


_THOUSANDS = _times(1000, "the point as a thousands mark")
_CENTS = _times(0.01, "{} cents")
_FRACTION = _times(100, "a fraction, not per cent")
_PER_CENT = _times(0.01, "{} %")
_METRIC = (_times(0.01, "{} cm"), _times(0.001, "{} mm"))
_FEET = _times(0.3048, "{} feet")
_DEGREES = (
    Slip("{} °F", lambda value: round((value - 32) / 1.8, 1)),
    Slip("{} K", lambda value: value - 273.15),
)
_GRAMS, _TONNES = _times(0.001, "{} g"), _times(1000, "{} tonnes")
_A_MINUTE = _times(60, "{} L a minute")
_A_LITRE = _times(1000, "{} a litre")
_BTU = Slip("an EER, SEER or HSPF of {}", lambda value: round(value / 3.412, 1))
_ENERGY = (_CENTS, _times(0.001, "{} a MWh"))
_RATE = Usual(0.25, 60, (_FRACTION,))
_ERROR = Usual(0.5, 300, (_FRACTION,))
_SHARE = Usual(0.02, 1, (_PER_CENT,))
_LIFE = Usual(1, 100, (_times(1 / 12, "{} months"),))
_WORKS = _price(100, 1e9, _THOUSANDS)
_CARBON = Usual(0.001, 1.6, (_GRAMS,))

# By a whole key, or else by its last part, which catalog entries and lists of tables share.
_USUAL = {
    "building.length_m": Usual(1, 600, _METRIC),
    "building.width_m": Usual(1, 600, _METRIC),
    "building.height_m": Usual(2, 30, _METRIC),
    "parapet_m": Usual(0.01, 4, _METRIC),
    "slab_m": Usual(0.05, 0.5, _METRIC),
    "roof_insulation_m": Usual(0.002, 0.5, _METRIC),
    "wall_insulation_m": Usual(0.002, 0.5, _METRIC),
    "window_fraction": Usual(0.005, 0.9, (_PER_CENT,)),
    "roof_convection_w_m2k": Usual(1, 100),
    "gains_w_m2": Usual(0.3, 500, (_times(1000, "{} kW/m²"),)),
    "electric_gains_pct": Usual(1.01, 100, (_FRACTION,)),
    "infiltration_ach": Usual(0.01, 20),
    "heating_setpoint_c": Usual(0, 32, _DEGREES),
    "cooling_setpoint_c": Usual(0, 60, _DEGREES),
    "roof.thickness_m": Usual(1e-5, 0.06, _METRIC),
    "roof.conductivity_w_mk": Usual(0.01, 400),
    **dict.fromkeys(("solar_reflectance", "existing_reflectance", "aged_reflectance"), _SHARE),
    **dict.fromkeys(("emittance", "existing_emittance", "solar_absorptance"), _SHARE),
    **dict.fromkeys(("reflectance", "bifaciality", "wash_recovery", "heated_share"), _SHARE),
    **dict.fromkeys(("recovered_fraction", "pump_efficiency", "iam_50", "iam_diffuse"), _SHARE),
    "wash_years": Usual(0.25, 30, (_times(1 / 12, "{} months"),)),
    "scene.boxes.length_m": Usual(0.02, 600, _METRIC),
    "scene.boxes.width_m": Usual(0.02, 600, _METRIC),
    "scene.boxes.height_m": Usual(0.02, 350, _METRIC),
    "tilt": Usual(0.9, 90, (Slip("{} radians", lambda value: round(math.degrees(value))),)),
    "clearance_m": Usual(0.01, 6, _METRIC),
    "gap_m": Usual(0.01, 0.5, _METRIC),
    "ground_cover_ratio": Usual(0.05, 1, (_PER_CENT,)),
    "setback_m": Usual(0.01, 15, _METRIC),
    "obstacle_setback_m": Usual(0.01, 9, _METRIC),
    "soiling_pct": Usual(0.2, 100, (_FRACTION,)),
    "losses_pct": Usual(1, 50, (_FRACTION, Slip("{} % to be left", lambda value: 100 - value))),
    "inverter_efficiency": Usual(0.8, 1, (_PER_CENT,)),
    "dc_ac_ratio": Usual(0.5, 2.5, (_PER_CENT,)),
    "module.length_m": Usual(0.2, 6.2, _METRIC),
    "module.width_m": Usual(0.1, 2.3, (*_METRIC, _FEET)),
    "power_pct_k": Usual(0.1, 0.7, (_FRACTION,)),
    "v_oc_pct_k": Usual(0.16, 0.7, (_FRACTION,)),
    "i_sc_pct_k": Usual(0.0009, 0.2, (_FRACTION,)),
    "noct_c": Usual(35, 62, _DEGREES),
    "pcm.thickness_m": Usual(0.001, 0.2, _METRIC),
    "pcm.conductivity_w_mk": Usual(0.03, 50),
    "fin_pitch_m": Usual(0.005, 0.6, _METRIC),
    "fin_thickness_m": Usual(5e-5, 0.004, _METRIC),
    "melting_point_c": Usual(0, 66, _DEGREES),
    "max_temperature_c": Usual(0, 300, _DEGREES),
    "latent_heat_kj_kg": Usual(20, 500, (_times(0.001, "{} J/kg"), _times(1000, "{} MJ/kg"))),
    "specific_heat_kj_kgk": Usual(0.2, 5, (_times(0.001, "{} J/(kg K)"),)),
    "density_solid_kg_m3": Usual(300, 10_000, (_times(1000, "{} kg/L"),)),
    "density_liquid_kg_m3": Usual(300, 10_000, (_times(1000, "{} kg/L"),)),
    "viscosity_pa_s": Usual(2e-4, 1, (_times(0.001, "{} mPa s"),)),
    "expansion_per_k": Usual(1e-5, 0.01, (_PER_CENT,)),
    "threshold_c": Usual(0, 80, _DEGREES),
    "water_temperature_c": Usual(0, 45, _DEGREES),
    "spray.flow_l_h_m2": Usual(0.3, 1000, (_A_MINUTE,)),
    "tank_m3": Usual(0.02, 900, (_times(0.001, "{} L"),)),
    "catchment_m2": Usual(5, 1e6, (_THOUSANDS,)),
    "pump_pressure_kpa": Usual(9, 5000, (_times(100, "{} bar"), _times(0.001, "{} Pa"))),
    "tank_l": Usual(20, 1e7, (_times(1000, "{} m³"),)),
    "draw_l_day": Usual(10, 1e7, (_times(1000, "{} m³"),)),
    "delivery_c": Usual(0, 90, _DEGREES),
    "mains_c": Usual(0, 36, _DEGREES),
    "tank_max_c": Usual(0, 99, _DEGREES),
    "pvt.flow_l_h_m2": Usual(4, 400, (_A_MINUTE, _times(3600, "{} kg/s"))),
    "pump_w_m2": Usual(0.05, 40),
    "tank_loss_w_m2k": Usual(0.05, 12),
    "exchanger_w_k": Usual(15, 1e7, (_times(1000, "{} kW/K"),)),
    "area_m2": Usual(0.2, 30),
    "eta0": Usual(0.1, 0.9, (_PER_CENT,)),
    "heat_capacity_j_m2k": Usual(500, 5e5, (_times(1000, "{} kJ/(m² K)"),)),
    **dict.fromkeys(("discount_rate_pct", "inflation_pct", "electricity_inflation_pct"), _RATE),
    **dict.fromkeys(("export_inflation_pct", "fuel_inflation_pct", "energy_rise_pct"), _RATE),
    "degradation_pct": Usual(0.05, 4, (_FRACTION, _times(1 / 25, "{} % in 25 years"))),
    "upkeep_pct": Usual(0.1, 15, (_FRACTION,)),
    "inverter_share_pct": Usual(1, 60, (_FRACTION,)),
    "pvt_tank_share_pct": Usual(1, 90, (_FRACTION,)),
    "cooling_cop": Usual(0.4, 9.5, (_BTU, _PER_CENT)),
    "heating_cop": Usual(0.4, 7, (_BTU, _PER_CENT)),
    "hot_water_cop": Usual(0.4, 7, (_PER_CENT,)),
    "boiler_efficiency": Usual(0.3, 1, (_PER_CENT,)),
    "electricity_per_kwh": _price(0.002, 1.5, *_ENERGY),
    "per_kwh": _price(0.002, 2.5, *_ENERGY),
    "export_per_kwh": _price(0.001, 1.5, *_ENERGY),
    "added_per_kwh": _price(0.0001, 1, *_ENERGY),
    "heat_per_kwh": _price(0.002, 0.7, *_ENERGY),
    "fuel_per_kwh": _price(0.002, 0.7, _times(0.1, "{} a litre or m³, of 10 kWh"), *_ENERGY),
    "water_per_m3": _price(0.02, 20, _CENTS, _A_LITRE),
    "pv_per_kwp": _price(100, 10_000, _times(1000, "{} a watt, or the point as a thousands mark")),
    "inverter_per_kw": _price(10, 2000, _times(1000, "{} a watt")),
    "optimiser_per_module": _price(5, 400),
    "coating_per_m2": _price(0.2, 300),
    "wash_per_m2": _price(0.02, 30, _CENTS),
    "insulation_per_m2": _price(0.5, 500),
    "insulation_per_m3": _price(10, 10_000, _THOUSANDS),
    "pcm_per_kg": _price(0.05, 150, _times(0.001, "{} a tonne")),
    "container_per_m2": _price(1, 1000),
    "fins_per_kg": _price(0.5, 150, _times(0.001, "{} a tonne")),
    "spray_per_m2": _price(0.5, 500),
    "rain_tank_per_m3": _price(10, 5000, _A_LITRE),
    "pvt_per_m2": _price(20, 4000, _THOUSANDS),
    "pvt_tank_per_l": _price(0.1, 50, _times(0.001, "{} a m³")),
    "economics.needed_work.price_per_m2": _price(0.2, 1000),
    "price": _WORKS,
    "export_limit_kw": Usual(0.1, 1e5, (_times(0.001, "{} W"),)),
    "demand_per_kw": _price(0.05, 200, _CENTS),
    **dict.fromkeys(("electricity_kg_co2_kwh", "heat_kg_co2_kwh", "fuel_kg_co2_kwh"), _CARBON),
    "pv_kg_co2_kwp": Usual(50, 6000, (_TONNES,)),
    "coating_kg_co2_m2": Usual(0.05, 100, (_GRAMS,)),
    "insulation_kg_co2_m3": Usual(1, 5000, (_TONNES,)),
    "pcm_kg_co2_kg": Usual(0.01, 30, (_GRAMS,)),
    "container_kg_co2_m2": Usual(1, 1000, (_TONNES,)),
    "fins_kg_co2_kg": Usual(0.1, 40, (_GRAMS,)),
    "spray_kg_co2_m2": Usual(0.05, 200, (_GRAMS,)),
    "rain_tank_kg_co2_m3": Usual(1, 2000, (_TONNES,)),
    "pvt_kg_co2_m2": Usual(5, 2000, (_TONNES,)),
    "weather_spread_pct": Usual(0.5, 30, (_FRACTION,)),
}
# A catalog entry's own price, and the general one that it replaces.
OWN_PRICE = {
    "roof.price_per_m2": "economics.coating_per_m2",
    "module.price_per_kwp": "economics.pv_per_kwp",
    "pcm.price_per_kg": "economics.pcm_per_kg",
    "pvt.price_per_m2": "economics.pvt_per_m2",
}
# Currencies by their units to the euro, from the fewest to the most. Only the order counts.
_CURRENCIES = {
    (1, 1): "€ eur euro euros $ us$ usd £ gbp chf fr fr. sfr cad c$ aud a$ nzd sgd bgn лв",
    (3, 13): "kr kr. sek nok dkk pln zł ron lei brl r$ cny rmb 元 hkd ils ₪ aed sar qar myr rm",
    (15, 60): "czk kč zar r mxn thb ฿ twd nt$ try tl ₺ egp uah ₴",
    (60, 450): "inr ₹ rs rs. jpy 円 php ₱ rub ₽ rsd kes isk huf ft pkr bdt lkr c ct cent cents p",
    (7, 180): "¥",
    (900, 5000): "krw ₩ clp cop ngn ₦",
    (15_000, 30_000): "idr rp vnd ₫",
}


def to_the_euro(currency: str) -> tuple[float, float]:
    """The fewest and the most units that a euro may be worth."""
    label = currency.strip().lower()
    known = (units for units, labels in _CURRENCIES.items() if label in labels.split())
    return next(known, (0.001 if label.startswith("k") else 0.3, math.inf))  # k€ counts thousands


def usual(key: str, currency: str = "€") -> Usual | None:
    """The span of a key, in the scenario's currency."""
    key = OWN_PRICE.get(key, key)
    if key.startswith(("economics.fuel_per_kwh.", "economics.fuel_kg_co2_kwh.")):
        key = key.rpartition(".")[0]
    if key.startswith(("fmu.", "weather_file.")):  # their entries have the user's own names
        return None
    name = key.rpartition(".")[2]
    found = _USUAL.get(key) or _USUAL.get(name)
    found = found or (_LIFE if name.endswith("life_years") else None)
    found = found or (_ERROR if name.endswith("_error_pct") else None)
    if not (found and found.is_money):
        return found
    fewest, most = to_the_euro(currency)
    return found._replace(low=found.low * fewest, high=found.high * most)


def is_usual(value: float, span: Usual) -> bool:
    return value == 0 or span.low <= abs(value) <= span.high


def meaning(value: float, span: Usual) -> str:
    """A sentence with the readings that would make the value a usual one, or nothing."""
    mended = [(slip, slip.mend(value)) for slip in span.slips if abs(value) < 1e15]
    likely = [(slip, right) for slip, right in mended if right and is_usual(right, span)]
    ways = [f"{slip.words.format(f'{value:g}')}, write {right:.6g}" for slip, right in likely[:2]]
    return f"If you meant {'; if '.join(ways)}." if ways else ""
