"""Small charts as SVG, which a browser and typst both draw.

A report has about fifteen charts. Matplotlib would need over a second for them, and this module
needs a few milliseconds. Titles and legends are left to the document, so that they wrap on a phone.
"""

import base64
import io
import math
from collections.abc import Iterable, Mapping
from html import escape

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from cosim.report.formatting import format_number
from cosim.report.palette import GREY, VIRIDIS, to_bytes, viridis

WIDTH, HEIGHT = 340, 170
_DIGIT_WIDTH = 6.4  # in SVG units
Ticks = Mapping[float, str]


class SvgDrawing:
    """An SVG image under construction. Coordinates run right and down from its upper left."""

    def __init__(self, height: float = HEIGHT) -> None:
        self.height, self._parts = height, list[str]()

    def svg(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {self.height:g}" '
            f'font-family="DejaVu Sans" font-size="10" fill="{GREY}">{"".join(self._parts)}</svg>'
        )

    def text(self, x: float, y: float, text: str, anchor: str = "middle", fill: str = GREY) -> None:
        """Add text that is vertically centred on `y`."""
        place = f'x="{x:.1f}" y="{y + 3.5:.1f}" text-anchor="{anchor}" fill="{fill}"'
        self._parts.append(f"<text {place}>{escape(text)}</text>")

    def path(
        self, lines: Iterable[ArrayLike], stroke: str, width: float, fill: str = "none"
    ) -> None:
        """Add polylines, each a list of points. Ends are round, so a very short line is a dot."""
        moves = ("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(p)) for p in lines)
        self._parts.append(
            f'<path d="{"".join(moves)}" stroke="{stroke}" stroke-width="{width}" fill="{fill}" '
            'stroke-linejoin="round" stroke-linecap="round"/>'
        )

    def box(self, left: float, top: float, right: float, bottom: float, fill: str) -> None:
        self.path([[(left, top), (right, top), (right, bottom), (left, bottom)]], "none", 0, fill)

    def image(self, rgb: np.ndarray, left: float, top: float, right: float, bottom: float) -> None:
        """Add an image from 8-bit RGB, whose bottom row comes first."""
        png = io.BytesIO()
        Image.fromarray(rgb[::-1]).save(png, "PNG", compress_level=4)
        self._parts.append(
            f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" '
            f'height="{bottom - top:.1f}" preserveAspectRatio="none" '
            f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>'
        )

    def colour_bar(self, low: str, high: str) -> None:
        """Add a viridis colour bar at the bottom, with a label at each end."""
        middle, y = WIDTH / 2, self.height - 7
        ramp = to_bytes(viridis(np.linspace(0, 1, 8 * len(VIRIDIS))))[None]
        self.image(ramp, middle - 60, y - 4, middle + 60, y + 4)
        self.text(middle - 65, y, low, "end")
        self.text(middle + 65, y, high, "start")


class SvgChart(SvgDrawing):
    """A drawing with axes that span `xs` and `ys`. Explicit ticks don't extend the axes.

    `below` is extra height under the axes, for a colour bar.
    """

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
        super().__init__(HEIGHT + (14 if x_label else 0) + below)
        self._x_range, self._y_range = _axis_range(xs), _axis_range(ys)
        if y_ticks is None:
            y_ticks = ticks(*self._y_range)
            self._y_range = min(y_ticks), max(y_ticks)
        if x_ticks is None:
            low, high = self._x_range
            x_ticks = {tick: text for tick, text in ticks(low, high).items() if low <= tick <= high}
        left = max(32, 8 + _DIGIT_WIDTH * max(map(len, y_ticks.values())))
        if y_label:
            left += 12
        right = WIDTH - max(10, _DIGIT_WIDTH / 2 * max(map(len, x_ticks.values()), default=0))
        self.frame = left, 7.0, right, HEIGHT - 19.0
        for tick, text in y_ticks.items():
            y = self.place(0, tick)[1]
            self.path([[(left, y), (right, y)]], "#8a939c" if tick == 0 else "#e4e8eb", 0.7)
            self.text(left - 5, y, text, "end")
        for tick, text in x_ticks.items():
            self.text(self.place(tick, 0)[0], HEIGHT - 8, text)
        if x_label:
            self.text((left + right) / 2, HEIGHT + 6, x_label)
        if y_label:
            rotation = (
                f'transform="translate(10 {HEIGHT / 2 - 6}) rotate(-90)" text-anchor="middle"'
            )
            self._parts.append(f"<text {rotation}>{escape(y_label)}</text>")

    def place(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """Convert data coordinates to drawing coordinates, stacked along a new last axis."""
        left, top, right, bottom = self.frame
        across = np.interp(np.asarray(x, float), self._x_range, (left, right))
        return np.stack([across, np.interp(np.asarray(y, float), self._y_range, (bottom, top))], -1)

    def line(self, xs: ArrayLike, ys: ArrayLike, colour: str, width: float = 1.8) -> None:
        self.path([self._finite_points(xs, ys)], colour, width)

    def dots(self, xs: ArrayLike, ys: ArrayLike, colour: str, size: float = 5) -> None:
        self.path((((x, y), (x + 0.1, y)) for x, y in self._finite_points(xs, ys)), colour, size)

    def bars(self, xs: ArrayLike, ys: ArrayLike, colour: str, width: float) -> None:
        """Add bars that start at 0. `width` is in the unit of `xs`."""
        xs, ys = np.asarray(xs, float), np.nan_to_num(np.asarray(ys, float))
        sides = ((-0.5, 0), (-0.5, 1), (0.5, 1), (0.5, 0))
        corners = [self.place(xs + across * width, up * ys) for across, up in sides]
        self.path(np.stack(corners, axis=1), "none", 0, colour)

    def cells(self, fractions: np.ndarray) -> None:
        """Fill the axes with a heat map of values from 0 to 1, whose bottom row comes first."""
        # Enlarge the cells here, because viewers would blur them when scaling the image.
        repeats = [max(1, 400 // size) for size in fractions.shape]
        self.image(
            to_bytes(viridis(fractions)).repeat(repeats[0], 0).repeat(repeats[1], 1), *self.frame
        )

    def _finite_points(self, xs: ArrayLike, ys: ArrayLike) -> np.ndarray:
        points = self.place(xs, ys)
        return points[np.isfinite(points).all(axis=1)]


def ticks(low: float, high: float) -> dict[float, str]:
    """Return three to seven round values that cover the range, each with its label."""
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(n * power for n in (1, 2, 5, 10, 20) if (high - low) / (n * power) <= 5)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return {n * step: format_number(n * step, 10).replace("-", "−") for n in steps}


def _axis_range(values: ArrayLike) -> tuple[float, float]:
    """Return the values' range, widened if it is empty or would only show rounding errors."""
    finite = np.asarray(values, float)
    finite = finite[np.isfinite(finite)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    padding = 0.0 if high - low > 1e-6 * max(abs(high), 1) else max(0.05 * abs(high), 1)
    return low - padding, high + padding
