"""Parse TOML within size limits, and explain its syntax errors."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from cosim.errors import InputError, shorten

MAX_BYTES = 2_000_000
MAX_DEPTH = 20
MAX_DIGITS = 100
MAX_TEXT = 4_096
MAX_ENTRIES = 20_000

_TOO_DEEP = f"lists and tables are nested deeper than the limit of {MAX_DEPTH}"
_TOO_LONG = f"a number has more digits than the limit of {MAX_DIGITS}"
# tomllib's time and memory grow with the square of a dotted key's length.
_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_PART}[ \t]*+\.[ \t]*+){{{MAX_DEPTH}}}", re.M)
# A pattern in a faulty line, and the hint for it. The first match counts.
_HINTS = (
    (r"\\", "Write a Windows path in 'single quotes', or with forward slashes."),
    (r"=\s*\d\d?[-/.]\d\d?[-/.]?\s*$", 'Write a day in quotes, month first, as in "07-21".'),
    (
        r"=\s*-?[1-9]\d{0,2}([,' ]\d{3})+\b",
        "Write numbers with no thousands mark, and decimals with a point.",
    ),
    (r"=\s*-?\d+,\d+", "Write decimals with a point, not a comma."),
    (r"\b\d+,0\d|\d\s*;\s*\d", "Write decimals with a point, not a comma, as in [0.05, 0.1]."),
    (r"[=\[,]\s*-?(\.\d|0\d|\d+\.(?!\d))", "Write numbers like 0.5, 5 or 5.0."),
    (r"=\s*[€$£]?\s*-?[\d.]+\s*[%°€$£a-zA-Z]|=\s*[€$£]", "Write the number without its unit."),
    (r"(?i)=\s*(true|false|yes|no)\s*$", "Write true or false, in small letters."),
)


def parse(text: str) -> dict[str, Any]:
    """The text's tables. Raises TOMLDecodeError if it isn't TOML, and InputError past a limit."""
    check_size(len(text))
    if _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        tables = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python's own limit on an integer
        raise InputError(_TOO_LONG) from None
    check_limits(tables)
    return tables


def check_size(size: int) -> None:
    """Refuse a scenario file of this size [bytes], if that passes the limit."""
    if size > MAX_BYTES:
        raise InputError(f"it is larger than a scenario's limit of {MAX_BYTES // 10**6} MB")


def check_limits(value: object, depth: int = 0) -> None:
    """Refuse a value that is too long or, starting from `depth`, nested too deeply."""
    if depth > MAX_DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(value, int) and abs(value) >= 10**MAX_DIGITS:
        raise InputError(_TOO_LONG)
    if isinstance(value, str) and len(value) > MAX_TEXT:
        raise InputError(f"'{shorten(value)}' is longer than the limit of {MAX_TEXT:,} characters")
    if isinstance(value, Mapping | list | tuple | range):
        items = [*value, *value.values()] if isinstance(value, Mapping) else value
        most = 2 * MAX_ENTRIES if isinstance(value, Mapping) else MAX_ENTRIES
        if items[most:]:  # `len` would overflow for a huge range
            raise InputError(f"a list or table passes the limit of {MAX_ENTRIES:,} entries")
        for item in items:
            check_limits(item, depth + 1)


def explain(error: tomllib.TOMLDecodeError, text: str) -> str:
    """The parser's message, the faulty line of `text`, and a hint on how to write it."""
    place = re.search(r"at line (\d+), column \d+\)$", str(error))
    line = (text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]).strip()
    shown = shorten(line, 120)
    if str(error).startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        hint = "It is there twice. Keep one."
    else:
        general = 'A line is [table], key = number or key = "text", with straight quotes.'
        code = shown.partition(" #")[0]
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, code)), general)
    return f"not valid TOML: {shorten(str(error), 200)}. The line is: {shown}\n{hint}"
