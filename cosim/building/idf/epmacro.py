"""Expand a model's macros (##include, ##def, ##if and so on) with EnergyPlus's EPMacro.

EPMacro opens only exact paths, in the system's encoding. So every file that might be included is
located here, and is handed to EPMacro under a generated ASCII name. EPMacro still evaluates the
conditions, and so decides which of the files are included.
"""

import re
import tempfile
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from cosim.building.idf.data_files import locate_file
from cosim.building.idf.objects import strip_comments
from cosim.building.idf.preprocessors import run_preprocessor
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError
from cosim.io import read_text
from cosim.paths import portable_temp_dir

_COMMANDS = (
    "include", "includesilent", "fileprefix", "def", "def1", "enddef", "set1", "if", "ifdef",
    "ifndef", "elseif", "else", "endif", "nosilent", "list", "nolist", "show", "noshow",
    "showdetail", "noshowdetail", "expandcomment", "noexpandcomment", "traceback", "notraceback",
    "write", "nowrite", "symboltable", "clear", "reserve",
)  # fmt: skip
_COMMAND = re.compile(r"^[ \t]*##(\w+)", re.MULTILINE)
_FILE_COMMAND = re.compile(
    r"^[ \t]*##(include|includesilent|fileprefix)\b(.*)", re.IGNORECASE | re.MULTILINE
)
# Only the lines between objects match, because inside an object a name may start with "##".
_HASH_COMMENTS = re.compile(r"(?:\A|(?<=;))(?:\s*##.*)+")
_EPMACRO_ERROR = re.compile(
    r"Output:PreprocessorMessage, EPMacro, (?:Severe|Fatal),\s*"
    r"(?:at approximately input line number=(-?\d+).*\n)?\s*(.*?)[,;]\n(?:\s*symbol=(.*),\n)?"
)
# This is appended to the model. If the output lacks it, EPMacro stopped early.
_END_MARKER = "CosimEndOfModel"
# At a longer line EPMacro may stop reading without an error message.
_MAX_LINE_BYTES = 490
_WRAP_WIDTH = 100


@dataclass(frozen=True)
class MacroInput:
    """The content of every file that EPMacro may read for one model."""

    files: tuple[tuple[str, str], ...]
    """The generated name and the text of each file, starting with the model."""
    include_errors: tuple[tuple[str, str], ...]
    """The generated name of each included file, and the error to give if EPMacro can't open it."""


class _Include(NamedTuple):
    written_path: str
    including_folder: Path
    """The folder of the file that has the ##include command."""


@lru_cache(maxsize=32)
def has_macros(text: str) -> bool:
    """Return whether IDF text has an EPMacro command or expression outside its comments."""
    if "#" not in text:
        return False
    text = strip_comments(text)
    commands = {word.lower() for word in _COMMAND.findall(text)}
    return not commands.isdisjoint(_COMMANDS) or "#eval[" in text.lower()


def strip_hash_comments(text: str) -> tuple[str, list[Note]]:
    """Remove the comments from a model without macros, including lines that start with "##".

    Raises `InputError` if such a line looks like a misspelt macro command.
    """
    text = strip_comments(text)
    lines = [line.strip() for block in _HASH_COMMENTS.findall(text) for line in block.split("\n")]
    for word in _COMMAND.findall("\n".join(lines)):
        if similar := get_close_matches(word.lower(), _COMMANDS, n=1, cutoff=0.8):
            raise InputError(f"'##{word}' is not a macro command. Did you mean '##{similar[0]}'?")
    text = _HASH_COMMENTS.sub("", text)
    lines_with_text = [line for line in lines if line.strip("# \t")]
    if not lines_with_text:
        return text, []
    return text, [Note(ConversionCode.HASH_LINES_READ_AS_COMMENTS, line=lines_with_text[0][:60])]


def collect_macro_input(text: str, model_folder: Path) -> MacroInput:
    """Read each file that the model might include, under each ##fileprefix that it might set."""
    generated_prefixes = {"": ""}
    generated_names: dict[_Include, str] = {}

    def use_generated_names(file_text: str, folder: Path) -> str:
        def rewrite_command(match: re.Match[str]) -> str:
            path = match[2].strip().strip('"')
            if match[1].lower() == "fileprefix":
                new_prefix = f"prefix{len(generated_prefixes)}-"
                return f"##fileprefix {generated_prefixes.setdefault(path, new_prefix)}"
            new_name = f"part{len(generated_names)}.imf"
            return f"##include {generated_names.setdefault(_Include(path, folder), new_name)}"

        return _FILE_COMMAND.sub(rewrite_command, _format_for_epmacro(file_text))

    files = {"in.imf": f"{use_generated_names(text, model_folder)}##write\n{_END_MARKER};\n"}
    errors: dict[str, str] = {}
    tried: set[tuple[str, _Include]] = set()
    # An included file can add prefixes and includes, so repeat until no combination is new.
    while pending := [p for p in product(generated_prefixes, generated_names) if p not in tried]:
        tried.update(pending)
        for prefix, include in pending:
            name, written_path = generated_names[include], include.written_path
            errors.setdefault(
                name,
                f"the model includes '{written_path}', which isn't there. Put it beside the "
                "model. A file's name must be written out, not made by a macro.",
            )
            source = _locate_include(prefix, written_path, [model_folder, include.including_folder])
            if source is None:
                continue
            try:
                included_text = use_generated_names(read_text(source), source.resolve().parent)
            except InputError as error:
                # An unreadable file matters only if EPMacro reaches its ##include.
                errors[name] = f"the model includes '{written_path}': {error}"
            else:
                files[generated_prefixes[prefix] + name] = included_text
    return MacroInput(tuple(files.items()), tuple(errors.items()))


def expand_macros(macro_input: MacroInput, install: EnergyPlusInstall) -> str:
    """Run EPMacro, and return the IDF text that it writes."""
    with tempfile.TemporaryDirectory(prefix="cosim-", dir=portable_temp_dir()) as folder:
        for name, text in macro_input.files:
            Path(folder, name).write_text(text, encoding="utf-8")
        output = run_preprocessor("EPMacro", install, Path(folder), "out.idf")
    if error := _EPMACRO_ERROR.search(output):
        raise InputError(_explain_error(error, dict(macro_input.include_errors)))
    idf_text, end_marker, _ = output.rpartition(_END_MARKER)
    if not end_marker:
        raise InputError(
            "EPMacro stopped before the end of the model. Close each ##if with ##endif, "
            "and each ##def with ##enddef."
        )
    return idf_text


def _explain_error(error: re.Match[str], include_errors: dict[str, str]) -> str:
    line_number, message, symbol = error.groups("")
    if symbol in include_errors:
        if "recursive" in message:
            return "an included file ends up including itself. Remove that ##include."
        return include_errors[symbol]
    location = f" at '{symbol}'" if symbol else ""
    if line_number.isdigit():
        location += f", near line {line_number} of the model or of an included file"
    return f"the macros can't be expanded. EPMacro says '{message}'{location}. Correct that macro."


def _locate_include(prefix: str, written_path: str, folders: list[Path]) -> Path | None:
    if not prefix:
        return locate_file(written_path, folders)
    # EPMacro adds no path separator, so a prefix may also be the start of a file's name.
    joined = locate_file(prefix + written_path, folders)
    return joined or locate_file(f"{prefix}/{written_path}", folders)


@lru_cache(maxsize=256)
def _format_for_epmacro(text: str) -> str:
    """Remove comments and divider lines of "#", and wrap the lines that are too long."""
    lines = []
    for line_number, raw_line in enumerate(strip_comments(text).split("\n"), 1):
        line = raw_line.strip() if raw_line.strip("# \t") else ""
        pieces = [line] if len(line) <= _WRAP_WIDTH or line.startswith("##") else _wrap_line(line)
        if any(len(piece.encode()) > _MAX_LINE_BYTES for piece in pieces):
            raise InputError(f"line {line_number} is too long for EPMacro. Split it.")
        lines += pieces
    return "\n".join(lines) + "\n"


def _wrap_line(line: str) -> list[str]:
    """Break a line between fields, but not inside the brackets of a macro's arguments."""
    pieces, start, bracket_depth = [], 0, 0
    for end, character in enumerate(line, 1):
        if character == "[":
            bracket_depth += 1
        elif character == "]":
            bracket_depth -= 1
        elif character in ",;" and bracket_depth <= 0 and end - start > _WRAP_WIDTH:
            pieces.append(line[start:end])
            start = end
    return [*pieces, line[start:]]
