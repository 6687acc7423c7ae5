"""Tell that a folder already holds all that a run would write, without loading the simulation.

A run that ends well leaves a seal: a hash of all that it read and all that it wrote. It goes by
contents, as a time stamp can miss an edit. In any doubt there is no seal, and the run goes ahead.
"""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cosim.building.install import Install, find_install
from cosim.errors import CosimError, InputError
from cosim.io import atomic
from cosim.scenario import Study, keys
from cosim.scenario.case import BUNDLED_WEATHER
from cosim.study.folder import CASE, REPORT, STUDY, TOP_FILES, Folder
from cosim.study.job import digest, installed, versions
from cosim.study.records import DAMAGED, LaterFormatError, StudyRecord

if TYPE_CHECKING:
    from cosim.study.results import Results

_MODEL, _ENGINE = "building.idf", "building.energyplus_dir"
_LIBRARIES = "idfkit jinja2 matplotlib pillow pydantic tzdata"  # beside those that shape a case
_DOUBTS = (CosimError, OSError, LaterFormatError, *DAMAGED)  # each means: no seal


class Seal:
    """Make it before the run, since it takes note of the inputs as they are then."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study, self._folder = study, Folder(folder)
        self._inputs = _inputs(study)

    def results(self) -> "Results | None":
        """Those of the folder's latest study, if it is this one and nothing has changed since."""
        try:
            record, seal = self._make()
            if not atomic.holds(self._path(record.id), seal):
                return None
        except _DOUBTS:
            return None
        from cosim.study.results import Results  # pandas would hold up a first run's workers

        return Results(self._folder.path, record)

    def set(self, study_id: str) -> None:
        """After the run that wrote this study."""
        try:
            record, seal = self._make()
        except _DOUBTS:
            return
        # Meanwhile another run may have taken the top of the folder, or someone edited an input.
        if record.id == study_id and _inputs(self._study) == self._inputs:
            atomic.write(self._path(study_id), seal)

    def _path(self, study_id: str) -> Path:
        return self._folder.path / "studies" / study_id / ".seal"

    def _make(self) -> tuple[StudyRecord, bytes]:
        """The latest study's record, and the seal that the folder would get now."""
        if self._inputs is None:
            raise InputError("The inputs are unknown.")
        top, report = self._folder.path, self._study.case(0)[1].output.report
        files = {name: (top / name).read_bytes() for name in TOP_FILES if report or name != REPORT}
        record = StudyRecord.from_json(files[STUDY], source=str(top))
        own = self._path(record.id).parent
        if not all(atomic.holds(own / name, content) for name, content in files.items()):
            raise InputError("The files at the top are not the study's own.")
        hashed = hashlib.sha256(f"{self._inputs}{digest(files)}".encode())
        for simulation in (each for case in record.cases for each in case.simulations):
            if simulation.error or not self._folder.finished(simulation.name):
                raise InputError("A case is still to be run.")
            hashed.update((self._folder.cases / simulation.name / CASE).read_bytes())
        for name in sorted({n for case in record.cases for n in case.tariff_files.values()}):
            hashed.update((self._folder.inputs / name).read_bytes())
        return record, hashed.hexdigest().encode()


def _inputs(study: Study) -> str | None:
    """A hash of all that decides a study's results, or None if some of it can't be read."""
    try:
        installs = _installs(study)
        engines = [(i.version, i.library.stat().st_size) for i in installs]
        files = [
            _model(Path(value), installs) if key == _MODEL else _file(Path(value))
            for key, value in _settings(study)
            if keys.is_path(key, value) and key != _ENGINE
            if (key, value) != ("weather", BUNDLED_WEATHER)
        ]
        code = versions(), installed(_LIBRARIES)
        described = json.dumps([study.as_typed, files, engines, code])
    except _DOUBTS:
        return None
    return hashlib.sha256(described.encode()).hexdigest()


def _settings(study: Study) -> Iterator[tuple[str, Any]]:
    """Each key with each value that some case may give it."""
    yield from study.values.items()
    yield from ((key, value) for key, values in study.sweep.items() for value in values)
    for option in study.options.values():
        yield from option.changes.items()


def _installs(study: Study) -> list[Install]:
    found = [find_install(value) for key, value in _settings(study) if key == _ENGINE]
    try:
        return found if _ENGINE in study.values else [*found, find_install()]
    except InputError:  # the mock needs none
        return found


def _file(path: Path) -> str:
    if not path.is_file():  # a pipe can be read only once
        raise InputError(f"{path} is not a file.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _model(path: Path, installs: list[Install]) -> list[object]:
    """A user's model, with all that it includes and refers to."""
    from cosim.building.idf.read import read_bundle  # slow, and the office doesn't need it

    own = _file(path)
    bundles = (read_bundle(path, install) for install in installs)
    return [own, *((b.notes, digest({"": b.text.encode(), **dict(b.files)})) for b in bundles)]
