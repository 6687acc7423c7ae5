"""Use the roof temperatures in a Type 25 printer file as a building, with one-way coupling."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.building.interface import COMMON_OUTPUTS, BaseBuildingModel, RunningBuilding
from cosim.diagnostics import Note
from cosim.diagnostics.codes.export import ExportCode
from cosim.errors import InputError
from cosim.io.tables.table import read_table
from cosim.scene.roof_plane import RoofPlane
from cosim.weather.timeline import Timeline

_MAX_GAP_H = 3.0


def read_printer(path: Path, column: str | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Read the times from 1 January [h], and the roof's temperature at each [°C]."""
    table = read_table(path)
    time = table.find("TIME")
    if time is None:
        raise InputError(f"{path} has no column TIME. Print it with Type 25, labels on.")
    value_columns = [name for name in table.names if name and name != time]
    if column is None and len(value_columns) != 1:
        raise InputError(f"{path}: set trnsys.column to one of {', '.join(value_columns)}.")
    hours, temps = table.numbers(time), table.numbers(column or value_columns[0])
    problems = {
        "a value is missing": np.isnan(hours + temps),
        "the value is not a plausible roof temperature in °C": (temps < -90) | (temps > 150),
        "the time doesn't follow the one before": np.diff(hours, prepend=-np.inf) <= 0,
        f"the time is over {_MAX_GAP_H:g} hours after the one before": (
            np.diff(hours, prepend=hours[0]) > _MAX_GAP_H
        ),
    }
    for problem, rows in problems.items():
        if rows.any():
            raise table.error(int(rows.argmax()), f"{problem}.")
    # The first row holds the deck's initial values, not results.
    if len(temps) > 1:
        temps[0] = temps[1]
    return hours, temps


class PrinterFileRoof(BaseBuildingModel):
    """A roof whose temperature is interpolated in `column` of the printer file at `path`."""

    def __init__(self, timeline: Timeline, roof: RoofPlane, path: Path, column: str | None) -> None:
        super().__init__(timeline, replace(roof, responds=False))
        hours, temps = read_printer(path, column)
        hours_of_day = (np.arange(timeline.steps_per_day) + 1) / timeline.steps_per_hour
        step_ends = (24 * (timeline.day_of_year[:, None] - 1) + hours_of_day).ravel()
        period = step_ends[timeline.lead_in_steps :]
        if period.min() < hours[0] - 1 or period.max() > hours[-1] + 1e-3:
            raise InputError(
                f"{path} covers hours {hours[0]:g} to {hours[-1]:g} of the year, and the run needs "
                f"{math.floor(period.min())} to {period.max():g}. Set simulation.start and end."
            )
        # Where the file lacks the lead-in, the roof is at the air's temperature.
        in_file = (step_ends >= hours[0] - 1) & (step_ends <= hours[-1] + 1e-3)
        self._temps = np.where(
            in_file, np.interp(step_ends, hours, temps), timeline.air["temp_air"]
        )
        self.notes = (Note(ExportCode.ROOF_TEMPERATURE_FROM_FILE),)

    def start(self, folder: Path) -> RunningBuilding:
        """Start to replay the temperatures. Nothing is written to `folder`."""
        return _RoofTemperatureReplay(self._temps)


class _RoofTemperatureReplay:
    def __init__(self, temps: np.ndarray) -> None:
        self._temps = iter(temps.tolist())

    def step(
        self, roof_heat_flux: float, roof_shade: float = 0.0, *per_roof: float
    ) -> Sequence[float]:
        return next(self._temps), *[math.nan] * (len(COMMON_OUTPUTS) - 1)

    def close(self) -> None:
        """There is nothing to release."""
