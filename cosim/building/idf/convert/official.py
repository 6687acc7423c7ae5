"""Run EnergyPlus's own Transition programs, which only a full install has."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from cosim.building.idf.objects import Objects, from_text, to_text, version_of
from cosim.building.idf.schemas import version_key
from cosim.building.install import Install
from cosim.errors import InputError
from cosim.notes import Caveat
from cosim.paths import plain_temp_dir

PLACES = (
    [(Path("C:/"), "EnergyPlusV*")]
    if os.name == "nt"
    else [(Path(place), "EnergyPlus-*") for place in ("/usr/local", "/opt", "/Applications")]
)
"""Where the installers put EnergyPlus."""
TIMEOUT_S = 600

_PROGRAM = re.compile(r"Transition-V((\d+)-(\d+)-\d+)-to-V((\d+)-(\d+)-\d+)(\.exe)?")


def transition(objects: Objects, install: Install) -> tuple[Objects, list[str]]:
    """The model as near to the install's version as the programs on this machine take it."""
    programs, original = _programs(install), objects
    notes: list[str] = []
    while step := programs.get(version_of(objects) or ""):
        program, version = step
        try:
            objects = _run(program, objects, version)
        except (OSError, subprocess.SubprocessError, InputError) as error:
            notes.append(f"{program} failed, and was not used: {_reason(error)}")
            break
    return objects, notes if objects is original else _changes(original, objects) + notes


def _programs(install: Install) -> dict[str, tuple[Path, str]]:
    """For each version, the program that takes it further, and the version that it writes."""
    others = sorted(folder for place, pattern in PLACES for folder in place.glob(pattern))
    programs = {}
    for folder in [*others, install.folder]:  # the engine's own have the last word
        for path in folder.glob("PreProcess/IDFVersionUpdater/Transition-V*"):
            if match := _PROGRAM.fullmatch(path.name):
                old, new = f"{match[2]}.{match[3]}", f"{match[5]}.{match[6]}"
                if version_key(old) < version_key(new) <= version_key(install.version):
                    programs[old] = path, new
    return programs


def _run(program: Path, objects: Objects, version: str) -> Objects:
    """Run a copy, because the programs read and write beside themselves."""
    old, new = re.findall(r"V(\d+-\d+)-", program.name)
    needs = f"V{old}-*.idd", f"V{new}-*.idd", f"Report Variables {old}-*", "*Renames.txt"
    with TemporaryDirectory(
        prefix="cosim-", dir=plain_temp_dir(), ignore_cleanup_errors=True
    ) as name:
        folder = Path(name)
        for pattern in (program.name, *needs, "*.dll", "*.dylib", "*.so*"):
            for path in program.parent.glob(pattern):
                shutil.copy(path, folder)
        text = to_text(objects, short_lines=True)
        (folder / "in.idf").write_text(text, encoding="utf-8", errors="surrogateescape")
        subprocess.run(
            [folder / program.name, "in.idf"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_S,
            check=True,
        )
        written = folder / "in.idfnew" if (folder / "in.idfnew").exists() else folder / "in.idf"
        converted = from_text(written.read_text(encoding="utf-8", errors="surrogateescape"))
    if version_of(converted) != version:
        raise InputError(f"it wrote no model for {version}.")
    return converted


def _reason(error: Exception) -> str:
    if isinstance(error, subprocess.TimeoutExpired):
        return f"it took more than {TIMEOUT_S} s."
    if isinstance(error, subprocess.CalledProcessError):
        return f"it stopped with status {error.returncode}."
    return str(error).rstrip(".") + "."


def _changes(before: Objects, after: Objects) -> list[str]:
    """Notes on the objects that are gone, and the warnings that the programs left in the model."""
    kinds = {kind.lower() for kind, *_ in after}
    # A replaced object's name lives on, at least as the start of another's.
    names = "".join(f"\n{fields[1].lower()}" for fields in after if len(fields) > 1)
    gone: dict[str, list[str]] = {}
    for kind, *fields in before:
        if fields and kind.lower() not in kinds and f"\n{fields[0].lower()}" not in names:
            gone.setdefault(kind, []).append(f"'{fields[0]}'")
    return [
        *(
            Caveat(f"The conversion dropped {kind} {', '.join(lost)}.")
            for kind, lost in gone.items()
        ),
        *dict.fromkeys(
            Caveat(f"The Transition programs warn: {' '.join(fields[3:]).rstrip('. ')}.")
            for fields in after
            if fields[0].lower() == "output:preprocessormessage" and fields not in before
        ),
    ]
