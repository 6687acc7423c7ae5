"""Fit rows of equal slots into a region of a plane.

The coordinate `a` runs along the rows, and `b` across them. All lengths are in metres. A slot is
the footprint of one module, or of one east-west pair.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

Span = tuple[float, float]
"""An interval along a row, from its start to its end [m]."""


class RowSegment(NamedTuple):
    """Adjacent slots in one row. (`a`, `b`) is the corner with the lowest coordinates."""

    a: float
    b: float
    slots: int


class _CandidateRow(NamedTuple):
    """A possible row: its front edge `b`, its free spans, and the number of slots in them."""

    b: float
    spans: list[Span]
    capacity: int


class RowFitter:
    """Search the positions of rows with one pitch in one region.

    `slot` is a slot's length along the row and its depth. `centre` is the preferred (a, b) of the
    array's centre. `rows` fixes the number of rows; with None it is chosen.
    """

    def __init__(
        self,
        region: shapely.Geometry,
        slot: tuple[float, float],
        pitch: float,
        centre: tuple[float, float],
        rows: int | None,
    ) -> None:
        self._region, (self._length, self._depth), self._pitch = region, slot, pitch
        self._centre, self._row_count = centre, rows

    @cached_property
    def capacity(self) -> int:
        """The largest number of slots that fit."""
        capacities = (self._windows(rows, self._row_count or len(rows))[0] for rows in self._grids)
        return int(max((window.max(initial=0) for window in capacities), default=0))

    def fit(self, count: int) -> list[RowSegment]:
        """Place `count` slots, as nearly square and as near the centre as the region allows.

        `count` must not exceed `capacity`.
        """
        rows_if_square = round(math.sqrt(count * self._length / self._pitch))
        row_counts = range(1, min(max(map(len, self._grids)), count) + 1)
        allowed = [min(self._row_count, count)] if self._row_count else row_counts
        for row_count in sorted(allowed, key=lambda row_count: abs(row_count - rows_if_square)):
            candidates = []
            for rows in self._grids:
                capacity, middle = self._windows(rows, row_count)
                off_centre = np.abs(middle + self._depth / 2 - self._centre[1]).round(6)
                candidates += [
                    (off_centre[first], rows[first : first + row_count])
                    for first in np.flatnonzero(capacity >= count)
                ]
            if candidates:
                return self._distribute(count, min(candidates, key=lambda fit: fit[0])[1])
        raise ValueError(f"{count} slots don't fit")

    @cached_property
    def _grids(self) -> list[list[_CandidateRow]]:
        """For each of several offsets of the rows, the rows that hold at least one slot."""
        if self._region.is_empty:
            return []
        _, low, _, high = self._region.bounds
        last, centred = high - self._depth, self._centre[1] - self._depth / 2
        anchors = [
            *(centred + sixths / 6 * self._pitch for sixths in (0, 3, 1, 2, 4, 5)),
            low + 1e-5,
            last - 1e-5,
        ]
        starts = (low + (b - low) % self._pitch for b in anchors)
        return [self._find_rows(np.arange(start, last, self._pitch)) for start in starts]

    def _find_rows(self, fronts: np.ndarray) -> list[_CandidateRow]:
        """Find the free spans of the rows whose front edges are at these values of `b`."""
        left, _, right, _ = self._region.bounds
        strips = shapely.box(left - 1, fronts, right + 1, fronts + self._depth)
        rows = []
        for b, blocked in zip(fronts, shapely.difference(strips, self._region), strict=True):
            spans, free_from = [], left
            for start, _, end, _ in sorted(shapely.bounds(shapely.get_parts(blocked)).tolist()):
                if start - free_from >= self._length:
                    spans.append((free_from, start))
                free_from = max(free_from, end)
            if spans:
                rows.append(_CandidateRow(float(b), spans, sum(map(self._slots_in, spans))))
        return rows

    def _slots_in(self, span: Span) -> int:
        return math.floor((span[1] - span[0]) / self._length)

    @staticmethod
    def _windows(rows: list[_CandidateRow], row_count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the capacity and the mean `b` of each window of `row_count` adjacent rows."""
        if not 0 < row_count <= len(rows):
            return np.zeros(0), np.zeros(0)
        sums = np.cumsum([(0, 0), *((row.capacity, row.b) for row in rows)], axis=0)
        capacity, b = (sums[row_count:] - sums[:-row_count]).T
        return capacity, b / row_count

    def _distribute(self, count: int, rows: list[_CandidateRow]) -> list[RowSegment]:
        """Distribute slots evenly over the rows, and within each row from the centre outwards."""
        quotas = [0] * len(rows)
        for done, index in enumerate(
            sorted(range(len(rows)), key=lambda index: (rows[index].capacity, -index))
        ):
            quotas[index] = min(rows[index].capacity, (count - sum(quotas)) // (len(rows) - done))
        segments, centre = [], self._centre[0]
        for row, remaining in zip(rows, quotas, strict=True):
            for span in sorted(row.spans, key=lambda s: max(s[0] - centre, centre - s[1])):
                slots = min(remaining, self._slots_in(span))
                if slots:
                    length = slots * self._length
                    a = min(max(centre - length / 2, span[0]), span[1] - length)
                    segments.append(RowSegment(a, row.b, slots))
                    remaining -= slots
        return sorted(segments, key=lambda segment: (segment.b, segment.a))
