"""The EnergyPlus model inside an FMU made by EnergyPlusToFMU, and the copy of it that we run."""

import contextlib
import itertools
import os
import re
import shutil
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path, PureWindowsPath

import numpy as np

from cosim.building.external_interface import EXPORT, ExportedBuilding, read_exported
from cosim.building.idf.editor import number
from cosim.building.idf.objects import Objects, from_text, to_text, version_of
from cosim.building.install import find_install
from cosim.building.messages import EPW, IDF
from cosim.errors import InputError
from cosim.fmi import archive
from cosim.fmi.energyplus_run import EngineRun
from cosim.fmi.run_period import RunPeriod, dated, weekday_in
from cosim.notes import Caveat
from cosim.physics.constants import HOUR_S
from cosim.weather import epw_text
from cosim.weather.timeline import Timeline

_VARIABLES = "variables.cfg"
_EPW_COLUMNS = {"temp_air": 6, "dni": 14, "dhi": 15}
# Between a day's means in two copies of one weather file, of which we may have repaired one.
_WEATHER_TOLERANCES = (0.3, 10.0, 10.0)  # K, W/m², W/m²


@dataclass(frozen=True, eq=False)
class Contents:
    """What EnergyPlusToFMU packs into an FMU's resources."""

    objects: Objects
    files: dict[str, bytes]
    """By name: `variables.cfg`, and any data files that were added for the IDF."""
    epw: bytes
    daily_weather: dict[tuple[int, int], np.ndarray]
    """The means of `_EPW_COLUMNS`, by month and day."""
    exported: ExportedBuilding | None
    """If roof-cosim wrote the IDF."""

    def fields_of(self, kind: str) -> list[list[str]]:
        return [fields for written, *fields in self.objects if written.lower() == kind.lower()]

    @property
    def step_s(self) -> float | None:
        per_hour = [number(fields[0]) for fields in self.fields_of("Timestep") if fields]
        return HOUR_S / per_hour[0] if per_hour and per_hour[0] > 0 else None

    @property
    def energy_outputs(self) -> set[str]:
        """The outputs that are in joules for each step. The FMU declares no units."""
        outputs = (fields for fields in self.fields_of(f"{EXPORT}:From:Variable") if fields[2:])
        return {fields[2] for fields in outputs if fields[1].lower().endswith(" energy")}


def read_contents(path: Path) -> Contents | None:
    """None for an FMU that another tool made."""
    names = [name.lower() for name in archive.members(path)]
    if f"resources/{_VARIABLES}" not in names or not any(n.endswith(".idf") for n in names):
        return None
    with zipfile.ZipFile(path) as fmu:
        checksums = tuple(entry.CRC for entry in fmu.infolist())
    try:
        return _read(path, checksums)
    except InputError as error:
        raise InputError(f"{path}, in its IDF: {error}") from None


@lru_cache(maxsize=4)
def _read(path: Path, checksums: tuple[int, ...]) -> Contents:
    with zipfile.ZipFile(path) as fmu:
        entries = {PureWindowsPath(name).name: name for name in fmu.namelist()}
        by_suffix = {Path(name).suffix.lower(): entry for name, entry in entries.items()}
        # An IDF has no fixed encoding, and the engine must get the bytes that it has.
        text = fmu.read(by_suffix[".idf"]).decode("utf-8-sig", "surrogateescape")
        epw = fmu.read(by_suffix[".epw"]) if ".epw" in by_suffix else b""
        objects = from_text(text)
        named = {_file_name(field) for fields in objects for field in fields if "." in field}
        files = {name: fmu.read(entries[name]) for name in {_VARIABLES, *named} & set(entries)}
    return Contents(objects, files, epw, _daily_weather(epw), read_exported(text))


def _file_name(field: str) -> str:
    return field.replace("\\", "/").rpartition("/")[2]


def _daily_weather(epw: bytes) -> dict[tuple[int, int], np.ndarray]:
    rows = defaultdict(list)
    for line in epw.splitlines()[8:]:
        cells = line.split(b",")
        with contextlib.suppress(ValueError, IndexError):  # the engine will name such a row
            values = [float(cells[at]) for at in _EPW_COLUMNS.values()]
            rows[int(cells[1]), int(cells[2])].append(values)
    return {day: np.mean(values, axis=0) for day, values in rows.items()}


class EngineInput:
    """An FMU's model, made ready for a timeline."""

    def __init__(self, contents: Contents, timeline: Timeline, energyplus_dir: str | None) -> None:
        self._contents, self._timeline = contents, timeline
        self.notes: list[str] = []
        version = version_of(contents.objects)
        self._program, engine_version = _find_engine(energyplus_dir, version)
        self._advice = ""
        if version and engine_version and version != engine_version:
            self._advice = (
                f"The FMU's IDF is for EnergyPlus {version}, and the engine is {engine_version}. "
                f"Set building.energyplus_dir to an EnergyPlus {version}, or update the IDF and "
                "make the FMU again."
            )
            self.notes.append(Caveat(self._advice))
        written = [*contents.fields_of("RunPeriod"), ["Cosim Period"]][0]
        period = RunPeriod.read(written, has_years=number(version, 9) >= 9)
        days = self._days(period)
        self._run_period = period.between(days[0], days[-1])
        self._has_weather = self._check_weather(days)

    def write(self, folder: Path) -> EngineRun:
        """Put the engine's input into `folder`."""
        contents = self._contents
        objects = [fields for fields in contents.objects if fields[0].lower() != "runperiod"]
        objects = [
            [
                _file_name(field) if _file_name(field) in contents.files else field
                for field in fields
            ]
            for fields in objects
        ]
        objects, variables = _with_actuators(objects, contents.files[_VARIABLES])
        text = to_text([*objects, self._run_period], short_lines=True)
        files = contents.files | {
            IDF: text.encode("utf-8", "surrogateescape"),
            EPW: contents.epw if self._has_weather else epw_text(self._timeline.weather).encode(),
            _VARIABLES: variables,
        }
        for name, content in files.items():
            (folder / name).write_bytes(content)
        templates = ("hvactemplate:", "groundheattransfer:")
        expand = any(kind.lower().startswith(templates) for kind, *_ in objects)
        return EngineRun(self._program, folder, expand, self._advice)

    def _days(self, period: RunPeriod) -> list[date]:
        """The timeline's days, in years that give the model its own weekdays."""
        timeline, exported = self._timeline, self._contents.exported
        start = timeline.days[timeline.lead_in_days]
        if exported:  # as on our own link
            return dated(timeline, exported.weekday or weekday_in(start.year, start), start.year)
        year = period.year_of(start.month, start.day)
        days = dated(timeline, weekday_in(year, start), year)
        first = days[timeline.lead_in_days]
        for day in days[timeline.lead_in_days :]:
            if day.weekday() != weekday_in(year + day.year - first.year, day)[2]:
                self.notes.append(
                    Caveat(
                        f"From {day:%m-%d} on, the weekdays are one day off those of the FMU's "
                        "RunPeriod, as only one of it and the weather has a 29 February."
                    )
                )
                break
        return days

    def _check_weather(self, days: list[date]) -> bool:
        """Whether the FMU's own weather serves. Notes where it isn't the array's."""
        theirs, hourly = self._contents.daily_weather, self._timeline.hourly
        after = days[-1] + timedelta(1)
        needed = [(day.month, day.day) for day in days]
        if not all(day in theirs for day in needed) or not (
            (after.month, after.day) in theirs or (after.month, after.day) == (2, 29)
        ):
            self.notes.append(
                Caveat("The FMU has no weather for all of this run, so it gets the scenario's.")
            )
            return False
        ours = np.array([hourly[name].reshape(-1, 24).mean(axis=1) for name in _EPW_COLUMNS]).T
        apart = np.abs(np.array([theirs[day] for day in needed]) - ours).max(axis=0)
        if (apart > _WEATHER_TOLERANCES).any():
            self.notes.append(
                Caveat(
                    "The FMU's weather is not the array's: a day's mean differs by up to "
                    f"{apart[0]:.1f} K in the air and {apart[1]:.0f} W/m² in direct sun. Set "
                    "weather to the file that the FMU was made with."
                )
            )
        return True


def _find_engine(energyplus_dir: str | None, version: str | None) -> tuple[Path, str | None]:
    """The program, and its version if known: the user's choice, or that on PATH, or our own."""
    chosen = energyplus_dir or os.environ.get("COSIM_ENERGYPLUS_DIR")
    if not chosen and (on_path := shutil.which("energyplus")):
        try:
            if find_install(str(Path(on_path).resolve().parent)).version == version:
                return Path(on_path), version
        except InputError:  # a script that starts one
            return Path(on_path), None
    install = find_install(energyplus_dir)
    if not (program := install.program("energyplus")).is_file():
        raise InputError(
            f"it needs the program {program.name}, which {install.folder} lacks. "
            "Set building.energyplus_dir to a full install of EnergyPlus."
        )
    return program, install.version


def _with_actuators(objects: Objects, variables: bytes) -> tuple[Objects, bytes]:
    """The model and its `variables.cfg`, with an actuated constant for each schedule input.

    EnergyPlus 25 doesn't find the schedule of a To:Schedule object, and stops.
    """
    changed: Objects = []
    in_idf, in_variables = itertools.count(1), itertools.count(1)  # both have the same order
    for kind, *fields in objects:
        if kind.lower() != f"{EXPORT}:To:Schedule".lower():
            changed.append([kind, *fields])
            continue
        schedule, limits, name, initial = [*fields, "", "", "", ""][:4]
        actuator = f"Cosim_Input_{next(in_idf)}", schedule, "Schedule:Constant", "Schedule Value"
        changed.append(["Schedule:Constant", schedule, limits, initial])
        changed.append([f"{EXPORT}:To:Actuator", *actuator, name, initial])
    return changed, re.sub(
        rb'(?<=\s)schedule="[^"]*"',
        lambda _: b'actuator="Cosim_Input_%d"' % next(in_variables),
        variables,
    )
