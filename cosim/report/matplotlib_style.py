"""The style and the saving of the figures that commands draw with matplotlib."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cosim.errors import InputError
from cosim.io import atomic
from cosim.report.palette import COLOURS

WIDTH_IN = 10.0
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a user's text is a dollar
}
_FORMATS = (".png", ".svg", ".pdf")
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def styled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Apply our style during the decorated function only, so that a user's figures keep theirs."""

    @wraps(function)
    def wrapper(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
            warnings.filterwarnings("ignore", "Glyph .* missing")
            return function(*arguments, **options)

    return wrapper


def subplot_grid(
    rows: int, columns: int, height_in: float, **subplot_options: Any
) -> tuple[Figure, np.ndarray]:
    """Return a figure `height_in` inches high, and its 2-D array of axes."""
    figure = Figure(figsize=(WIDTH_IN, height_in), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **subplot_options)


def wrap_label(text: str, width: int = 48) -> str:
    """Wrap a label to at most two lines of `width` characters."""
    return textwrap.fill(text, width, max_lines=2, placeholder="…")


def legend_above(figure: Figure, axes: Axes) -> None:
    """Put the legend of `axes` above the figure, in as few rows as fit."""
    handles, labels = axes.get_legend_handles_labels()
    per_row = max(1, 140 // (max(map(len, labels)) + 8))
    rows = math.ceil(len(labels) / per_row)
    figure.legend(handles, labels, loc="outside upper center", ncols=math.ceil(len(labels) / rows))


@styled
def to_bytes(figure: Figure, suffix: str = ".png") -> bytes:
    """Return the figure as the contents of a file with this suffix."""
    content = io.BytesIO()
    figure.savefig(content, format=suffix[1:], dpi=130)
    return content.getvalue()


def save_figure(figure: Figure, path: Path) -> Path:
    """Write the figure as PNG, SVG or PDF, according to the path's suffix. Return the path."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a figure's file name must end in one of {', '.join(_FORMATS)}.")
    atomic.write(path, to_bytes(figure, path.suffix.lower()))
    return path
