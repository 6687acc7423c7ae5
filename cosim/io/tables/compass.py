"""Convert points of the compass, in several languages, to degrees."""

import re
from collections.abc import Sequence

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_DEGREES = {point: 22.5 * position for position, point in enumerate(_POINTS.split())}
_WORDS = {"NORTH": "N", "EAST": "E", "SOUTH": "S", "WEST": "W"}
_NO_DIRECTION = ("CALM", "VAR", "VARIABLE", "VRB", "C")
_LETTERS = str.maketrans("ΒΑΝΔZL", "NESWSE")  # Greek; Dutch south; Portuguese east


def compass_degrees(cells: Sequence[str]) -> list[str]:
    """The cells, with each compass point in degrees clockwise from north. Others are kept."""
    points = {cell: _letters(cell) for cell in set(cells)}
    used = set("".join(p for p in points.values() if re.fullmatch("[NESWO]{1,3}", p)))
    # "O" is east in German and Dutch, which have a W, and west in French and Spanish.
    meaning = {"W": "E", "E": "W"}.get("".join(used & {"E", "W"}), "O")
    texts = {}
    for cell, point in points.items():
        degrees = _DEGREES.get(point.replace("O", meaning))
        texts[cell] = "" if point in _NO_DIRECTION else cell if degrees is None else f"{degrees:e}"
    return [texts[cell] for cell in cells]


def _letters(cell: str) -> str:
    text = re.sub(r"[-.\s]", "", cell[:30].upper())
    for word, letter in _WORDS.items():
        text = text.replace(word, letter)
    return text if text in _NO_DIRECTION else text.translate(_LETTERS)
