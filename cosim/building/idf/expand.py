"""Do what EnergyPlus's preprocessors would, or say why that can't be done."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from cosim.building.idf.objects import Objects, from_text, to_text
from cosim.building.install import Install
from cosim.errors import InputError
from cosim.paths import plain_temp_dir

TIMEOUT_S = 300

# Each boundary that the Slab or Basement program serves, and the name that it gives its result.
_GROUND_RESULTS = {
    "groundslabpreprocessoraverage": "surfPropOthSdCoefSlabAverage",
    "groundslabpreprocessorcore": "surfPropOthSdCoefSlabCore",
    "groundslabpreprocessorperimeter": "surfPropOthSdCoefSlabPerimeter",
    "groundbasementpreprocessoraveragewall": "surfPropOthSdCoefBasementAvgWall",
    "groundbasementpreprocessoraveragefloor": "surfPropOthSdCoefBasementAvgFloor",
    "groundbasementpreprocessorupperwall": "surfPropOthSdCoefBasementUpperWall",
    "groundbasementpreprocessorlowerwall": "surfPropOthSdCoefBasementLowerWall",
}


def expand(
    objects: Objects, classes: dict[str, Any], install: Install
) -> tuple[Objects, list[str]]:
    """The model with no objects that are meant for a preprocessor, and notes on what changed."""
    if kind := next((kind for kind, *_ in objects if kind.startswith("Parametric:")), None):
        raise InputError(
            f"it has a {kind} object, so it stands for several models. Run EnergyPlus's "
            "ParametricPreprocessor on it, and give one of the IDFs that result."
        )
    kept = [
        _with_ground_result(fields, classes)
        for fields in objects
        if not fields[0].startswith("GroundHeatTransfer:")
    ]
    notes = []
    uses_results = _check_ground_results(kept, classes)
    if len(kept) < len(objects):
        why = "their results are in it" if uses_results else "no surface uses them"
        notes.append(f"The model's GroundHeatTransfer objects are left out, as {why}.")
    if any(kind.startswith("HVACTemplate:") for kind, *_ in kept):
        kept = _expand_templates([_padded(fields, classes) for fields in kept], install)
    return kept, notes


def errors_in(objects: Objects) -> list[str]:
    """The errors that preprocessors have written into a model, each after its program's name."""
    return [
        f"{fields[0] or 'A preprocessor'} says: {' '.join(fields[2:]).strip().rstrip('.')}."
        for kind, *fields in objects
        if kind.lower() == "output:preprocessormessage"
        and "".join(fields[1:2]).lower() in ("severe", "fatal")
    ]


def run_program(name: str, install: Install, folder: Path, output: str) -> str:
    """Run one of the install's programs in `folder`, and return the text of its `output` file."""
    program = install.program(name)
    try:
        if not os.access(program, os.X_OK):  # a wheel loses execute bits, and may be read-only
            program = Path(shutil.copyfile(program, folder / program.name))
            program.chmod(0o700)
        ended = subprocess.run(
            [program.absolute()],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        cause = f"did not end within {TIMEOUT_S} s"
    except OSError as error:
        cause = f"can't be started from {program.parent} ({error.strerror})"
    else:
        written = folder / output
        text = written.read_text("utf-8", "replace") if written.is_file() else ""
        # Both programs write their reasons into the output, and may then end with an error.
        if text and (ended.returncode == 0 or "Output:PreprocessorMessage" in text):
            return text
        logs = b"".join(log.read_bytes() for log in folder.glob("*.err"))
        said = " ".join((logs or ended.stderr or ended.stdout).decode(errors="replace").split())
        cause = f"failed: {said[:500].rstrip('.') or f'status {ended.returncode}'}"
    raise InputError(
        f"it needs {name}, which {cause}. Mend that, or run {name} yourself and give its {output}."
    )


def _padded(fields: list[str], classes: dict[str, Any]) -> list[str]:
    """ExpandObjects gives up on some templates that leave out their last, optional fields."""
    if not fields[0].startswith("HVACTemplate:"):
        return fields
    return fields + [""] * (1 + len(classes[fields[0]]["legacy_idd"]["fields"]) - len(fields))


def _expand_templates(objects: Objects, install: Install) -> Objects:
    with tempfile.TemporaryDirectory(prefix="cosim-", dir=plain_temp_dir()) as name:
        folder = Path(name)
        (folder / "in.idf").write_text(to_text(objects, short_lines=True), encoding="utf-8")
        shutil.copyfile(install.idd, folder / "Energy+.idd")
        expanded = from_text(run_program("ExpandObjects", install, folder, "expanded.idf"))
    if errors := errors_in(expanded):
        raise InputError(f"its HVACTemplate objects can't be expanded. {' '.join(errors[:3])}")
    return expanded


def _boundary_at(kind: str, classes: dict[str, Any]) -> int | None:
    """Where a surface has its outside boundary. The object that it names comes next."""
    names = classes[kind]["legacy_idd"]["fields"]
    if "outside_boundary_condition" in names:
        return int(names.index("outside_boundary_condition")) + 1
    return None


def _with_ground_result(fields: list[str], classes: dict[str, Any]) -> list[str]:
    """Point a surface at the result of the Slab or Basement program, as ExpandObjects does."""
    at = _boundary_at(fields[0], classes)
    if at and at < len(fields) and (result := _GROUND_RESULTS.get(fields[at].lower())):
        return [*fields[:at], "OtherSideCoefficients", result, *fields[at + 2 :]]
    return fields


def _check_ground_results(objects: Objects, classes: dict[str, Any]) -> bool:
    """Whether any surface uses such a result. One that the model lacks is refused."""
    results = {name.lower() for name in _GROUND_RESULTS.values()}
    present = {
        "".join(fields[:1]).lower()
        for kind, *fields in objects
        if kind == "SurfaceProperty:OtherSideCoefficients"
    }
    used = False
    for fields in objects:
        at = _boundary_at(fields[0], classes)
        boundary = [field.lower() for field in fields[at : at + 2]] if at else []
        if boundary[:1] != ["othersidecoefficients"] or boundary[-1] not in results:
            continue
        used = True
        if boundary[-1] not in present:
            program = "Slab" if "slab" in boundary[-1] else "Basement"
            raise InputError(
                f"the surface '{fields[1]}' takes its ground temperature from EnergyPlus's "
                f"{program} preprocessor, which roof-cosim can't run. Run the model once in "
                "EP-Launch with your weather, and give the expanded IDF (.expidf), which has the "
                "results. Or change such surfaces' boundary: to Ground, with "
                f"Site:GroundTemperature:BuildingSurface, or use Site:GroundDomain:{program} "
                "or Foundation:Kiva."
            )
    return used
