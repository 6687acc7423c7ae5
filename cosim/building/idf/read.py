"""A user's model in any format and version, as one IDF that the engine can run anywhere."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from cosim.building.idf.convert import convert
from cosim.building.idf.epjson import from_epjson
from cosim.building.idf.expand import errors_in, expand
from cosim.building.idf.macros import (
    Sources,
    expand_macros,
    gather,
    has_macros,
    without_stray_lines,
)
from cosim.building.idf.objects import Objects, from_text, to_text, without_comments
from cosim.building.idf.openstudio import from_osm, is_openstudio
from cosim.building.idf.referenced import bare_name, read_referenced, references
from cosim.building.idf.schemas import schema
from cosim.building.install import Install
from cosim.errors import InputError, suggest
from cosim.io import read_text

_MODELS_KEPT = 32


@dataclass(frozen=True)
class Bundle:
    text: str
    """The model in the engine's version, one object to a line, with nothing left to expand."""
    files: tuple[tuple[str, bytes], ...]
    """What `text` refers to, by bare names."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _EpJson:
    text: str


@dataclass(frozen=True, eq=False)
class _Model:
    """A model in the engine's version, whose files are yet to be read."""

    objects: Objects
    references: dict[tuple[int, int], str]
    notes: tuple[str, ...]


def read_bundle(path: Path, install: Install) -> Bundle:
    """Read a model and whatever it refers to, as they are now.

    The files are read on every call, as a time stamp can miss an edit. The slow steps are
    remembered by their content, so that unchanged files give the very same bundle.
    """
    text = read_text(path)
    try:
        model = _model(_source(text, path), install)
        names = dict.fromkeys(model.references.values())
        files = tuple((name, read_referenced(name, path, install)) for name in names)
        return _bundle(model, files, install)
    except InputError as error:
        raise refusal(path, error) from None


def refusal(path: Path, cause: InputError) -> InputError:
    """The cause with the model's name. A field that it quotes can be of any length."""
    return InputError(f"{path}: " + re.sub(r"(\S{300})\S+", r"\1...", str(cause)))


@lru_cache(maxsize=_MODELS_KEPT)
def _model(source: str | _EpJson | Sources, install: Install) -> _Model:
    objects, notes = _parse(source, install)
    if errors := errors_in(objects):
        raise InputError(
            f"it holds the errors of an earlier run. {' '.join(errors[:3])} "
            "Mend the model that it was made from."
        )
    objects, converted = convert(objects, install)
    classes = schema(install.version)["properties"]
    objects = _checked(objects, classes)
    return _Model(objects, references(objects, classes), (*notes, *converted))


@lru_cache(maxsize=_MODELS_KEPT)
def _bundle(
    model: _Model, files: tuple[tuple[str, tuple[str, bytes]], ...], install: Install
) -> Bundle:
    names = {written: bare_name(*file) for written, file in files}
    objects = [list(fields) for fields in model.objects]
    for (row, at), written in model.references.items():
        objects[row] += [""] * (at + 1 - len(objects[row]))
        objects[row][at] = names[written]
    classes = schema(install.version)["properties"]
    objects, notes = expand(objects, classes, install)
    contents = {names[written]: content for written, (_, content) in files}
    text = to_text(_checked(objects, classes))
    return Bundle(text, tuple(contents.items()), (*model.notes, *notes))


def _source(text: str, path: Path) -> str | _EpJson | Sources:
    """All the text that the model is made from."""
    suffix = path.suffix.lower()
    if text.lstrip().startswith(("{", "[")) or (suffix == ".epjson" and "{" in text):
        return _EpJson(text)
    if suffix == ".imf" or has_macros(text):
        return gather(text, path.parent)
    return text


def _parse(source: str | _EpJson | Sources, install: Install) -> tuple[Objects, list[str]]:
    if isinstance(source, Sources):
        return from_text(expand_macros(source, install)), []
    if isinstance(source, _EpJson):
        return from_epjson(source.text, install.version)
    if is_openstudio(without_comments(source)):
        text, notes = from_osm(source)
        return from_text(text), notes
    text, notes = without_stray_lines(source)
    return from_text(text), notes


def _checked(objects: Objects, classes: dict[str, Any]) -> Objects:
    """The objects with their classes spelt as in the schema, if the engine can read them all."""
    spelling = {kind.lower(): kind for kind in classes}
    checked = []
    for written, *fields in objects:
        if (kind := spelling.get(written.lower())) is None:
            raise InputError(
                f"EnergyPlus has no object '{written[:80]}'. {suggest(written[:80], classes)}"
            )
        layout = classes[kind]["legacy_idd"]
        most = len(fields) if "extensibles" in layout else len(layout["fields"])
        if any(fields[most:]):
            raise InputError(
                f"{kind} '{fields[0][:80]}' has more fields than EnergyPlus allows: {len(fields)}, "
                f"for at most {most}. Look for a missing semicolon, or a comma in a name or number."
            )
        checked.append([kind, *fields[:most]])
    return checked
