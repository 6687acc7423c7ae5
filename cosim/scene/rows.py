"""Fit rows of equal slots into a region of a plane. Rows run along `a`, and follow along `b`."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

Span = tuple[float, float]


class Run(NamedTuple):
    """Slots side by side, from the corner with the least `a` and `b`."""

    a: float
    b: float
    slots: int


class _Row(NamedTuple):
    b: float
    spans: list[Span]
    room: int


class Rows:
    """All the ways that we try to lay rows of one pitch over one region."""

    def __init__(
        self, region: shapely.Geometry, slot: Span, pitch: float, centre: Span, rows: int | None
    ) -> None:
        self._region, (self._length, self._depth), self._pitch = region, slot, pitch
        self._centre, self._rows = centre, rows

    @cached_property
    def room(self) -> int:
        """The most slots that fit."""
        sums = (self._windows(rows, self._rows or len(rows))[0] for rows in self._grids)
        return int(max((window.max(initial=0) for window in sums), default=0))

    def field(self, count: int) -> list[Run]:
        """`count` slots, at most `room`, as square and as near the centre as the region allows."""
        square = round(math.sqrt(count * self._length / self._pitch))
        numbers = range(1, min(max(map(len, self._grids)), count) + 1)
        wanted = [min(self._rows, count)] if self._rows else numbers
        for number in sorted(wanted, key=lambda number: abs(number - square)):
            fitting = []
            for rows in self._grids:
                room, middle = self._windows(rows, number)
                off_centre = np.abs(middle + self._depth / 2 - self._centre[1]).round(6)
                fitting += [
                    (off_centre[at], rows[at : at + number]) for at in np.flatnonzero(room >= count)
                ]
            if fitting:
                return self._share_out(count, min(fitting, key=lambda fit: fit[0])[1])
        raise ValueError(f"{count} slots don't fit")

    @cached_property
    def _grids(self) -> list[list[_Row]]:
        """The rows that have room, for several positions of the first."""
        if self._region.is_empty:
            return []
        _, low, _, high = self._region.bounds
        last, centred = high - self._depth, self._centre[1] - self._depth / 2
        through = [
            *(centred + n / 6 * self._pitch for n in (0, 3, 1, 2, 4, 5)),
            low + 1e-5,
            last - 1e-5,
        ]
        starts = (low + (b - low) % self._pitch for b in through)
        return [self._measure(np.arange(start, last, self._pitch)) for start in starts]

    def _measure(self, fronts: np.ndarray) -> list[_Row]:
        left, _, right, _ = self._region.bounds
        strips = shapely.box(left - 1, fronts, right + 1, fronts + self._depth)
        rows = []
        for b, blocked in zip(fronts, shapely.difference(strips, self._region), strict=True):
            spans, reached = [], left
            for start, _, end, _ in sorted(shapely.bounds(shapely.get_parts(blocked)).tolist()):
                if start - reached >= self._length:
                    spans.append((reached, start))
                reached = max(reached, end)
            if spans:
                rows.append(_Row(float(b), spans, sum(map(self._slots, spans))))
        return rows

    def _slots(self, span: Span) -> int:
        return math.floor((span[1] - span[0]) / self._length)

    @staticmethod
    def _windows(rows: list[_Row], number: int) -> tuple[np.ndarray, np.ndarray]:
        """For each `number` of neighbouring rows: how many slots they hold, and their mean `b`."""
        if not 0 < number <= len(rows):
            return np.zeros(0), np.zeros(0)
        sums = np.cumsum([(0, 0), *((row.room, row.b) for row in rows)], axis=0)
        room, b = (sums[number:] - sums[:-number]).T
        return room, b / number

    def _share_out(self, count: int, rows: list[_Row]) -> list[Run]:
        """As evenly as their room allows, and in each row from the centre outwards."""
        quotas = [0] * len(rows)
        for done, at in enumerate(sorted(range(len(rows)), key=lambda at: (rows[at].room, -at))):
            quotas[at] = min(rows[at].room, (count - sum(quotas)) // (len(rows) - done))
        runs, centre = [], self._centre[0]
        for row, left in zip(rows, quotas, strict=True):
            for span in sorted(row.spans, key=lambda s: max(s[0] - centre, centre - s[1])):
                if slots := min(left, self._slots(span)):
                    length = slots * self._length
                    a = min(max(centre - length / 2, span[0]), span[1] - length)
                    runs.append(Run(a, row.b, slots))
                    left -= slots
        return sorted(runs, key=lambda run: (run.b, run.a))
