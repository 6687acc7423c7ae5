"""Small charts as SVG, which a browser and typst both draw.

A run's report has some fifteen. Matplotlib would take over a second for them, and this a few
milliseconds. Titles and legends are the document's own text, so they wrap on a phone.
"""

import base64
import io
import math
from collections.abc import Iterable, Mapping
from html import escape

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from cosim.report.palette import GREY, VIRIDIS, to_bytes, viridis
from cosim.report.phrases import rounded

WIDTH, HEIGHT = 340, 170
_LETTER = 6.4  # the width of a digit
Ticks = Mapping[float, str]


class Drawing:
    """Places are from the upper left corner."""

    def __init__(self, height: float = HEIGHT) -> None:
        self.height, self._parts = height, list[str]()

    def svg(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {self.height:g}" '
            f'font-family="DejaVu Sans" font-size="10" fill="{GREY}">{"".join(self._parts)}</svg>'
        )

    def text(self, x: float, y: float, text: str, anchor: str = "middle", fill: str = GREY) -> None:
        """`y` is the middle of its height."""
        place = f'x="{x:.1f}" y="{y + 3.5:.1f}" text-anchor="{anchor}" fill="{fill}"'
        self._parts.append(f"<text {place}>{escape(text)}</text>")

    def path(
        self, lines: Iterable[ArrayLike], stroke: str, width: float, fill: str = "none"
    ) -> None:
        """Each line is a list of points. With round ends, a very short one is a dot."""
        moves = ("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(p)) for p in lines)
        self._parts.append(
            f'<path d="{"".join(moves)}" stroke="{stroke}" stroke-width="{width}" fill="{fill}" '
            'stroke-linejoin="round" stroke-linecap="round"/>'
        )

    def box(self, left: float, top: float, right: float, bottom: float, fill: str) -> None:
        self.path([[(left, top), (right, top), (right, bottom), (left, bottom)]], "none", 0, fill)

    def image(self, rgb: np.ndarray, left: float, top: float, right: float, bottom: float) -> None:
        """From bytes, with the bottom row first."""
        Image.fromarray(rgb[::-1]).save(png := io.BytesIO(), "PNG", compress_level=4)
        self._parts.append(
            f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" '
            f'height="{bottom - top:.1f}" preserveAspectRatio="none" '
            f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
        )

    def colour_bar(self, low: str, high: str) -> None:
        """At the bottom, between its two ends in words."""
        middle, y = WIDTH / 2, self.height - 7
        ramp = to_bytes(viridis(np.linspace(0, 1, 8 * len(VIRIDIS))))[None]
        self.image(ramp, middle - 60, y - 4, middle + 60, y + 4)
        self.text(middle - 65, y, low, "end")
        self.text(middle + 65, y, high, "start")


class Chart(Drawing):
    """Axes that hold all of `xs` and `ys`. Ticks that are given set no range."""

    def __init__(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        x_label: str = "",
        x_ticks: Ticks | None = None,
        y_ticks: Ticks | None = None,
        below: float = 0,
        y_label: str = "",
    ) -> None:
        super().__init__(HEIGHT + 14 * bool(x_label) + below)
        self._x_range, self._y_range = _range(xs), _range(ys)
        if y_ticks is None:
            y_ticks = ticks(*self._y_range)
            self._y_range = min(y_ticks), max(y_ticks)
        if x_ticks is None:
            low, high = self._x_range
            x_ticks = {at: text for at, text in ticks(low, high).items() if low <= at <= high}
        left = max(32, 8 + _LETTER * max(map(len, y_ticks.values()))) + 12 * bool(y_label)
        right = WIDTH - max(10, _LETTER / 2 * max(map(len, x_ticks.values()), default=0))
        self.frame = left, 7.0, right, HEIGHT - 19.0
        for at, text in y_ticks.items():
            y = self.place(0, at)[1]
            self.path([[(left, y), (right, y)]], "#8a939c" if at == 0 else "#e4e8eb", 0.7)
            self.text(left - 5, y, text, "end")
        for at, text in x_ticks.items():
            self.text(self.place(at, 0)[0], HEIGHT - 8, text)
        if x_label:
            self.text((left + right) / 2, HEIGHT + 6, x_label)
        if y_label:
            turned = f'transform="translate(10 {HEIGHT / 2 - 6}) rotate(-90)" text-anchor="middle"'
            self._parts.append(f"<text {turned}>{escape(y_label)}</text>")

    def place(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """In the drawing, along a new last axis."""
        left, top, right, bottom = self.frame
        across = np.interp(np.asarray(x, float), self._x_range, (left, right))
        return np.stack([across, np.interp(np.asarray(y, float), self._y_range, (bottom, top))], -1)

    def line(self, xs: ArrayLike, ys: ArrayLike, colour: str, width: float = 1.8) -> None:
        self.path([self._known(xs, ys)], colour, width)

    def dots(self, xs: ArrayLike, ys: ArrayLike, colour: str, size: float = 5) -> None:
        self.path((((x, y), (x + 0.1, y)) for x, y in self._known(xs, ys)), colour, size)

    def bars(self, xs: ArrayLike, ys: ArrayLike, colour: str, width: float) -> None:
        """From 0, and `width` wide in the unit of `xs`."""
        xs, ys = np.asarray(xs, float), np.nan_to_num(np.asarray(ys, float))
        sides = ((-0.5, 0), (-0.5, 1), (0.5, 1), (0.5, 0))
        corners = [self.place(xs + across * width, up * ys) for across, up in sides]
        self.path(np.stack(corners, axis=1), "none", 0, colour)

    def cells(self, shares: np.ndarray) -> None:
        """Fill the frame with a colour for each value from 0 to 1, the bottom row first."""
        repeats = [max(1, 400 // size) for size in shares.shape]  # or viewers would blur them
        self.image(
            to_bytes(viridis(shares)).repeat(repeats[0], 0).repeat(repeats[1], 1), *self.frame
        )

    def _known(self, xs: ArrayLike, ys: ArrayLike) -> np.ndarray:
        points = self.place(xs, ys)
        return points[np.isfinite(points).all(axis=1)]


def ticks(low: float, high: float) -> dict[float, str]:
    """Three to seven round values that cover the range."""
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(n * power for n in (1, 2, 5, 10, 20) if (high - low) / (n * power) <= 5)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return {n * step: rounded(n * step, 10).replace("-", "−") for n in steps}


def _range(values: ArrayLike) -> tuple[float, float]:
    """Never empty, nor so narrow that it would show rounding errors."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    spare = 0.0 if high - low > 1e-6 * max(abs(high), 1) else max(0.05 * abs(high), 1)
    return low - spare, high + spare
