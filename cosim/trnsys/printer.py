"""Roof temperatures from a Type 25 printer file, as a building that the array can't affect."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.building.interface import OUTPUTS, Building, Model
from cosim.errors import InputError
from cosim.io.tables.table import read_table
from cosim.notes import Caveat
from cosim.scene.roof import RoofPlane
from cosim.weather.timeline import Timeline

LONGEST_GAP_H = 3.0


def read_printer(path: Path, column: str | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Hours from 1 January, and the roof's temperature [°C] at each."""
    table = read_table(path)
    time = table.find("TIME")
    if time is None:
        raise InputError(f"{path} has no column TIME. Print it with Type 25, labels on.")
    others = [name for name in table.names if name and name != time]
    if column is None and len(others) != 1:
        raise InputError(f"{path}: set trnsys.column to one of {', '.join(others)}.")
    hours, temps = table.numbers(time), table.numbers(column or others[0])
    problems = {
        "a value is missing": np.isnan(hours + temps),
        "the temperature is not one of a roof in °C": (temps < -90) | (temps > 150),
        "the time doesn't follow the one before": np.diff(hours, prepend=-np.inf) <= 0,
        f"it ends a gap of more than {LONGEST_GAP_H:g} hours": (
            np.diff(hours, prepend=hours[0]) > LONGEST_GAP_H
        ),
    }
    for problem, rows in problems.items():
        if rows.any():
            raise table.error(int(rows.argmax()), f"{problem}.")
    # The first row holds the deck's initial values, not results.
    if len(temps) > 1:
        temps[0] = temps[1]
    return hours, temps


class PrinterRoof(Model):
    def __init__(self, timeline: Timeline, roof: RoofPlane, path: Path, column: str | None) -> None:
        super().__init__(timeline, replace(roof, responds=False))
        hours, temps = read_printer(path, column)
        in_day = (np.arange(timeline.steps_per_day) + 1) / timeline.steps_per_hour
        step_ends = (24 * (timeline.day_of_year[:, None] - 1) + in_day).ravel()
        period = step_ends[timeline.lead_in_steps :]
        if period.min() < hours[0] - 1 or period.max() > hours[-1] + 1e-3:
            raise InputError(
                f"{path} covers hours {hours[0]:g} to {hours[-1]:g} of the year, and the run needs "
                f"{math.floor(period.min())} to {period.max():g}. Set simulation.start and end."
            )
        # Where the file lacks the lead-in, the roof is at the air's temperature.
        known = (step_ends >= hours[0] - 1) & (step_ends <= hours[-1] + 1e-3)
        self._temps = np.where(known, np.interp(step_ends, hours, temps), timeline.air["temp_air"])
        self.notes = (
            Caveat(
                "The roof's temperatures come from a file, so the coupling is one-way and there "
                "are no loads. [roof] only tells the array what the roof reflects."
            ),
        )

    def start(self, folder: Path) -> Building:
        return _Replay(self._temps)


class _Replay:
    def __init__(self, temps: np.ndarray) -> None:
        self._temps = iter(temps.tolist())

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        return next(self._temps), *[math.nan] * (len(OUTPUTS) - 1)

    def close(self) -> None:
        """There is nothing to release."""
