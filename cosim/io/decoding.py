"""Decode a file's bytes to text, whatever its encoding and line endings."""

import codecs
import re
from pathlib import Path

from cosim.errors import InputError, suggest

MAX_BYTES = 250_000_000
"""The size limit of a table: enough for a year of one-minute rows with sixty columns."""
MAX_TEXT_BYTES = 100_000_000
"""The size limit of any other file, and of an unpacked workbook or archive."""

# UTF-32 comes first, because its little-endian byte-order mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Which bytes in each four are zero when ASCII text is saved in a wide encoding.
_ZERO_BYTES = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096
_CONTEXT_BYTES = 2_000_000  # bytes on each side of the first that isn't UTF-8
_LEGACY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}


def read_text(path: Path) -> str:
    """The text of a file, with no byte-order mark and with "\\n" line ends."""
    return decode(read_bytes(path), path)


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file. Raises `InputError` if it is unreadable, or over `limit` bytes."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if not path.exists():
            neighbours = path.parent.glob(f"*{path.suffix}") if path.suffix[1:].isalnum() else ()
            names = sorted(file.name for file in neighbours)
            hint = suggest(path.name, names) if names else "Check the path."
            raise InputError(f"{path}: there is no such file. {hint}")
        if path.stat().st_size <= limit:
            with path.open("rb") as file:
                data = file.read(limit + 1)  # a pipe has no size to ask for
            if len(data) <= limit:
                return data
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror}.") from error
    raise InputError(
        f"{path} is larger than the limit of {limit // 10**6} MB. Keep only the part that you need."
    )


def decode(data: bytes, path: Path) -> str:
    """Like `read_text`, for bytes already read. `path` is for messages."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = encoding or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path} starts as {encoding.upper()} text but is damaged at byte {error.start}. "
                "Save it again as UTF-8."
            ) from error
        around = data[max(error.start - _CONTEXT_BYTES, 0) : error.start + _CONTEXT_BYTES]
        if _is_patched_utf8(around):
            text = data.decode("utf-8", "surrogateescape").translate(_LEGACY_BYTES)
        else:
            text = data.decode(_code_page(around), errors="replace")
    head = text[:_SAMPLE]
    if _CONTROL.search(head) or (head.count("\0") > 0.9 * len(head)):
        raise InputError(f"{path} is not a text file. Unpack it, or save it as plain text.")
    # Loggers pad with NULs, DOS programs end with Ctrl-Z, and web pages have no-break spaces.
    text = text.lstrip("\ufeff").replace("\0", "").rstrip("\x1a").replace("\xa0", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 without a byte-order mark, from the positions of zero bytes."""
    # The high byte is 3 for Greek letters, and 0 for Latin ones.
    lanes = [data[lane:_SAMPLE:4] for lane in range(4)]
    zeros = tuple(2 * (lane.count(0) + lane.count(3)) > len(lane) for lane in lanes)
    return next((name for pattern, name in _ZERO_BYTES.items() if pattern == zeros), None)


def _is_patched_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 into which a few Western letters were pasted from a legacy editor."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall(r"[\udc80-\udcff]", text))
    return len(re.findall(r"[^\x00-\x7f\udc80-\udcff]", text)) > 2 * strays


def _code_page(data: bytes) -> str:
    """Choose between the Greek and the Western Windows code page.

    Greek words are runs of non-ASCII bytes, while a Western accent stands among ASCII letters.
    """
    greek = len(re.findall(rb"[\xc0-\xfe](?=[\xc0-\xfe])", data))
    western = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", data))
    return "cp1253" if greek > western else "cp1252"
