"""Columns of a fixed width, whose headings have spaces and whose cells may be blank."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter

_WORD = re.compile(r"\S+")
_RULE = re.compile(r"[-=_\s]*")
_MOST_TITLES = 100
_MOST_HEADINGS = 3


def align(lines: list[str]) -> None:
    """Quote the cells of the lines that don't have one word in each column."""
    top = next((at for at, line in enumerate(lines[:_MOST_TITLES]) if _has_values(line)), 0)
    sample = [words for line in lines[top : top + 20] if (words := list(_WORD.finditer(line)))]
    if len(sample) < 2:
        return
    [(starts, left)] = Counter(tuple(w.start() for w in words) for words in sample).most_common(1)
    [(ends, right)] = Counter(tuple(w.end() for w in words) for words in sample).most_common(1)
    if 2 * max(left, right) <= len(sample):
        return
    at_right = right > left or (right == left and starts[0] > 0)
    edges = ends if at_right else starts
    above = [at for at in range(top) if not _RULE.fullmatch(lines[at])][-_MOST_HEADINGS:]
    for at in reversed(above):
        if len(lines[at].split()) != len(edges):
            if not (placed := _placed(lines[at], edges, at_right, share=0.7)):
                break
            lines[at] = placed
    for at in range(top, len(lines)):
        if len(lines[at].split()) < len(edges):
            lines[at] = _placed(lines[at], edges, at_right, share=1) or lines[at]


def _placed(line: str, edges: tuple[int, ...], at_right: bool, share: float) -> str | None:
    """The line as quoted cells, if that share of them stand at an edge. A title's don't."""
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
