"""Take a model's run period and time step out of it, and keep what they meant."""

import calendar
from dataclasses import dataclass
from datetime import date

from cosim.building.idf import solvers
from cosim.building.idf.editor import Idf, Item, each, fold, number, remove, some
from cosim.errors import InputError
from cosim.notes import Caveat

_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@dataclass(frozen=True)
class Period:
    """How a model keeps time. The defaults are the office's."""

    name: str = "Cosim Period"
    """The model's own, so that all that refers to it follows."""
    flags: tuple[str, ...] = ("No", "No", "No", "Yes", "Yes")
    weekday: tuple[int, int, int] | None = None
    """A month and a day, and the weekday (Monday is 0) that the model expects them to be."""
    step_minutes: int = 10
    """The model's own."""
    needs_own_step: bool = False
    """Whether it reads a file that has a row for each of those steps."""
    is_gridded: bool = False
    """Whether any surface is on finite differences or the moisture model."""
    sizing: tuple[float, float, float] | None = None
    """Heating factor, cooling factor, and the minutes over which loads are averaged."""

    def step_for(self, asked: int, interval: int) -> int:
        """The step nearest to `asked` that suits the model and divides `interval`, in minutes."""
        if not self.needs_own_step:
            longest = min(asked, solvers.GRIDDED_STEP_MINUTES) if self.is_gridded else asked
            return next(minutes for minutes in range(longest, 0, -1) if interval % minutes == 0)
        if interval % self.step_minutes:
            raise InputError(
                f"The model's file of shading needs a step of {self.step_minutes} minutes. "
                "Make output.timeseries_minutes a multiple of that."
            )
        return self.step_minutes


def take_period(idf: Idf) -> tuple[Period, list[str]]:
    """Remove all that the scenario's period and step replace. Returns it, with notes."""
    for control in each(idf, "SimulationControl"):
        control.Run_Simulation_for_Weather_File_Run_Periods = "Yes"
    steps, periods = each(idf, "Timestep"), each(idf, "RunPeriod")
    per_hour = number(steps[0].Number_of_Timesteps_per_Hour, 6) if steps else 4
    step_minutes = round(60 / min(max(per_hour, 1), 60))
    notes = _drop_skies(idf, periods[1:]) + _undo_shortcuts(idf)
    if trends := each(idf, "EnergyManagementSystem:TrendVariable"):
        notes.append(
            Caveat(
                f"The EMS trends {some(t.Name for t in trends)} count time steps. They keep their "
                f"meaning at the model's own simulation.step_minutes = {step_minutes}."
            )
        )
    own = periods[0] if periods else None
    period = Period(
        name=str(own.Name) if own and own.Name != "" else Period.name,
        flags=_flags(own) if own else Period.flags,
        weekday=_weekday(own) if own else None,
        step_minutes=step_minutes,
        needs_own_step=bool(each(idf, "Schedule:File:Shading")),
        is_gridded=solvers.any_gridded(idf),
        sizing=_take_sizing(idf, step_minutes),
    )
    remove(idf, [*steps, *periods])
    return period, notes


def _flags(period: Item) -> tuple[str, ...]:
    given, defaults = (period.obj + [""] * 14)[9:14], ("Yes", "Yes", "No", "Yes", "Yes")
    return tuple(flag or default for flag, default in zip(given, defaults, strict=True))


def _weekday(period: Item) -> tuple[int, int, int] | None:
    month, day = int(number(period.Begin_Month, 1)), int(number(period.Begin_Day_of_Month, 1))
    name = fold(period.Day_of_Week_for_Start_Day)
    try:
        date(2000, month, day)
        if period.Begin_Year != "" or name not in _WEEKDAYS:  # EnergyPlus assumes 2017
            return month, day, calendar.weekday(int(number(period.Begin_Year, 2017)), month, day)
    except (ValueError, OverflowError):
        return None
    return month, day, _WEEKDAYS.index(name)


def _take_sizing(idf: Idf, step_minutes: int) -> tuple[float, float, float] | None:
    """Its averaging window is a count of steps, which must keep its length in time."""
    for sizing in each(idf, "Sizing:Parameters"):
        if steps := number(sizing.Timesteps_in_Averaging_Window):
            remove(idf, [sizing])
            return number(sizing.obj[1], 1), number(sizing.obj[2], 1), steps * step_minutes
    return None


def _drop_skies(idf: Idf, periods: list[Item]) -> list[str]:
    names = [fold(period.Name) for period in periods]
    skies = [s for s in each(idf, "WeatherProperty:SkyTemperature") if fold(s.Name) in names]
    remove(idf, skies)
    if not skies:
        return []
    return [
        "The scenario's period takes the place of the model's first, so the sky temperatures "
        f"for {some(sky.Name for sky in skies)} are left out."
    ]


def _undo_shortcuts(idf: Idf) -> list[str]:
    """An override mode forces hourly steps, and a representative surface stands in for others."""
    for shortcuts in each(idf, "PerformancePrecisionTradeoffs"):
        mode, shared = (
            shortcuts.Override_Mode,
            shortcuts.Use_Representative_Surfaces_for_Calculations,
        )
        if fold(mode) not in ("", "normal") or fold(shared) == "yes":
            del shortcuts.obj[3:]
            return [
                "The override mode and the representative surfaces of "
                "PerformancePrecisionTradeoffs are switched off: the coupling needs its own step "
                "and each roof's own heat balance."
            ]
    return []
