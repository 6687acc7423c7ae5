"""Run EnergyPlus's Transition programs, which come with a full install but not with a wheel."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from cosim.building.idf.objects import (
    IdfObjects,
    format_idf_objects,
    model_version,
    parse_idf_objects,
)
from cosim.building.idf.schemas import version_key
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError
from cosim.paths import portable_temp_dir

INSTALL_LOCATIONS = (
    ((Path("C:/"), "EnergyPlusV*"),)
    if os.name == "nt"
    else tuple((Path(parent), "EnergyPlus-*") for parent in ("/usr/local", "/opt", "/Applications"))
)
"""Where the installers put EnergyPlus: a parent folder, and a glob pattern for the install."""
TIMEOUT_S = 600

_PROGRAM_NAME = re.compile(r"Transition-V(\d+)-(\d+)-\d+-to-V(\d+)-(\d+)-\d+(\.exe)?")


class _TransitionProgram(NamedTuple):
    path: Path
    source_version: str
    target_version: str


def run_transition_programs(
    objects: IdfObjects, install: EnergyPlusInstall
) -> tuple[IdfObjects, list[Note]]:
    """Bring a model as close to the install's version as the programs on this machine can.

    A program that fails ends the chain with a note. It raises no error, as our rules may take over.
    """
    programs = _find_programs(install)
    converted, failures = objects, []
    while program := programs.get(model_version(converted) or ""):
        try:
            output = _run_program(program, converted)
        except (OSError, subprocess.SubprocessError, InputError) as error:
            failures.append(_failure_note(program.path, error))
            break
        if model_version(output) != program.target_version:
            failures.append(
                Note(
                    ConversionCode.TRANSITION_PROGRAM_WROTE_NO_MODEL,
                    program=program.path,
                    version=program.target_version,
                )
            )
            break
        converted = output
    if converted is objects:
        return objects, failures
    return converted, [
        *_dropped_object_warnings(objects, converted),
        *_program_warnings(objects, converted),
        *failures,
    ]


def _find_programs(install: EnergyPlusInstall) -> dict[str, _TransitionProgram]:
    """Return the programs that lead towards the install's version, by the version they read."""
    other_installs = sorted(
        folder for parent, pattern in INSTALL_LOCATIONS for folder in parent.glob(pattern)
    )
    programs = {}
    # The engine's own programs come last, so that they replace those of other installs.
    for folder in [*other_installs, install.folder]:
        for path in folder.glob("PreProcess/IDFVersionUpdater/Transition-V*"):
            if match := _PROGRAM_NAME.fullmatch(path.name):
                source, target = f"{match[1]}.{match[2]}", f"{match[3]}.{match[4]}"
                if version_key(source) < version_key(target) <= version_key(install.version):
                    programs[source] = _TransitionProgram(path, source, target)
    return programs


def _run_program(program: _TransitionProgram, objects: IdfObjects) -> IdfObjects:
    """Run a copy of the program, because it reads and writes files in its own folder."""
    source = program.source_version.replace(".", "-")
    target = program.target_version.replace(".", "-")
    needed_files = (
        program.path.name,
        *(f"V{source}-*.idd", f"V{target}-*.idd", f"Report Variables {source}-*", "*Renames.txt"),
        *("*.dll", "*.dylib", "*.so*"),
    )
    with TemporaryDirectory(
        prefix="cosim-", dir=portable_temp_dir(), ignore_cleanup_errors=True
    ) as folder_name:
        folder = Path(folder_name)
        for pattern in needed_files:
            for path in program.path.parent.glob(pattern):
                shutil.copy(path, folder)
        text = format_idf_objects(objects, short_lines=True)
        (folder / "in.idf").write_text(text, encoding="utf-8", errors="surrogateescape")
        subprocess.run(
            [folder / program.path.name, "in.idf"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_S,
            check=True,
        )
        output = folder / "in.idfnew" if (folder / "in.idfnew").exists() else folder / "in.idf"
        return parse_idf_objects(output.read_text(encoding="utf-8", errors="surrogateescape"))


def _failure_note(program: Path, error: Exception) -> Note:
    if isinstance(error, subprocess.TimeoutExpired):
        return Note(
            ConversionCode.TRANSITION_PROGRAM_TIMED_OUT, program=program, timeout_s=TIMEOUT_S
        )
    if isinstance(error, subprocess.CalledProcessError):
        return Note(
            ConversionCode.TRANSITION_PROGRAM_EXIT_STATUS, program=program, status=error.returncode
        )
    reason = str(error).rstrip(".")
    return Note(ConversionCode.TRANSITION_PROGRAM_FAILED, program=program, reason=reason)


def _dropped_object_warnings(before: IdfObjects, after: IdfObjects) -> list[Note]:
    """Warn of the objects of which neither the class nor the name is left."""
    remaining_classes = {class_name.lower() for class_name, *_ in after}
    # If an object was replaced, the name of its replacement at least starts with its own.
    remaining_names = "".join(f"\n{fields[1].lower()}" for fields in after if len(fields) > 1)
    dropped: dict[str, list[str]] = {}
    for class_name, *fields in before:
        if not fields or class_name.lower() in remaining_classes:
            continue
        if f"\n{fields[0].lower()}" not in remaining_names:
            dropped.setdefault(class_name, []).append(fields[0])
    return [
        Note(ConversionCode.TRANSITION_DROPPED_OBJECTS, class_name=class_name, names=names)
        for class_name, names in dropped.items()
    ]


def _program_warnings(before: IdfObjects, after: IdfObjects) -> list[Note]:
    """Pass on the Output:PreprocessorMessage objects that the programs added to the model."""
    messages = dict.fromkeys(
        " ".join(fields[3:]).rstrip(". ")
        for fields in after
        if fields[0].lower() == "output:preprocessormessage" and fields not in before
    )
    return [Note(ConversionCode.TRANSITION_PROGRAM_WARNING, message=text) for text in messages]
