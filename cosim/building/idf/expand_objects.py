"""Resolve the objects that EnergyPlus leaves to ExpandObjects and its other preprocessors.

HVACTemplate objects are expanded. GroundHeatTransfer objects, the input of the Slab and Basement
programs, are removed if the model can run without those programs. Parametric objects are refused.
"""

import shutil
import tempfile
from pathlib import Path

from cosim.building.idf.objects import IdfObjects, format_idf_objects, parse_idf_objects
from cosim.building.idf.preprocessors import preprocessor_errors, run_preprocessor
from cosim.building.idf.schemas import ClassSchemas
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError
from cosim.paths import portable_temp_dir

# For each outside boundary condition that the Slab or Basement program calculates, the name of the
# SurfaceProperty:OtherSideCoefficients object in which that program stores its result.
_GROUND_RESULTS = {
    "groundslabpreprocessoraverage": "surfPropOthSdCoefSlabAverage",
    "groundslabpreprocessorcore": "surfPropOthSdCoefSlabCore",
    "groundslabpreprocessorperimeter": "surfPropOthSdCoefSlabPerimeter",
    "groundbasementpreprocessoraveragewall": "surfPropOthSdCoefBasementAvgWall",
    "groundbasementpreprocessoraveragefloor": "surfPropOthSdCoefBasementAvgFloor",
    "groundbasementpreprocessorupperwall": "surfPropOthSdCoefBasementUpperWall",
    "groundbasementpreprocessorlowerwall": "surfPropOthSdCoefBasementLowerWall",
}


def expand_objects(
    objects: IdfObjects, classes: ClassSchemas, install: EnergyPlusInstall
) -> tuple[IdfObjects, list[Note]]:
    """Return the model without any object that needs a preprocessor, and notes on the changes."""
    for class_name, *_ in objects:
        if class_name.startswith("Parametric:"):
            raise InputError(
                f"the model has a {class_name} object, so it describes several models. Run "
                "EnergyPlus's ParametricPreprocessor on it, and use one of the resulting IDFs."
            )
    expanded = [
        _link_ground_result(fields, classes)
        for fields in objects
        if not fields[0].startswith("GroundHeatTransfer:")
    ]
    has_results = _check_ground_results(expanded, classes)
    notes = []
    if len(expanded) < len(objects):
        notes.append(Note(ConversionCode.GROUND_HEAT_TRANSFER_REMOVED, has_results=has_results))
    if any(fields[0].startswith("HVACTemplate:") for fields in expanded):
        expanded = _run_expandobjects([_pad_template(f, classes) for f in expanded], install)
    return expanded, notes


def _pad_template(fields: list[str], classes: ClassSchemas) -> list[str]:
    """Write out an HVACTemplate's last, optional fields: ExpandObjects fails on some without."""
    class_name, *values = fields
    if not class_name.startswith("HVACTemplate:"):
        return fields
    return fields + [""] * (len(classes[class_name]["legacy_idd"]["fields"]) - len(values))


def _run_expandobjects(objects: IdfObjects, install: EnergyPlusInstall) -> IdfObjects:
    with tempfile.TemporaryDirectory(prefix="cosim-", dir=portable_temp_dir()) as folder_name:
        folder = Path(folder_name)
        (folder / "in.idf").write_text(
            format_idf_objects(objects, short_lines=True), encoding="utf-8"
        )
        shutil.copyfile(install.idd, folder / "Energy+.idd")
        expanded = parse_idf_objects(
            run_preprocessor("ExpandObjects", install, folder, "expanded.idf")
        )
    if errors := preprocessor_errors(expanded):
        raise InputError(f"the HVACTemplate objects can't be expanded. {' '.join(errors[:3])}")
    return expanded


def _boundary_condition_index(fields: list[str], classes: ClassSchemas) -> int | None:
    """Return the index of a surface's Outside Boundary Condition, or None if it has none.

    The next field is the Outside Boundary Condition Object.
    """
    field_names = classes[fields[0]]["legacy_idd"]["fields"]
    if "outside_boundary_condition" not in field_names:
        return None
    index = int(field_names.index("outside_boundary_condition")) + 1
    return index if index < len(fields) else None


def _link_ground_result(fields: list[str], classes: ClassSchemas) -> list[str]:
    """Point a surface at the result of the Slab or Basement program, as ExpandObjects does."""
    index = _boundary_condition_index(fields, classes)
    if index is None or fields[index].lower() not in _GROUND_RESULTS:
        return fields
    result_name = _GROUND_RESULTS[fields[index].lower()]
    return [*fields[:index], "OtherSideCoefficients", result_name, *fields[index + 2 :]]


def _check_ground_results(objects: IdfObjects, classes: ClassSchemas) -> bool:
    """Return whether any surface uses a Slab or Basement result. Raises if one is missing."""
    result_names = {name.lower() for name in _GROUND_RESULTS.values()}
    defined_names = {
        fields[0].lower()
        for class_name, *fields in objects
        if class_name == "SurfaceProperty:OtherSideCoefficients" and fields
    }
    uses_results = False
    for fields in objects:
        index = _boundary_condition_index(fields, classes)
        if index is None or fields[index].lower() != "othersidecoefficients":
            continue
        boundary_object = fields[index + 1].lower() if index + 1 < len(fields) else ""
        if boundary_object not in result_names:
            continue
        uses_results = True
        if boundary_object not in defined_names:
            program = "Slab" if "slab" in boundary_object else "Basement"
            raise InputError(
                f"the surface '{fields[1]}' takes its ground temperature from EnergyPlus's "
                f"{program} preprocessor, which roof-cosim can't run. Run the model once in "
                "EP-Launch with your weather, and use the expanded IDF (.expidf), which has the "
                "results. Or change the outside boundary condition of such surfaces: to Ground, "
                f"with Site:GroundTemperature:BuildingSurface, or use Site:GroundDomain:{program} "
                "or Foundation:Kiva."
            )
    return uses_results
