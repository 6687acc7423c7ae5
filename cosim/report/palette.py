"""The colours that all figures share."""

import numpy as np
from numpy.typing import ArrayLike

# Okabe and Ito's colours, which colour-blind readers can tell apart. The baseline is grey.
GREY, BLUE, ORANGE, GREEN, RED, SKY, PINK = COLOURS = (
    "#595959", "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7",
)  # fmt: skip
PALE = "#b8c0c8"
OPTION_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY)
# Nine stops of van der Walt and Smith's scale, so that the page needs no matplotlib.
VIRIDIS = (
    "#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30",
    "#fde725",
)  # fmt: skip
_MISSING_GREY = 0.6  # the grey of a value that is missing


def to_rgb(colour: str) -> np.ndarray:
    """Convert "#rrggbb" to RGB from 0 to 1."""
    return np.array(list(bytes.fromhex(colour[1:]))) / 255


def to_bytes(rgb: np.ndarray) -> np.ndarray:
    """Convert RGB from 0 to 1 to integers from 0 to 255."""
    return (255 * rgb + 0.5).astype(np.uint8)


def to_hex(rgb: np.ndarray) -> str:
    """Convert RGB from 0 to 1 to "#rrggbb"."""
    return "#" + to_bytes(rgb).tobytes().hex()


def viridis(fractions: ArrayLike) -> np.ndarray:
    """Map values from 0 to 1 to RGB, along a new last axis. NaN gives grey."""
    stops, positions = np.array([to_rgb(stop) for stop in VIRIDIS]), np.linspace(0, 1, len(VIRIDIS))
    channels = [np.interp(np.asarray(fractions, float), positions, channel) for channel in stops.T]
    return np.nan_to_num(np.stack(channels, axis=-1), nan=_MISSING_GREY)
