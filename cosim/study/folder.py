"""The results folder on disk.

Nothing in it is ever deleted, and there are no locks. A case's folder is named by its inputs, and
counts once its `case.json` is there. Each study keeps its tables in `studies/`; those at the top
are copies of the latest.
"""

import json
import math
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cosim.errors import InputError
from cosim.io import atomic
from cosim.scenario import Scenario, dump
from cosim.scenario.roles import NOT_SIMULATED
from cosim.study.job import Outcome

FORMAT_VERSION = 2
CASE, STUDY, REPORT = "case.json", "study.json", "report.html"
TOP_FILES = (
    STUDY, "summary.csv", "comparison.csv", "cashflow.csv", "purchases.csv", "sensitivity.csv",
    REPORT,
)  # fmt: skip


def to_json(content: Mapping[str, Any]) -> bytes:
    """Strict JSON with the format's version. A number that doesn't exist is null."""

    def strict(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    stamped = strict({"format_version": FORMAT_VERSION, **content})
    return json.dumps(stamped, indent=1, ensure_ascii=False, default=str).encode()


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

    def record(self, name: str) -> dict[str, Any] | None:
        """A case's `case.json`, if the case ran well and its files are still whole."""
        folder = self.cases / name
        try:
            record = json.loads((folder / CASE).read_bytes())
            whole = all(_is_whole(folder / file, record) for file in record["files"])
            return record if whole and record["status"] == "ok" else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def names_by_key(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in sorted(self.cases.iterdir()):
            found.setdefault(path.name.rpartition("-")[2], []).append(path.name)
        return found

    def outcome(self, name: str) -> Outcome | None:
        """A finished case, to serve another that has the same inputs."""
        if (record := self.record(name)) is None:
            return None
        return Outcome(
            "", record, {f: (self.cases / name / f).read_bytes() for f in record["files"]}
        )

    def store(self, name: str, scenario: Scenario, outcome: Outcome) -> None:
        folder = self.cases / name
        if outcome.error and self.record(name):  # another run has just done better
            return
        self._keep_edits(folder)
        resolved = dump(scenario, without=NOT_SIMULATED).encode()  # those are the study's
        for file_name, content in {**outcome.files, "scenario.toml": resolved}.items():
            atomic.write(folder / file_name, content)
        record = {
            **outcome.facts,
            "status": "failed" if outcome.error else "ok",
            "error": outcome.error,
            "files": {file_name: len(content) for file_name, content in outcome.files.items()},
            "crc32": {file_name: zlib.crc32(data) for file_name, data in outcome.files.items()},
        }
        atomic.write(folder / CASE, to_json(record))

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

    def _keep_edits(self, folder: Path) -> None:
        """Before a case is written again, set aside the files that someone has changed."""
        try:
            record = json.loads((folder / CASE).read_bytes())
            paths = (folder / name for name in record["files"])
            edited = [path for path in paths if path.is_file() and not _is_whole(path, record)]
        except (OSError, ValueError, KeyError, TypeError):
            return
        for path in edited:
            atomic.write(atomic.numbered(path, "-kept-"), path.read_bytes())


def _is_whole(path: Path, record: Mapping[str, Any]) -> bool:
    """Whether a case's file is as it was written."""
    return zlib.crc32(path.read_bytes()) == record["crc32"][path.name]
