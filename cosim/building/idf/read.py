"""Read a user's model (IDF, IMF, epJSON or OSM, of any version) into one self-contained IDF."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from cosim.building.idf.convert import convert_to_engine_version
from cosim.building.idf.data_files import (
    DataFile,
    FileReference,
    find_file_references,
    read_data_file,
)
from cosim.building.idf.epjson import parse_epjson
from cosim.building.idf.epmacro import (
    MacroInput,
    collect_macro_input,
    expand_macros,
    has_macros,
    strip_hash_comments,
)
from cosim.building.idf.expand_objects import expand_objects
from cosim.building.idf.objects import (
    IdfObjects,
    format_idf_objects,
    parse_idf_objects,
    strip_comments,
)
from cosim.building.idf.openstudio import is_openstudio_model, translate_osm
from cosim.building.idf.preprocessors import preprocessor_errors
from cosim.building.idf.schemas import ClassSchemas, load_schema
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics import Note
from cosim.errors import InputError, suggest
from cosim.io import read_text

_CACHED_MODELS = 32


@dataclass(frozen=True)
class ModelBundle:
    """A model with its data files, which EnergyPlus can run in any folder on any machine."""

    text: str
    """The IDF in the engine's version, one object to a line, with no macro or HVACTemplate."""
    files: tuple[tuple[str, bytes], ...]
    """The name and the content of each data file that `text` refers to."""
    notes: tuple[Note, ...]
    """What was converted, changed or left out."""


@dataclass(frozen=True)
class _EpJsonText:
    text: str


_ModelSource: TypeAlias = str | _EpJsonText | MacroInput
"""All the text that a model is made from: an IDF or OSM, an epJSON, or an IMF with its includes."""


@dataclass(frozen=True)
class _ConvertedModel:
    """A model in the engine's version, before its data files are read and ExpandObjects is run."""

    objects: tuple[tuple[str, ...], ...]
    file_references: tuple[FileReference, ...]
    notes: tuple[Note, ...]


def read_model_bundle(path: Path, install: EnergyPlusInstall) -> ModelBundle:
    """Read a model with the files that it includes or refers to, and convert it for `install`.

    All the files are read on every call, because a time stamp can miss an edit. The slow steps are
    cached by the files' content, so unchanged files give the same bundle.
    """
    text = read_text(path)
    try:
        source = _collect_source(text, path)
        references = _convert_source(source, install).file_references
        written_paths = dict.fromkeys(reference.written_path for reference in references)
        data_files = tuple(read_data_file(written, path, install) for written in written_paths)
        return _build_bundle(source, data_files, install)
    except InputError as error:
        raise error_with_model_path(path, error) from None


def error_with_model_path(path: Path, cause: InputError) -> InputError:
    """Put the model's path before an error's message, and shorten very long fields quoted in it."""
    return InputError(f"{path}: " + re.sub(r"(\S{300})\S+", r"\1...", str(cause)))


def _collect_source(text: str, path: Path) -> _ModelSource:
    suffix = path.suffix.lower()
    if text.lstrip().startswith(("{", "[")) or (suffix == ".epjson" and "{" in text):
        return _EpJsonText(text)
    if suffix == ".imf" or has_macros(text):
        return collect_macro_input(text, path.parent)
    return text


@lru_cache(maxsize=_CACHED_MODELS)
def _convert_source(source: _ModelSource, install: EnergyPlusInstall) -> _ConvertedModel:
    objects, parsing_notes = _parse_source(source, install)
    if errors := preprocessor_errors(objects):
        raise InputError(
            f"the model holds the errors of an earlier run. {' '.join(errors[:3])} "
            "Correct the model that it was made from."
        )
    objects, conversion_notes = convert_to_engine_version(objects, install)
    classes = load_schema(install.version)["properties"]
    objects = _normalize_objects(objects, classes)
    return _ConvertedModel(
        objects=tuple(map(tuple, objects)),
        file_references=find_file_references(objects, classes),
        notes=(*parsing_notes, *conversion_notes),
    )


@lru_cache(maxsize=_CACHED_MODELS)
def _build_bundle(
    source: _ModelSource, data_files: tuple[DataFile, ...], install: EnergyPlusInstall
) -> ModelBundle:
    model = _convert_source(source, install)
    bundled_names = {file.written_path: file.bundled_name() for file in data_files}
    objects = [list(fields) for fields in model.objects]
    for object_index, field_index, written_path in model.file_references:
        fields = objects[object_index]
        fields += [""] * (field_index + 1 - len(fields))  # A default file name is not written out.
        fields[field_index] = bundled_names[written_path]
    classes = load_schema(install.version)["properties"]
    objects, expansion_notes = expand_objects(objects, classes, install)
    contents = {bundled_names[file.written_path]: file.content for file in data_files}
    return ModelBundle(
        text=format_idf_objects(_normalize_objects(objects, classes)),
        files=tuple(contents.items()),
        notes=(*model.notes, *expansion_notes),
    )


def _parse_source(
    source: _ModelSource, install: EnergyPlusInstall
) -> tuple[IdfObjects, list[Note]]:
    if isinstance(source, MacroInput):
        return parse_idf_objects(expand_macros(source, install)), []
    if isinstance(source, _EpJsonText):
        return parse_epjson(source.text, install.version)
    if is_openstudio_model(strip_comments(source)):
        text, notes = translate_osm(source)
    else:
        text, notes = strip_hash_comments(source)
    return parse_idf_objects(text), notes


def _normalize_objects(objects: IdfObjects, classes: ClassSchemas) -> IdfObjects:
    """Spell the class names as the IDD does, and cut off blank fields beyond a class's last.

    Raises `InputError` for an unknown class, or for a value beyond the last field.
    """
    idd_spelling = {class_name.lower(): class_name for class_name in classes}
    normalized = []
    for written_class, *fields in objects:
        class_name = idd_spelling.get(written_class.lower())
        if class_name is None:
            unknown = written_class[:80]
            raise InputError(f"EnergyPlus has no class '{unknown}'. {suggest(unknown, classes)}")
        idd = classes[class_name]["legacy_idd"]
        max_fields = len(fields) if "extensibles" in idd else len(idd["fields"])
        if any(fields[max_fields:]):
            raise InputError(
                f"{class_name} '{fields[0][:80]}' has more fields than EnergyPlus allows: "
                f"{len(fields)}, for at most {max_fields}. Look for a missing semicolon, or a "
                "comma in a name or number."
            )
        normalized.append([class_name, *fields[:max_fields]])
    return normalized
