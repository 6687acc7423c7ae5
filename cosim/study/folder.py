"""The results folder on disk.

Nothing in it is ever deleted, and there are no locks. A case's folder is named by its inputs, and
counts once its `case.json` is there. Each study keeps its tables in `studies/`; those at the top
are copies of the latest.
"""

import json
import zlib
from pathlib import Path

from cosim.errors import InputError
from cosim.io import atomic
from cosim.scenario import Scenario, dump
from cosim.scenario.roles import NOT_SIMULATED
from cosim.study.job import Outcome
from cosim.study.records import DAMAGED, CaseDetails, CaseRecord

CASE, STUDY, REPORT = "case.json", "study.json", "report.html"
TOP_FILES = (
    STUDY, "summary.csv", "comparison.csv", "cashflow.csv", "purchases.csv", "sensitivity.csv",
    REPORT,
)  # fmt: skip


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self.cases, self.inputs = path, path / "cases", path / "inputs"

    def prepare(self) -> None:
        """Make the folder, unless the run would take the place of someone else's files."""
        if not (self.path / "studies" / ".roof-cosim").exists():
            for name in TOP_FILES:
                if (self.path / name).exists() and not self._is_ours():
                    raise InputError(
                        f"{self.path / name} is not from roof-cosim, and the run would replace it. "
                        "Move it, or choose another folder with -o."
                    )
        try:
            self.cases.mkdir(parents=True, exist_ok=True)
            atomic.write(self.path / "studies" / ".roof-cosim", b"")
        except OSError as error:
            raise InputError(
                f"{self.path} can't hold results: {error.strerror}. Choose another with -o."
            ) from None

    def record(self, name: str) -> CaseRecord | None:
        """A case's `case.json`, or None if that is gone or damaged."""
        return read_case_record(self.cases / name)

    def finished(self, name: str) -> CaseDetails | None:
        """A case's results, if it ran well and its files are still as they were written."""
        record = self.record(name)
        return record.details if record and self._is_whole(name, record) else None

    def names_by_key(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in sorted(self.cases.iterdir()):
            found.setdefault(path.name.rpartition("-")[2], []).append(path.name)
        return found

    def outcome(self, name: str) -> Outcome | None:
        """A finished case, to serve another that has the same inputs."""
        record = self.record(name)
        if not (record and record.details and self._is_whole(name, record)):
            return None
        files = {file: (self.cases / name / file).read_bytes() for file in record.file_sizes}
        return Outcome(details=record.details, files=files)

    def store(self, name: str, scenario: Scenario, outcome: Outcome) -> None:
        folder = self.cases / name
        if outcome.error and self.finished(name):  # another run has just done better
            return
        self._keep_edits(folder)
        resolved = dump(scenario, without=NOT_SIMULATED).encode()  # those are the study's
        for file_name, content in {**outcome.files, "scenario.toml": resolved}.items():
            atomic.write(folder / file_name, content)
        sizes = {file_name: len(content) for file_name, content in outcome.files.items()}
        crc32 = {file_name: zlib.crc32(content) for file_name, content in outcome.files.items()}
        record = CaseRecord(outcome.details, outcome.error, sizes, crc32)
        atomic.write(folder / CASE, record.to_json())

    def publish(self, study_id: str, name: str, content: bytes) -> None:
        """Write one of a study's own files, and make it the one at the top."""
        top, studies = self.path / name, self.path / "studies"
        if top.is_file():
            present = top.read_bytes()
            copies = (study / name for study in studies.iterdir()) if studies.is_dir() else ()
            if present != content and not any(atomic.holds(copy, present) for copy in copies):
                atomic.write(atomic.numbered(top, "-kept-", present), present)  # edited by hand
        atomic.write(studies / study_id / name, content)
        atomic.write(top, content)

    def _is_ours(self) -> bool:
        """For a folder that was copied without its `studies/`."""
        try:
            return {"format_version", "id", "cases"} <= set(
                json.loads((self.path / STUDY).read_bytes())
            )
        except (OSError, ValueError, TypeError):
            return False

    def _is_whole(self, name: str, record: CaseRecord) -> bool:
        return all(_is_as_written(self.cases / name / file, record) for file in record.file_sizes)

    def _keep_edits(self, folder: Path) -> None:
        """Before a case is written again, set aside the files that someone has changed."""
        record = read_case_record(folder)
        if record is None or record.crc32 is None:
            return
        for path in (folder / name for name in record.file_sizes):
            if path.is_file() and not _is_as_written(path, record):
                atomic.write(atomic.numbered(path, "-kept-"), path.read_bytes())


def read_case_record(case_folder: Path) -> CaseRecord | None:
    """The `case.json` in a case's folder, or None if that is gone or damaged."""
    try:
        return CaseRecord.from_json((case_folder / CASE).read_bytes())
    except (OSError, *DAMAGED):
        return None


def _is_as_written(path: Path, record: CaseRecord) -> bool:
    try:
        return zlib.crc32(path.read_bytes()) == (record.crc32 or {}).get(path.name)
    except OSError:
        return False
