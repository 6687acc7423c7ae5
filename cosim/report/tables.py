"""The report's tables, as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import pandas as pd

from cosim.money.comparison import is_idle
from cosim.scenario import Scenario, Study, keys
from cosim.scenario.economics import SOURCES, Economics

Columns = Mapping[str, tuple[str, str]]  # a column's heading and its format

ENERGY: Columns = {
    "ac_gain_kwh": ("PV gain, kWh", "+z,.0f"),
    "ac_gain_pct": ("PV gain, %", "+z.2f"),
    "cooling_saved_kwh": ("Cooling saved, kWh", "z,.0f"),
    "heating_added_kwh": ("Heating added, kWh", "z,.0f"),
    "net_electricity_kwh": ("Net electricity, kWh", "+z,.0f"),
    "hvac_electric_saved_kwh": ("HVAC electricity saved, kWh", "z,.0f"),
    "hvac_fuel_saved_kwh": ("HVAC fuel saved, kWh", "z,.0f"),
    "overheating_avoided_hours": ("Overheating avoided, hours", "z,.0f"),
    "hot_water_kwh": ("Hot water, kWh", "z,.0f"),
}
MONEY: Columns = {
    "extra_investment": ("Outlay, ¤", "z,.0f"),
    "yearly_benefit": ("Yearly benefit, ¤", "z,.0f"),
    "npv": ("NPV, ¤", "+z,.0f"),
    "irr_pct": ("IRR, %", ".1f"),
    "payback_years": ("Payback, years", ".1f"),
    "break_even_price": ("Break-even price, ¤", "z,.0f"),
    "break_even_per_m2": ("Break-even, ¤/m²", "z,.1f"),
    "avoided_kg_co2": ("CO₂ avoided, kg a year", "z,.0f"),
    "carbon_payback_years": ("Carbon payback, years", ".1f"),
}
TOTALS: Columns = {
    "ac_kwh": ("PV, kWh", ",.0f"),
    "final_yield_h": ("Yield, kWh/kWp", ",.0f"),
    "performance_ratio": ("Performance ratio", ".3f"),
    "temp_cell_max_c": ("Hottest cell, °C", ".1f"),
    "water_m3": ("Water, m³", ",.0f"),
    "solar_fraction": ("Solar fraction", ".2f"),
    "lcoe": ("LCOE, ¤/kWh", ".3f"),
}
BUILDING: Columns = {
    "temp_roof_max_c": ("Hottest roof, °C", ".1f"),
    "cooling_kwh": ("Cooling, kWh", ",.0f"),
    "heating_kwh": ("Heating, kWh", ",.0f"),
    "hvac_electric_kwh": ("HVAC electricity, kWh", ",.0f"),
    "hvac_fuel_kwh": ("HVAC fuel, kWh", ",.0f"),
    "temp_operative_max_c": ("Hottest room, °C", ".1f"),
    "overheating_hours": ("Overheating, hours", ",.0f"),
}
_EVEN_IF_NEVER = ("irr_pct", "payback_years")


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    rows: list[list[str]]
    text_columns: int = 1


def figures(cases: pd.DataFrame, columns: Columns, currency: str) -> TextTable | None:
    """The columns that hold something, beside each case's label."""
    shown = {
        name: column
        for name, column in columns.items()
        if name in cases
        and (cases[name].fillna(0).any() or (name in _EVEN_IF_NEVER and len(cases)))
    }
    if not shown:
        return None
    rows = [
        [
            case["option"],
            *("–" if pd.isna(case[n]) else format(case[n], spec) for n, (_, spec) in shown.items()),
        ]
        for _, case in cases.iterrows()
    ]
    return TextTable(["", *(heading.replace("¤", currency) for heading, _ in shown.values())], rows)


def inputs(study: Study, scenarios: list[Scenario]) -> TextTable:
    """Each key that matters to these cases, with its value and where that came from."""
    rows = []
    for key, value in (keys.values_of(scenarios[0]) | dict(study.sweep)).items():
        unused = all(is_idle(key, scenario) or _is_unused(key, scenario) for scenario in scenarios)
        if key not in study.sweep and (
            unused or key.startswith(("economics.", "output.")) or not _text(key, value)
        ):
            continue
        origin = "swept" if key in study.sweep else "set" if key in study.values else "default"
        rows.append([key, _text(key, value), origin])
    return TextTable(["Key", "Value", ""], rows, text_columns=3)


def prices(study: Study, economics: Economics) -> TextTable:
    rows = []
    for name, value in economics:
        key = f"economics.{name}"
        origin = (
            "Set in the scenario"
            if key in {*study.values, *study.sweep}
            else SOURCES.get(name, "Assumption")
        )
        rows.append([name, _text(key, study.sweep.get(key, value)), origin])
    return TextTable(["Key", "Value", "Source"], rows[1:], text_columns=3)  # but the currency


def catalog(entries: Sequence[tuple[str, Mapping[str, Any]]]) -> TextTable:
    rows = {
        (name, ", ".join(f"{k} = {_text(k, v)}" for k, v in values.items())): 0
        for name, values in entries
    }
    return TextTable(["Entry", "Values"], [list(row) for row in rows], text_columns=2)


def _is_unused(key: str, scenario: Scenario) -> bool:
    building = scenario.building
    general = ("building.engine", "building.idf", "building.roof_surfaces", "building.top_zone")
    return (
        key in ("format_version", "title")
        or (key.startswith("building.") and key not in general and not building.is_office)
        or (key == "building.slab_m" and building.roof_type != "concrete")
        or (
            key.endswith("_setpoint_c") and key.startswith("building.") and not building.conditioned
        )
        or (key.startswith("weather_file.") and not scenario.weather_file.model_fields_set)
        or (key.startswith("published.") and not any(vars(scenario.published).values()))
        or (key == "array.gap_m" and scenario.array.mounting != "close")
    )


def _text(key: str, value: Any) -> str:
    if isinstance(value, tuple | list):
        parts = [_text(key, item) for item in value]
        return ", ".join(parts if len(parts) <= 24 else [*parts[:3], "…", parts[-1]])
    if key in keys.PATH_KEYS:  # a client needn't see the author's folders
        return PurePath(value).name
    return f"{value:.6g}" if isinstance(value, float) else str(value)
