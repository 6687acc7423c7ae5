"""Translate an OpenStudio model (.osm) into an IDF, with the optional `openstudio` package.

The package is a large native library that writes to the console, so it runs in another process.
"""

import json
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cosim.errors import InputError
from cosim.notes import Caveat

TIMEOUT_S = 600
_MODEL, _RESULT = "model.osm", "result.json"


def is_openstudio(text_without_comments: str) -> bool:
    """Whether this is the text of an .osm, whose classes all start alike."""
    return text_without_comments.lstrip()[:3].upper() == "OS:"


def from_osm(text: str) -> tuple[str, list[str]]:
    """The IDF text of an OpenStudio model, and notes on its translation."""
    if find_spec("openstudio") is None:
        raise InputError(
            "it is an OpenStudio model, which needs the openstudio package. Install the extra, as "
            'in pip install ".[openstudio]", or export the model as an IDF.'
        )
    search = [str(Path(entry).resolve()) for entry in sys.path]
    code = f"import sys; sys.path[:] = {search!a}; from {__name__} import main; main()"
    with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as name:
        Path(name, _MODEL).write_text(text, encoding="utf-8")
        try:
            ended = subprocess.run(
                [sys.executable, "-c", code],
                cwd=name,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=TIMEOUT_S,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"OpenStudio did not translate it within {TIMEOUT_S} s.") from None
        if not Path(name, _RESULT).is_file():
            said = " ".join((ended.stderr or ended.stdout).decode(errors="replace").split())
            raise InputError(f"OpenStudio failed on it: {said[-400:] or ended.returncode}")
        result = json.loads(Path(name, _RESULT).read_bytes())
    errors = " ".join(list(dict.fromkeys(error[:300] for error in result["errors"]))[:3])
    if not result["idf"]:
        raise InputError(
            f"OpenStudio {result['version']} can't open it. It may be cut short, or from a later "
            f"OpenStudio. {errors}".strip()
        )
    notes = [
        f"The model was translated by OpenStudio {result['version']}. The measures of its "
        "workflow were not run."
    ]
    if errors:
        notes.append(Caveat(f"OpenStudio left out what it could not translate: {errors}"))
    return result["idf"], notes


def main() -> None:
    """The other process, in the folder of the model."""
    import openstudio

    loader = openstudio.osversion.VersionTranslator()
    loader.setAllowNewerVersions(False)
    model = loader.loadModel(openstudio.path(_MODEL))
    idf, errors = "", loader.errors()
    if model.is_initialized():
        translator = openstudio.energyplus.ForwardTranslator()
        # Before 3.3 a zone's spaces were merged. Kept apart, they split and rename the zone's
        # mixing and infiltration, which the EMS programs of ResStock's houses then can't find.
        written = loader.originalVersion()
        translator.setExcludeSpaceTranslation((written.major(), written.minor()) < (3, 3))
        workspace = translator.translateModel(model.get())
        _name_data_files(model.get(), workspace)
        idf, errors = str(workspace), translator.errors()
    result = {
        "version": openstudio.openStudioVersion(),
        "idf": idf,
        "errors": [" ".join(error.logMessage().split()) for error in errors],
    }
    Path(_RESULT).write_text(json.dumps(result), encoding="utf-8")


def _name_data_files(model: Any, workspace: Any) -> None:
    """Write each data file's name as the model gives it, to be looked for as an IDF's files are.

    OpenStudio leaves the name blank unless it finds the file through the model's workflow.
    """
    import openstudio

    schedules, chillers = model.getScheduleFiles(), model.getChillerElectricASHRAE205s()
    uses = [("Schedule:File", 2, one, one.externalFile()) for one in schedules]
    uses += [("Chiller:Electric:ASHRAE205", 1, one, one.representationFile()) for one in chillers]
    for kind, field, source, file in uses:
        found = workspace.getObjectByTypeAndName(
            openstudio.IddObjectType(kind), source.nameString()
        )
        if found.is_initialized():  # what nothing uses is not translated
            found.get().setString(field, file.fileName())
