"""Split a column heading into normalised words."""

import re
import unicodedata
from functools import lru_cache

BREAK = "|"
"""The token that replaces a bracket, a comma or a semicolon."""

# HOBO loggers' serial numbers, Campbell's suffix for wind vector means, and a misdecoded °.
_IGNORED = re.compile(r"(?:LGR|SEN) S/N: ?[\w-]*,?|LBL:|_(?:S|U|D1|DU)_WVT|Â(?=[°²º])")
# "Per interval" adds nothing: an energy or a rain depth is per row anyway.
_EACH_ROW = re.compile(
    r"(?i)(/|\bper) ?(\d+ ?min\w*|hh|half.?hour|interval|period|(time ?)?step)\b"
)
_GAP = re.compile(
    r"(?<=[a-z]{2})(?=k[WJP]|hPa|mmHg|inHg|mBar)"  # SlrkW
    r"|(?i:(?<=[a-z])(?=(?:kwh?|mwh|mph|kmh|kph|hpa|mbar|deg[cf]|avg)(?![a-z])))"
)
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[%/|]")


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """The words in lower case, without accents: "AirTemp (°F)" is air, temp, |, deg, f, |."""
    text = re.sub(r"[°º˚℃℉]|\bø\b", _degrees, _EACH_ROW.sub(" ", _IGNORED.sub(" ", text)))
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"/ ?\(([^()]*)\)", r"/\1", text)  # kJ/(h m2)
    text = re.sub(r"\b0,(0*1)\b", r"0.\1", text).replace("1/10 ", "0.1 ")
    text = re.sub(r"(?i)(ten|hundred)ths?(?:[ _]of)?(?:[ _]an?\b)?", _fraction, text)
    text = re.sub(r"[()\[\]{},;]", BREAK, _CAMEL_CASE.sub(" ", _GAP.sub(" ", text)))
    return tuple("/" if word == "per" else word for word in _WORD.findall(text.casefold()))


def key(name: str) -> str:
    """A name without its letter case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def _fraction(word: re.Match[str]) -> str:
    return " 0.1 " if len(word[1]) == 3 else " 0.01 "


def _degrees(sign: re.Match[str]) -> str:
    return " deg " + {"℃": "C", "℉": "F"}.get(sign[0], "")
