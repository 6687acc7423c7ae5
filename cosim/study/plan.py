"""Check every case of a study, and name it by a hash of its inputs."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.attach import Attached
from cosim.building.own import OwnModel
from cosim.errors import InputError
from cosim.money.coats import aged_reflectance
from cosim.scenario import Scenario, Study, keys
from cosim.scenario.case import BUNDLED_WEATHER
from cosim.scenario.labels import label
from cosim.scenario.roles import NOT_SIMULATED, is_idle
from cosim.simulation.case import Case, assemble
from cosim.study.hours import TariffFiles
from cosim.study.job import Files, Job, digest, versions

KEY_LENGTH = 12
_MODEL = "building.idf"
_NO_EFFECT = (*NOT_SIMULATED, "output.report", "building.energyplus_dir")


@dataclass(frozen=True)
class Entry:
    """One simulated year: a case, or a case with its coat aged."""

    position: int
    name: str
    """Its folder: its label, then its key. Entries with one key have one result."""
    key: str
    inputs: Mapping[str, str]
    """The digest of each file that it reads, by scenario key."""
    azimuth: float
    """`array.azimuth`, also where the scenario leaves it to the site."""
    aged_reflectance: float | None = None

    @property
    def has_model(self) -> bool:
        """Whether its building is a user's EnergyPlus model."""
        return _MODEL in self.inputs


class Plan:
    """A study in which every case is valid. Its files are read once, so later edits don't count."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.files: dict[str, Files] = {}
        """Each input by its digest: the file itself, then any that it refers to."""
        self._digests: dict[Path | Attached, str] = {}
        self._models: dict[str, OwnModel] = {}
        self.entries: list[Entry] = []
        """One for each case."""
        self.aged: dict[int, Entry] = {}
        """For the cases of a whole year whose coats age, by position."""
        self.tariff_files = TariffFiles()
        self._taken: set[str] = set()
        for _ in study.cases():  # the quick checks on all cases come before the slow ones
            pass
        self.baseline = lru_cache(maxsize=256)(lambda at: study.case(at)[1])
        for position in range(len(study)):
            try:
                self._add(position, study.case(position)[1])
            except InputError as error:
                raise study.error(position, error) from None

    def scenario(self, entry: Entry) -> Scenario:
        scenario = self.study.case(entry.position)[1].with_default_azimuth(entry.azimuth)
        return (
            scenario if entry.aged_reflectance is None else _aged(scenario, entry.aged_reflectance)
        )

    def job(self, entry: Entry) -> Job:
        return Job(entry.key, self.scenario(entry), entry.inputs, versions())

    def _add(self, position: int, scenario: Scenario) -> None:
        case = assemble(scenario)
        case.check_link()
        self.tariff_files.read(position, scenario, case.timeline)
        words = label(self.study, position, scenario).lower()
        stem = re.sub(r"[^a-z0-9.]+", "-", words)[:40].strip("-.") or "case"
        self.entries.append(self._entry(position, stem, case))
        aged = aged_reflectance(scenario, self.baseline(self.study.baseline(position)))
        if aged is not None and case.timeline.is_year:
            entry = self._entry(position, f"{stem}-aged", assemble(_aged(scenario, aged)))
            self.aged[position] = replace(entry, aged_reflectance=aged)

    def _entry(self, position: int, stem: str, case: Case) -> Entry:
        inputs = self._inputs(case)
        key = self._key(case, inputs)
        if (name := f"{stem}-{key}") in self._taken:
            name = f"{stem}-{len(self._taken) + 1}-{key}"
        self._taken.add(name)
        return Entry(position, name, key, inputs, case.scenario.array.azimuth)

    def try_out(self, will_run: Callable[[str], bool], timeout_s: float) -> None:
        """Check each of the user's models once, against its twins. `will_run` takes a name."""
        entries = (*self.entries, *self.aged.values())
        digests = [e.inputs[_MODEL] for e in entries if e.has_model and will_run(e.name)]
        by_source: dict[object, list[OwnModel]] = {}
        for model in map(self._models.__getitem__, dict.fromkeys(digests)):
            source = model.path, model.install, model.wishes.roof_surfaces
            by_source.setdefault(source, []).append(model)
        for first, *others in by_source.values():
            first.try_out(others, timeout_s)

    def _key(self, case: Case, inputs: Mapping[str, str]) -> str:
        scenario = case.scenario
        values = {
            key: float(value) if type(value) is int else value  # a default of 30 is a set 30.0
            for key, value in keys.values_of(scenario).items()
            if not key.startswith(_NO_EFFECT) and not is_idle(key, scenario)
        }
        if not scenario.roof.is_bare:  # what of them sizes a model's plant is in `inputs`
            values = {k: v for k, v in values.items() if not k.startswith("roof.existing_")}
        engine = None
        if isinstance(case.building, EnergyPlusModel):
            engine = case.building.install.version, case.building.install.library.stat().st_size
        described = json.dumps([values | dict(inputs), versions(), engine], default=str)
        return hashlib.sha256(described.encode()).hexdigest()[:KEY_LENGTH]

    def _inputs(self, case: Case) -> dict[str, str]:
        scenario, engine = case.scenario, case.scenario.building.engine
        named = {
            "weather": scenario.weather != BUNDLED_WEATHER and scenario.weather,
            "fmu.path": engine == "fmu" and scenario.fmu.path,
            "trnsys.path": engine == "trnsys-output" and scenario.trnsys.path,
            "pcm.enthalpy_file": scenario.array.cooling == "pcm" and scenario.pcm.enthalpy_file,
        }
        for key in ("array.module", "array.inverter"):
            named[key] = keys.is_path(key, name := keys.value_of(scenario, key)) and name
        inputs = {key: self._keep(Path(name)) for key, name in named.items() if name}
        if isinstance(case.building, OwnModel):
            inputs[_MODEL] = self._keep(case.building.base)  # so that no worker reads it again
            self._models.setdefault(inputs[_MODEL], case.building)
        return inputs

    def _keep(self, source: Path | Attached) -> str:
        """Put a file or a model into `files`, and return its digest."""
        if source not in self._digests:
            files = (
                {source.name: source.read_bytes()} if isinstance(source, Path) else source.pack()
            )
            self._digests[source] = digest(files)
            self.files[self._digests[source]] = files
        return self._digests[source]


def _aged(scenario: Scenario, reflectance: float) -> Scenario:
    return keys.replace(
        scenario, {"roof.solar_reflectance": reflectance, "output.timeseries": False}
    )
