"""Which of a table's columns holds a quantity, by its heading."""

import re
from dataclasses import dataclass
from functools import cache

from cosim.text.quantities import Quantity
from cosim.text.units import Unit, find_unit, is_other_unit
from cosim.text.words import BREAK, words

OWN, USUAL, LOOSE, REMARKED = range(4)
"""How sure a match is: by our own name, a usual one, a loose one, or beside unknown words."""

_LINKS = "of the at de del do da du la l der di dell ao"
_NEUTRAL = (
    "avg ave average mean smp sample tot total sum wvc hourly measured observed value actual "
    "current inst instant met sensor weather media moyenne mittel horaria horario"
)
_OUTDOOR = "out outdoor outside ext external exterior"
_SURELY_NOT = re.compile(
    r"\b(max|min|maxima|minima|maximum|minimum|hi|high|low|peak|gust|std|stdev|sd|dev|flag|qc|"
    r"quality|status|soil|water|indoor|inside|battery|logger|chill|index|run|samp|tx|uv|par|net|"
    r"pot|clear|vapor|vapour|tmx|tmn|duration)\b"
)
_ELSEWHERE = re.compile(r"\b(module?|panel|cell|poa|tilt(ed)?|plane|ground|room|reflected)\b")


@dataclass(frozen=True)
class Match:
    rank: int
    unit: Unit | None
    """The one in the name itself."""


def match(name: str, unit_text: str | None, quantity: Quantity) -> Match | None:
    """How well a column's name, with the unit that stands beside it, fits a quantity."""
    beside = find_unit(unit_text or "", quantity.units).unit
    if unit_text and not beside and is_other_unit(unit_text):
        return None
    in_name, rest = find_unit(name, quantity.units)
    has_unit = bool(beside or in_name)
    # "Bar" and "PA" are names here, and not units.
    if (rank := _rank(words(name), quantity, has_unit=bool(beside))) is not None:
        return Match(rank, None)
    if (rank := _rank(rest, quantity, has_unit)) is not None:
        return Match(rank, in_name)
    if glued := _glued(words(name), quantity):
        return glued
    stem = rest[: rest.index(BREAK)] if BREAK in rest else ()
    remark = " ".join(rest[len(stem) :])
    if _rank(stem, quantity, has_unit) is None or _SURELY_NOT.search(remark):
        return None
    return None if _ELSEWHERE.search(remark) else Match(REMARKED, in_name)


def looks_like(name: str, unit_text: str | None, quantity: Quantity) -> bool:
    said = " ".join(words(name))
    if _SURELY_NOT.search(said):
        return False
    # Only wind has a speed.
    by_unit = (
        quantity.name == "wind_speed" and find_unit(f"{name} ({unit_text})", quantity.units).unit
    )
    return bool(by_unit or re.search(quantity.like, said))


def height_m(name: str) -> float | None:
    """The height in a name like "WS10m" or "Wind speed at 3 m"."""
    found = re.search(r"(?<![\d.])(\d{1,3}(?:\.\d+)?) m\b(?! (/ )?s\b)", " ".join(words(name)))
    return float(found[1]) if found and float(found[1]) > 0 else None


def _rank(said: tuple[str, ...], quantity: Quantity, has_unit: bool) -> int | None:
    known = _known(quantity)
    skipped = {BREAK, "/", *_LINKS.split()}
    text = " ".join(word for word in said if word not in skipped)
    skipped = {*_NEUTRAL.split(), *(_OUTDOOR.split() if quantity.outdoor else ())}
    plain = " ".join(w for w in re.sub(r"\b[\d.]+ m\b", "", text).split() if w not in skipped)
    # A number may be a sensor's, or a tilt. Flux towers add the place: TA_T1_2_1.
    unnumbered = re.sub(r"( [a-z]{1,2}( \d+){3})|\b[\d.]+\b", "", plain)
    for least, candidate in ((OWN, text), (USUAL, plain), (LOOSE, unnumbered)):
        parts = candidate.split()
        ranks = [known[key] for key in ("".join(parts), "".join(sorted(parts))) if key in known]
        if ranks and (has_unit or len("".join(parts)) > 1):
            return max(min(ranks), least)
    return None


def _glued(said: tuple[str, ...], quantity: Quantity) -> Match | None:
    """A name and its unit as one word: "tempf", "AirTC"."""
    joined = "".join(word for word in said if word not in (BREAK, *_NEUTRAL.split()))
    for cut in range(3, min(len(joined), 30)):
        if (rank := _known(quantity).get(joined[:cut])) is not None:
            unit, rest = find_unit(joined[cut:], quantity.units)
            if unit and not rest and unit.name not in ("K", "m"):  # too likely by chance
                return Match(max(rank, USUAL), unit)
    return None


@cache
def _known(quantity: Quantity) -> dict[str, int]:
    known: dict[str, int] = {}
    for rank, names in ((LOOSE, quantity.loose), (USUAL, quantity.usual), (OWN, quantity.name)):
        for name in filter(None, names.split(",")):
            parts = words(name)
            known |= dict.fromkeys(["".join(parts), "".join(sorted(parts))], rank)
    return known
