"""Each case of a study against its baseline."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from cosim.money import economics
from cosim.money.economics import Summary
from cosim.scenario import Scenario, Study, keys
from cosim.simulation.indicators import mass_effectiveness

_MEASURE_KEYS = ("roof.", "array.cooling", "pcm.", "spray.", "pvt.")
_DO_NOTHING = {"roof.coating": ("existing", "plain"), "array.cooling": ("none",)}
_COOLING_SECTIONS = ("pcm", "spray", "pvt")
_UNITS = {"c": "°C", "m": "m", "l": "L"}
_SAVINGS = {
    "hvac_electric_kwh": "hvac_electric_saved_kwh",
    "hvac_fuel_kwh": "hvac_fuel_saved_kwh",
    "overheating_hours": "overheating_avoided_hours",
    "temp_operative_max_c": "room_cooler_k",
}
MOST_ROWS, BEST_ROWS = 24, 10


def baselines(study: Study) -> np.ndarray:
    """For each case, the position of the case that it is compared with.

    That case has no coating and no cooling where the sweep offers this, else their first values;
    all other keys are the same. If no measure is swept, it is the first case at the same prices.
    """
    options = [key for key in study.sweep if key.startswith(_MEASURE_KEYS)]
    options = options or [key for key in study.sweep if not key.startswith("economics.")]
    positions = np.arange(len(study)).reshape([len(values) for values in study.sweep.values()])
    chosen = positions
    for axis, (key, values) in enumerate(study.sweep.items()):
        if key in options:
            names = [str(value).lower() for value in values]
            at = next((names.index(n) for n in _DO_NOTHING.get(key, ()) if n in names), 0)
            chosen = chosen.take([at], axis)
    return np.broadcast_to(chosen, positions.shape).ravel()


def is_idle(key: str, scenario: Scenario) -> bool:
    """Whether a key belongs to a cooling measure that this case doesn't use."""
    section = key.split(".")[0]
    return section in _COOLING_SECTIONS and section != scenario.array.cooling


def label(swept: Mapping[str, Any], scenario: Scenario) -> str:
    """A short name for a case, such as "sikalastic, pcm, tilt 20"."""
    parts = []
    swept = swept or {
        "roof.coating": scenario.roof.coating,
        "array.cooling": scenario.array.cooling,
    }
    for key, value in swept.items():
        if is_idle(key, scenario) or (key, value) == ("array.cooling", "none"):
            continue
        if isinstance(value, str):
            parts.append(PurePath(value).name if key in keys.PATH_KEYS else value)
        else:
            name, _, ending = key.rpartition(".")[2].rpartition("_")
            words = (name, value, _UNITS[ending]) if ending in _UNITS else (name, ending, value)
            parts.append(" ".join(map(str, words)).replace("_", " ").strip())
    return ", ".join(parts) or "no cooling"


def compare(
    study: Study,
    names: Sequence[str],
    summaries: Sequence[Summary | None],
    peak_cooling_k: Callable[[str, str], float],
) -> pd.DataFrame:
    """A row for each case that ran. `peak_cooling_k` takes a case's name and its baseline's."""
    rows, base_of = [], baselines(study)
    for position, (swept, scenario) in enumerate(study.cases()):
        if (summary := summaries[position]) is None:
            continue
        at = int(base_of[position])
        row = {
            "case": names[position],
            "option": label(swept, scenario),
            "baseline": names[at],
            **swept,
        }
        whole_year = summary["days"] >= 365
        base_summary = summaries[at]
        if base_summary is not None and base_summary["days"] == summary["days"]:
            base = study.case(at)[1]
            row |= _energy(scenario, summary, base_summary)
            if "pcm_kg" in summary and base.array.cooling == "none" and base.roof == scenario.roof:
                peak_k = peak_cooling_k(names[position], names[at])
                kg_m2 = summary["pcm_kg"] / summary["array_area_m2"]
                row |= {"peak_cooling_k": peak_k, "pcm_kg_m2_k": mass_effectiveness(kg_m2, peak_k)}
            if whole_year:
                row |= economics.against(scenario, summary, base, base_summary)
        rows.append(row | economics.appraise(scenario, summary) if whole_year else row)
    return pd.DataFrame(rows, columns=None if rows else ["case", "option", "baseline"])


def _energy(scenario: Scenario, summary: Summary, base: Summary) -> dict[str, float]:
    def more(name: str) -> float:
        return summary.get(name, 0) - base.get(name, 0)

    def gain_pct(name: str) -> float:
        return 100 * more(name) / base[name] if base[name] > 0 else math.nan

    hvac = economics.more_hvac(summary, base, scenario.economics)
    building_kwh = hvac.electric_kwh + hvac.heat_kwh / scenario.economics.heating_cop
    row = {
        "ac_gain_kwh": more("ac_kwh"),
        "ac_gain_pct": gain_pct("ac_kwh"),
        # At a fixed cell temperature only the light differs; the rest of the gain is cooling.
        "dc_gain_from_light_pct": gain_pct("dc_at_25c_kwh"),
        "dc_gain_from_cooling_pct": gain_pct("dc_kwh") - gain_pct("dc_at_25c_kwh"),
        "cooling_saved_kwh": 0 - more("cooling_kwh"),
        "heating_added_kwh": more("heating_kwh"),
        "hot_water_kwh": more("heat_useful_kwh"),
        "net_electricity_kwh": more("ac_kwh") - more("pump_kwh") - building_kwh,
    }
    return row | {saved: 0 - more(name) for name, saved in _SAVINGS.items() if name in summary}


def distinct_cases(comparison: pd.DataFrame) -> pd.DataFrame:
    """Without the cases that differ from an earlier one only in keys of an unused measure."""
    return comparison.drop_duplicates([c for c in ("option", "ac_gain_kwh") if c in comparison])


def ranked(comparison: pd.DataFrame) -> pd.DataFrame:
    """All distinct cases in order, or if they are too many, the best by net electricity."""
    distinct = distinct_cases(comparison)
    if len(distinct) <= MOST_ROWS or "net_electricity_kwh" not in distinct:
        return distinct.head(MOST_ROWS)
    best = distinct.nlargest(BEST_ROWS, "net_electricity_kwh")
    base = distinct[distinct["case"] == best["baseline"].iloc[0]]
    return pd.concat([base, best]).drop_duplicates("case")
