"""Read fixed-width columns, whose headings may contain spaces and whose cells may be blank."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter

_WORD = re.compile(r"\S+")
_RULE = re.compile(r"[-=_\s]*")
_MAX_TITLES = 100
_MAX_HEADINGS = 3


def align(lines: list[str]) -> None:
    """Quote, in place, the cells of those lines that don't have exactly one word per column."""
    top = next(
        (position for position, line in enumerate(lines[:_MAX_TITLES]) if _has_values(line)), 0
    )
    sample = [words for line in lines[top : top + 20] if (words := list(_WORD.finditer(line)))]
    if len(sample) < 2:
        return
    [(starts, left)] = Counter(tuple(w.start() for w in words) for words in sample).most_common(1)
    [(ends, right)] = Counter(tuple(w.end() for w in words) for words in sample).most_common(1)
    if 2 * max(left, right) <= len(sample):
        return
    at_right = right > left or (right == left and starts[0] > 0)
    edges = ends if at_right else starts
    above = [position for position in range(top) if not _RULE.fullmatch(lines[position])][
        -_MAX_HEADINGS:
    ]
    for position in reversed(above):
        if len(lines[position].split()) != len(edges):
            if not (placed := _placed(lines[position], edges, at_right, share=0.7)):
                break
            lines[position] = placed
    for position in range(top, len(lines)):
        if len(lines[position].split()) < len(edges):
            lines[position] = _placed(lines[position], edges, at_right, share=1) or lines[position]


def _placed(line: str, edges: tuple[int, ...], at_right: bool, share: float) -> str | None:
    """The line as quoted cells, or None if less than `share` of them line up, as in a title."""
    cells: dict[int, list[str]] = {}
    in_place = 0
    for word in _WORD.finditer(line):
        # A word may stick out by a character.
        side = word.end() if at_right else word.start()
        column = bisect_left(edges, side - 1) if at_right else bisect_right(edges, side + 1) - 1
        column = min(max(column, 0), len(edges) - 1)
        cells.setdefault(column, []).append(word[0])
        in_place += abs(edges[column] - side) <= 1
    if '"' in line or in_place < max(3, share * len(cells)):
        return None
    return " ".join(f'"{" ".join(cells.get(column, ()))}"' for column in range(max(cells) + 1))


def _has_values(line: str) -> bool:
    words = [word for word in line.split() if word.strip("-")]
    return 2 * sum(word.lstrip("+-.")[:1].isdigit() for word in words) > max(len(words), 2)
