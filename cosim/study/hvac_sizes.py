"""Compare the HVAC sizes of each option with those of its baseline."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from cosim.building.component_sizes import (
    ComponentSizes,
    SizedQuantity,
    size_differences,
    total_capacities,
)
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.scenario import Scenario
from cosim.study.csv_writer import to_csv

COMPONENT_SIZES_FILE = "component_sizes.csv"
_CHANGE_CODES = {
    "cooling_capacity_kw": BuildingCode.COOLING_CAPACITY_CHANGE,
    "heating_capacity_kw": BuildingCode.HEATING_CAPACITY_CHANGE,
    "fan_flow_m3_s": BuildingCode.FAN_FLOW_CHANGE,
}


def sizes_csv(sizes: ComponentSizes) -> bytes:
    """Return the content of a case's component_sizes.csv."""
    rows = [(*size, value) for size, value in sizes.items()]
    return to_csv(pd.DataFrame(rows, columns=[*SizedQuantity._fields, "value"]))


def read_stored_sizes(case_folder: Path) -> ComponentSizes:
    """Read the component sizes of a finished case. They are empty if its model sizes nothing."""
    if not (path := case_folder / COMPONENT_SIZES_FILE).is_file():
        return {}
    rows = pd.read_csv(path, dtype=str, keep_default_na=False).to_numpy()
    return {SizedQuantity(*names): float(value) for *names, value in rows}


def must_keep_hvac_sizes(scenario: Scenario, baseline: Scenario) -> bool:
    """Whether an option must have the same HVAC sizes as its baseline.

    It need not if it has a different model, or if it asks for its HVAC to be resized.
    """
    return scenario.building.idf == baseline.building.idf and not scenario.building.resize_hvac


def hvac_size_error(sizes: ComponentSizes, baseline_sizes: ComponentSizes) -> str:
    """Return the error message for a case whose HVAC sizes differ from its baseline's, or ""."""
    if not (differing := size_differences(baseline_sizes, sizes)):
        return ""
    return (
        f"EnergyPlus sized this case's HVAC differently from its baseline's, in {len(differing)} "
        f"values, such as {differing[0]}. Its savings would include the effect of different fans "
        "and coils. Enter the sizes in the model; or, for a new building, set "
        "building.resize_hvac = true."
    )


def capacity_notes(pairs: Iterable[tuple[ComponentSizes, ComponentSizes]]) -> list[Note]:
    """Warn of the changes in HVAC capacity, given pairs of an option's and its baseline's sizes."""
    changes_pct: dict[str, list[float]] = {}
    for sizes, baseline_sizes in pairs:
        if not size_differences(baseline_sizes, sizes):
            continue
        new = total_capacities(sizes)
        for column, old in total_capacities(baseline_sizes).items():
            if old:
                changes_pct.setdefault(column, []).append(100 * (new.get(column, 0) / old - 1))
    if not changes_pct:
        return []
    changes = [_change_note(column, values) for column, values in changes_pct.items()]
    return [Note(BuildingCode.HVAC_RESIZED, changes=changes)]


def _change_note(column: str, changes_pct: list[float]) -> Note:
    low, high = min(changes_pct), max(changes_pct)
    is_range = round(low, 1) != round(high, 1)
    return Note(_CHANGE_CODES[column], min_pct=low, max_pct=high, is_range=is_range)
