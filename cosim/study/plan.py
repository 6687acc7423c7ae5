"""Check every case of a study, and name it by a hash of its inputs."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.attach import Attached
from cosim.errors import InputError
from cosim.money.comparison import is_idle, label
from cosim.scenario import Study, keys
from cosim.scenario.case import BUNDLED_WEATHER
from cosim.simulation.case import Case, assemble
from cosim.study.job import Files, Job, digest, versions

KEY_LENGTH = 12
_MODEL = "building.idf"
_NO_EFFECT = ("title", "economics.", "output.report", "building.energyplus_dir")


@dataclass(frozen=True)
class Entry:
    name: str
    """The case's folder: its label, then its key. Cases with one key have one result."""
    key: str
    inputs: Mapping[str, str]
    """As in `Job`."""


class Plan:
    """A study in which every case is valid. Its files are read once, so later edits don't count."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.files: dict[str, Files] = {}
        """Each input by its digest: the file itself, then any that it refers to."""
        self._digests: dict[Path | Attached, str] = {}
        self.entries: list[Entry] = []
        for _ in study.cases():  # the quick checks on all cases come before the slow ones
            pass
        taken: set[str] = set()
        for swept, scenario in study.cases():
            try:
                case = assemble(scenario)
                case.check_link()
                inputs = self._inputs(case)
                key = self._key(case, inputs)
            except InputError as error:
                raise study.error(swept, error) from None
            stem = (
                re.sub(r"[^a-z0-9.]+", "-", label(swept, scenario).lower())[:40].strip("-.")
                or "case"
            )
            name = f"{stem}-{key}"
            if name in taken:
                name = f"{stem}-{len(taken) + 1}-{key}"
            taken.add(name)
            self.entries.append(Entry(name, key, inputs))

    def job(self, position: int) -> Job:
        entry = self.entries[position]
        return Job(entry.key, self.study.case(position)[1], entry.inputs, versions())

    def try_out(self, will_run: Callable[[str], bool]) -> None:
        """Refuse a user's model that the engine can't start. `will_run` takes a case's name."""
        untried = {
            entry.inputs[_MODEL]: position
            for position, entry in enumerate(self.entries)
            if _MODEL in entry.inputs and will_run(entry.name)
        }
        for position in untried.values():
            assemble(self.study.case(position)[1]).building.try_out()

    def _key(self, case: Case, inputs: Mapping[str, str]) -> str:
        scenario = case.scenario
        values = {
            key: float(value) if type(value) is int else value  # a default of 30 is a set 30.0
            for key, value in keys.values_of(scenario).items()
            if not key.startswith(_NO_EFFECT) and not is_idle(key, scenario)
        }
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
        }
        inputs = {key: self._keep(Path(name)) for key, name in named.items() if name}
        if scenario.building.idf and isinstance(case.building, EnergyPlusModel):
            inputs[_MODEL] = self._keep(case.building.base)  # so that no worker reads it again
        return inputs

    def _keep(self, source: Path | Attached) -> str:
        if source not in self._digests:
            files = (
                {source.name: source.read_bytes()} if isinstance(source, Path) else source.pack()
            )
            self._digests[source] = digest(files)
            self.files[self._digests[source]] = files
        return self._digests[source]
