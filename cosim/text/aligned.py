"""Headings that stand over columns of a fixed width, with spaces and blanks among them."""

import re
from bisect import bisect_left, bisect_right

_WORD = re.compile(r"\S+")
_RULE = re.compile(r"[-=_\s]*")
_MOST_TITLES = 100
_MOST_HEADINGS = 3


def align_headings(lines: list[str]) -> list[str]:
    """Rewrite the lines above the values with one quoted cell for each column, if they need it."""
    top = next((at for at, line in enumerate(lines[:_MOST_TITLES]) if _has_values(line)), 0)
    sample = [[word.span() for word in _WORD.finditer(line)] for line in lines[top : top + 20]]
    sample = [spans for spans in sample if spans]
    if len(sample) < 2 or len({len(spans) for spans in sample}) > 1:
        return lines
    starts, ends = ([tuple(span[side] for span in spans) for spans in sample] for side in (0, 1))
    right = len(set(ends)) == 1 and (len(set(starts)) > 1 or starts[0][0] > 0)
    if not right and len(set(starts)) > 1:
        return lines
    edges = ends[0] if right else starts[0]
    above = [at for at in range(top) if not _RULE.fullmatch(lines[at])][-_MOST_HEADINGS:]
    for at in reversed(above):
        words = list(_WORD.finditer(lines[at]))
        if len(words) == len(edges):
            continue
        cells: list[list[str]] = [[] for _ in edges]
        misses = []
        for word in words:
            # A heading may stick out by a character.
            column = (
                bisect_left(edges, word.end() - 1)
                if right
                else bisect_right(edges, word.start() + 1) - 1
            )
            column = min(max(column, 0), len(edges) - 1)
            cells[column].append(word[0])
            misses.append(abs(edges[column] - (word.end() if right else word.start())))
        # A title's words fall anywhere; a heading's stand at the columns' edges.
        in_place = sum(miss <= 1 for miss in misses)
        if '"' in lines[at] or in_place < max(3, 0.7 * sum(map(bool, cells))):
            break
        lines[at] = " ".join(f'"{" ".join(cell)}"' for cell in cells)
    return lines


def _has_values(line: str) -> bool:
    words = line.split()
    return len(words) > 2 and 2 * sum(word.lstrip("+-.")[:1].isdigit() for word in words) > len(
        [word for word in words if word.strip("-")]
    )
