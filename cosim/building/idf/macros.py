"""Expand a model's macros with EnergyPlus's EPMacro.

EPMacro opens only exact paths in the system's encoding. So every file that might be included is
found here, and is given to it under a plain name. EPMacro still decides which of them count.
"""

import re
import tempfile
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import product
from pathlib import Path

from cosim.building.idf.expand import run_program
from cosim.building.idf.objects import without_comments
from cosim.building.idf.referenced import locate
from cosim.building.install import Install
from cosim.errors import InputError
from cosim.io import read_text
from cosim.paths import plain_temp_dir

_COMMANDS = (
    "include includesilent fileprefix def def1 enddef set1 if ifdef ifndef elseif else endif "
    "nosilent list nolist show noshow showdetail noshowdetail expandcomment noexpandcomment "
    "traceback notraceback write nowrite symboltable clear reserve"
)
_COMMAND = re.compile(r"^[ \t]*##(\w+)", re.MULTILINE)
_STRAY = re.compile(r"(?:\A|(?<=;))(?:\s*##.*)+")  # between objects: a name may start with "##"
_NAMES_FILE = re.compile(r"^[ \t]*##(include|includesilent|fileprefix)\b(.*)", re.I | re.MULTILINE)
_ERROR = re.compile(
    r"Output:PreprocessorMessage, EPMacro, (?:Severe|Fatal),\s*"
    r"(?:at approximately input line number=(-?\d+).*\n)?\s*(.*?)[,;]\n(?:\s*symbol=(.*),\n)?"
)
_END = "CosimEndOfModel"
_MAX_LINE = 490  # bytes. At a longer line EPMacro may stop reading, and say nothing.
_WRAP = 100


@dataclass(frozen=True)
class Sources:
    """All that EPMacro reads."""

    files: tuple[tuple[str, str], ...]
    """Plain names and their text, the model first."""
    includes: tuple[tuple[str, str], ...]
    """The plain name of each include, and what to say if EPMacro asks for it in vain."""


@lru_cache(maxsize=32)
def has_macros(text: str) -> bool:
    if "#" not in text:
        return False
    text = without_comments(text)
    commands = {word.lower() for word in _COMMAND.findall(text)}
    return not commands.isdisjoint(_COMMANDS.split()) or "#eval[" in text.lower()


def without_stray_lines(text: str) -> tuple[str, list[str]]:
    """Drop the "##" lines that a model with no macros has for comments, with a note."""
    text = without_comments(text)
    stray = [line.strip() for run in _STRAY.findall(text) for line in run.split("\n")]
    for word in _COMMAND.findall("\n".join(stray)):
        if near := get_close_matches(word.lower(), _COMMANDS.split(), n=1, cutoff=0.8):
            raise InputError(f"'##{word}' is not a macro command. Did you mean '##{near[0]}'?")
    text = _STRAY.sub("", text)
    if worded := next((line for line in stray if line.strip("# \t")), None):
        return text, [f"Lines such as '{worded[:60]}' are not macros, and are read as comments."]
    return text, []


def gather(text: str, folder: Path) -> Sources:
    """The model and each file that it might include, under each prefix that it might set."""
    prefixes = {"": ""}
    includes: dict[tuple[str, Path], str] = {}

    def rename(text: str, home: Path) -> str:
        def plain(match: re.Match[str]) -> str:
            written = match[2].strip().strip('"')
            if match[1].lower() == "fileprefix":
                return f"##fileprefix {prefixes.setdefault(written, f'prefix{len(prefixes)}-')}"
            return f"##include {includes.setdefault((written, home), f'part{len(includes)}.imf')}"

        return _NAMES_FILE.sub(plain, _readable(text))

    files = {"in.imf": f"{rename(text, folder)}##write\n{_END};\n"}
    faults: dict[str, str] = {}
    tried: set[tuple[str, tuple[str, Path]]] = set()
    while waiting := [pair for pair in product(prefixes, includes) if pair not in tried]:
        tried.update(waiting)
        for prefix, (written, home) in waiting:
            name = includes[written, home]
            faults.setdefault(
                name,
                f"it includes '{written}', which isn't there. Put it beside the model. "
                "A file's name must be written out, not made by a macro.",
            )
            if source := _find(prefix, written, [folder, home]):
                try:
                    files[prefixes[prefix] + name] = rename(
                        read_text(source), source.resolve().parent
                    )
                except InputError as error:  # it matters only if EPMacro gets as far as this file
                    faults[name] = f"it includes '{written}': {error}"
    return Sources(tuple(files.items()), tuple(faults.items()))


def expand_macros(sources: Sources, install: Install) -> str:
    """The IDF text that the macros stand for."""
    with tempfile.TemporaryDirectory(prefix="cosim-", dir=plain_temp_dir()) as name:
        for file, text in sources.files:
            Path(name, file).write_text(text, encoding="utf-8")
        text = run_program("EPMacro", install, Path(name), "out.idf")
    if error := _ERROR.search(text):
        raise InputError(_explain(error, dict(sources.includes)))
    model, end, _ = text.rpartition(_END)
    if not end:
        raise InputError(
            "EPMacro stopped before its end. Close each ##if with ##endif, "
            "and each ##def with ##enddef."
        )
    return model


def _explain(error: re.Match[str], includes: dict[str, str]) -> str:
    line, words, symbol = error.groups("")
    if symbol in includes:
        if "recursive" in words:
            return "a file that it includes ends up including itself. Remove that ##include."
        return includes[symbol]
    at = f" at '{symbol}'" if symbol else ""
    near = f", near line {line} of the model or of an included file" if line.isdigit() else ""
    return f"its macros can't be expanded. EPMacro says '{words}'{at}{near}. Mend that macro."


def _find(prefix: str, written: str, folders: list[Path]) -> Path | None:
    if not prefix:
        return locate(written, folders)
    # EPMacro adds no separator, so a prefix may also be the start of a file's name.
    return locate(prefix + written, folders) or locate(f"{prefix}/{written}", folders)


@lru_cache(maxsize=256)
def _readable(text: str) -> str:
    """The text with no comments or rules of "#", and in lines short enough for EPMacro."""
    lines = []
    for number, whole in enumerate(without_comments(text).split("\n"), 1):
        line = whole.strip() if whole.strip("# \t") else ""
        pieces = [line] if len(line) <= _WRAP or line.startswith("##") else _wrap(line)
        if any(len(piece.encode()) > _MAX_LINE for piece in pieces):
            raise InputError(f"line {number} is too long for EPMacro. Split it.")
        lines += pieces
    return "\n".join(lines) + "\n"


def _wrap(line: str) -> list[str]:
    """Break a line between fields, but not among a macro's arguments."""
    pieces, start, depth = [], 0, 0
    for at, character in enumerate(line, 1):
        depth += (character == "[") - (character == "]")
        if character in ",;" and depth <= 0 and at - start > _WRAP:
            pieces.append(line[start:at])
            start = at
    return [*pieces, line[start:]]
