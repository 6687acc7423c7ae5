"""The hours that bills need, as a results folder keeps them: a case's energy, loads and prices."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta, timezone
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.io.loads_and_prices import read_load, read_prices
from cosim.money.energy import HOURLY, Year
from cosim.money.tariff import Calendar, zone_of
from cosim.scenario import Scenario
from cosim.scenario.tariff import HourlyFile, LoadFile, PriceFile
from cosim.simulation.summary import CaseSummary
from cosim.study.job import digest
from cosim.weather.timeline import Timeline

if TYPE_CHECKING:  # opening results shouldn't load the simulation
    from cosim.simulation.result import CaseResult

HOURS = "hourly.npz"
_SECTIONS = ("load_file", "price_file", "export_price_file")


@contextmanager
def loading(path: Path) -> Iterator[None]:
    """Give one message for all the ways in which a stored numpy file can fail to load."""
    try:
        yield
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is gone or damaged.") from None


def pack_hours(result: "CaseResult", timeline: Timeline) -> bytes:
    hourly = {n: np.nan_to_num(kwh) for n, kwh in result.hourly_kwh(HOURLY).items()}
    packed = io.BytesIO()
    np.savez_compressed(
        packed,
        names=list(hourly),
        kwh=np.array(list(hourly.values()), np.float32),
        days=np.array(timeline.days[timeline.lead_in_days :], "datetime64[D]"),
        utc_offset_h=timeline.weather.site.utc_offset_h,
    )
    return packed.getvalue()


def read_hours(path: Path, summary: CaseSummary) -> Year:
    with loading(path), np.load(path) as stored:
        hourly = dict(zip(stored["names"].tolist(), stored["kwh"].astype(float), strict=True))
        calendar = _calendar(stored["days"].tobytes(), float(stored["utc_offset_h"]))
    return Year(summary, hourly, calendar)


def read_series(path: Path) -> np.ndarray:
    with loading(path):
        return np.load(path)


@lru_cache(maxsize=16)
def _calendar(days: bytes, utc_offset_h: float) -> Calendar:
    midnights = np.frombuffer(days, "datetime64[D]")
    hours = midnights[:, None] + np.arange(24) * np.timedelta64(3600, "s")
    zone = timezone(timedelta(hours=utc_offset_h))
    return Calendar(pd.DatetimeIndex(hours.ravel()).tz_localize(zone))


class TariffFiles:
    """The load and price files of a study, each read once and laid on its cases' hours."""

    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}
        """What the results folder keeps, by file name."""
        self.of_case: dict[int, dict[str, str]] = {}
        """For a case's position, the name that each section's hours are kept under."""
        self.notes: dict[str, None] = {}
        self._names: dict[tuple[HourlyFile, object, float], str] = {}
        self._zones: dict[str | None, object] = {}

    def read(self, position: int, scenario: Scenario, timeline: Timeline) -> None:
        if scenario.tariff.time_zone not in self._zones:
            self._zones[scenario.tariff.time_zone] = zone_of(scenario.tariff)  # as a check
        for section in _SECTIONS:
            if (options := getattr(scenario, section)).path:
                key = options, timeline.days, timeline.weather.site.utc_offset_h
                if key not in self._names:
                    self._names[key] = self._read(section, options, timeline)
                self.of_case.setdefault(position, {})[section] = self._names[key]

    def _read(self, section: str, options: LoadFile | PriceFile, timeline: Timeline) -> str:
        hours = timeline.reported_times(timeline.steps_per_hour)
        if isinstance(options, LoadFile):
            values, notes = read_load(options, hours)
        else:
            values, notes = read_prices(options, hours, section)
        self.notes |= dict.fromkeys(notes)
        np.save(packed := io.BytesIO(), values)
        name = f"{section}-{digest({'': packed.getvalue()})[:12]}.npy"
        self.contents[name] = packed.getvalue()
        return name
