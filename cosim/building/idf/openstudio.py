"""Translate an OpenStudio model (.osm) into an IDF, with the optional `openstudio` package.

The package is a large native library that writes to the console, so it runs in a subprocess.
"""

import json
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypedDict

from cosim.building.child_process import python_call_command
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError

TIMEOUT_S = 600
_MODEL_FILE, _RESULT_FILE = "model.osm", "result.json"


class _OsmTranslation(TypedDict):
    """What the subprocess writes to its result file."""

    version: str
    """The version of OpenStudio."""
    idf: str
    """Empty if the model could not be opened."""
    errors: list[str]


def is_openstudio_model(text_without_comments: str) -> bool:
    """Return whether this is the text of an .osm file, whose class names all start with "OS:"."""
    return text_without_comments.lstrip()[:3].upper() == "OS:"


def translate_osm(text: str) -> tuple[str, list[Note]]:
    """Translate the text of an OpenStudio model. Returns IDF text, and notes on the translation."""
    if find_spec("openstudio") is None:
        raise InputError(
            "this is an OpenStudio model, which needs the openstudio package. Install the extra, "
            'as in pip install ".[openstudio]", or export the model as an IDF.'
        )
    translation = _run_subprocess(text)
    version = translation["version"]
    first_errors = list(dict.fromkeys(error[:300] for error in translation["errors"]))[:3]
    errors = " ".join(first_errors)
    if not translation["idf"]:
        raise InputError(
            f"OpenStudio {version} can't open it. The file may be cut short, or from a later "
            f"OpenStudio. {errors}".strip()
        )
    notes = [Note(ConversionCode.OPENSTUDIO_MODEL_TRANSLATED, version=version)]
    if errors:
        notes.append(Note(ConversionCode.OPENSTUDIO_TRANSLATION_INCOMPLETE, errors=errors))
    return translation["idf"], notes


def _run_subprocess(osm_text: str) -> _OsmTranslation:
    with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as folder:
        Path(folder, _MODEL_FILE).write_text(osm_text, encoding="utf-8")
        try:
            process = subprocess.run(
                python_call_command(__name__, "main"),
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=TIMEOUT_S,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"OpenStudio did not translate the model within {TIMEOUT_S} s."
            ) from None
        if not Path(folder, _RESULT_FILE).is_file():
            log = " ".join((process.stderr or process.stdout).decode(errors="replace").split())
            raise InputError(f"OpenStudio failed on the model: {log[-400:] or process.returncode}")
        return json.loads(Path(folder, _RESULT_FILE).read_bytes())


def main() -> None:
    """Translate the model file in the working directory. This is the subprocess's entry point."""
    import openstudio

    loader = openstudio.osversion.VersionTranslator()
    loader.setAllowNewerVersions(False)
    model = loader.loadModel(openstudio.path(_MODEL_FILE))
    idf_text, errors = "", loader.errors()
    if model.is_initialized():
        translator = openstudio.energyplus.ForwardTranslator()
        # OpenStudio before 3.3 merged a zone's spaces. Keeping them apart splits and renames the
        # zone's mixing and infiltration objects, which ResStock's EMS programs then can't find.
        model_version = loader.originalVersion()
        merges_spaces = (model_version.major(), model_version.minor()) < (3, 3)
        translator.setExcludeSpaceTranslation(merges_spaces)
        workspace = translator.translateModel(model.get())
        _restore_data_file_names(model.get(), workspace)
        idf_text, errors = str(workspace), translator.errors()
    translation = _OsmTranslation(
        version=openstudio.openStudioVersion(),
        idf=idf_text,
        errors=[" ".join(error.logMessage().split()) for error in errors],
    )
    Path(_RESULT_FILE).write_text(json.dumps(translation), encoding="utf-8")


def _restore_data_file_names(model: Any, workspace: Any) -> None:
    """Copy each data file's name from the model to the IDF, so that it is found as any IDF's is.

    OpenStudio leaves the name blank unless it finds the file through the model's workflow.
    """
    import openstudio

    def set_file_name(class_name: str, name: str, field_index: int, file_name: str) -> None:
        idf_object = workspace.getObjectByTypeAndName(openstudio.IddObjectType(class_name), name)
        if idf_object.is_initialized():  # An object that nothing uses is not translated.
            idf_object.get().setString(field_index, file_name)

    for schedule in model.getScheduleFiles():
        set_file_name("Schedule:File", schedule.nameString(), 2, schedule.externalFile().fileName())
    for chiller in model.getChillerElectricASHRAE205s():
        file_name = chiller.representationFile().fileName()
        set_file_name("Chiller:Electric:ASHRAE205", chiller.nameString(), 1, file_name)
