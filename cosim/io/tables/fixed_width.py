"""Read fixed-width columns, whose headings may contain spaces and whose cells may be blank."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter

_WORD = re.compile(r"\S+")
_RULE = re.compile(r"[-=_\s]*")
_MAX_TITLES = 100
_MAX_HEADINGS = 3


def align_fixed_width(lines: list[str]) -> None:
    """Quote, in place, the cells of those lines that don't have exactly one word per column."""
    first_data_row = next(
        (position for position, line in enumerate(lines[:_MAX_TITLES]) if _has_values(line)), 0
    )
    sample = [
        words
        for line in lines[first_data_row : first_data_row + 20]
        if (words := list(_WORD.finditer(line)))
    ]
    if len(sample) < 2:
        return
    [(starts, left_aligned_count)] = Counter(
        tuple(w.start() for w in words) for words in sample
    ).most_common(1)
    [(ends, right_aligned_count)] = Counter(
        tuple(w.end() for w in words) for words in sample
    ).most_common(1)
    if 2 * max(left_aligned_count, right_aligned_count) <= len(sample):
        return
    is_right_aligned = right_aligned_count > left_aligned_count or (
        right_aligned_count == left_aligned_count and starts[0] > 0
    )
    edges = ends if is_right_aligned else starts
    heading_rows = [row for row in range(first_data_row) if not _RULE.fullmatch(lines[row])]
    for position in reversed(heading_rows[-_MAX_HEADINGS:]):
        if len(lines[position].split()) != len(edges):
            if not (
                quoted := _quote_cells(lines[position], edges, is_right_aligned, min_share=0.7)
            ):
                break
            lines[position] = quoted
    for position in range(first_data_row, len(lines)):
        if len(lines[position].split()) < len(edges):
            lines[position] = (
                _quote_cells(lines[position], edges, is_right_aligned, min_share=1)
                or lines[position]
            )


def _quote_cells(
    line: str, edges: tuple[int, ...], is_right_aligned: bool, min_share: float
) -> str | None:
    """The line as quoted cells, or None if under `min_share` of them line up, as in a title."""
    cells: dict[int, list[str]] = {}
    aligned_count = 0
    for word in _WORD.finditer(line):
        # A word may stick out by a character.
        side = word.end() if is_right_aligned else word.start()
        column = (
            bisect_left(edges, side - 1) if is_right_aligned else bisect_right(edges, side + 1) - 1
        )
        column = min(max(column, 0), len(edges) - 1)
        cells.setdefault(column, []).append(word[0])
        aligned_count += abs(edges[column] - side) <= 1
    if '"' in line or aligned_count < max(3, min_share * len(cells)):
        return None
    return " ".join(f'"{" ".join(cells.get(column, ()))}"' for column in range(max(cells) + 1))


def _has_values(line: str) -> bool:
    words = [word for word in line.split() if word.strip("-")]
    return 2 * sum(word.lstrip("+-.")[:1].isdigit() for word in words) > max(len(words), 2)
