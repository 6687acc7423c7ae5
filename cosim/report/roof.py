"""The picture of `cosim layout`: a plan and a view, with each module coloured by a value."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon
from matplotlib.transforms import Bbox, ScaledTranslation

from cosim.report.drawing import WIDTH_IN, short, styled
from cosim.report.palette import GREY, RED, VIRIDIS
from cosim.report.stage import KINDS, Stage
from cosim.report.views import Shot, Views
from cosim.scene.geometry import Geometry

_PANEL_IN = 3.4  # the height of both panels
_VIEW_ASPECT = 1.3
_PIXELS = 800


@styled
def draw_roof(geometry: Geometry, modules: np.ndarray, values: np.ndarray, quantity: str) -> Figure:
    """The first three arguments are those of `Views`."""
    views = Views(geometry, modules, values)
    # Placed by hand, because matplotlib's layouts cut off the titles of axes of a fixed shape.
    bottom = 1.9 if geometry.horizon else 0.85
    figure = Figure(figsize=(WIDTH_IN, bottom + _PANEL_IN + 0.3))
    left = 0.9 if len(modules) else 1.3
    _plan(_panel(figure, left, bottom, _PANEL_IN, _PANEL_IN), views)
    _view(
        _panel(figure, left + _PANEL_IN + 0.12, bottom, _PANEL_IN * _VIEW_ASPECT, _PANEL_IN), views
    )
    width = _PANEL_IN * (1 + _VIEW_ASPECT) + 0.12
    if len(modules):
        colours = LinearSegmentedColormap.from_list("viridis", VIRIDIS)
        bar = figure.colorbar(
            ScalarMappable(Normalize(views.low, views.high), colours),
            cax=_panel(figure, left + width + 0.12, bottom, 0.14, _PANEL_IN),
        )
        bar.set_label(short(quantity, 55))
        bar.ax.spines[:].set_visible(False)
    if geometry.horizon:
        _horizon(_panel(figure, left, 0.6, width, 0.7), geometry.horizon)
    shown = {face.kind for face in views.stage.faces}
    keys = [
        Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=label)
        for kind, (label, colour) in KINDS.items()
        if kind in shown
    ]
    if keys:
        figure.legend(handles=keys, loc="lower center", ncols=len(keys))
    return figure


def _panel(figure: Figure, *inches: float) -> Axes:
    """From its left, bottom, width and height."""
    return figure.add_axes(tuple(inches / np.tile(figure.get_size_inches(), 2)))


def _plan(axes: Axes, views: Views) -> None:
    shot = views.plan(aspect=1)
    window = shot.window + shot.centre[:2]
    _show(axes, views.stage.picture(*shot, _PIXELS * views.fineness), window)
    for lines, colour, width in views.upright():
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width), autolim=False)
    if views.marked is not None:
        axes.add_patch(Polygon(views.mark(shot), fill=False, edgecolor=RED))
    axes.set(title="Plan", xlabel="x, east [m]", ylabel="y, north [m]", axisbelow=False)
    axes.grid(color="black", alpha=0.07, linewidth=0.6)
    axes.ticklabel_format(style="plain")
    axes.locator_params(nbins=4 if abs(shot.centre[0]) > 9000 else 8, steps=[1, 2, 5, 10])
    _name_boxes(axes, views.stage, window)
    _north(axes, shot)


def _view(axes: Axes, views: Views) -> None:
    shot, title = views.view(_VIEW_ASPECT)
    _show(axes, views.stage.picture(*shot, _PIXELS * views.fineness), shot.window)
    axes.set_title(title)
    axes.set_axis_off()
    _north(axes, shot)


def _show(axes: Axes, image: np.ndarray, window: np.ndarray) -> None:
    (left, bottom), (right, top) = window
    axes.imshow(image, origin="lower", extent=(left, right, bottom, top), interpolation="hanning")
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _name_boxes(axes: Axes, stage: Stage, window: np.ndarray) -> None:
    """On the box, or else beside it, wherever the name covers no module and no other name."""
    frame, point_m = shapely.box(*window.ravel()), np.ptp(window[:, 0]) / _PANEL_IN / 72
    boxes = [(name, plan & frame) for name, plan in stage.boxes() if plan.intersects(frame)]
    lows, highs = stage.modules.min(axis=1)[:, :2], stage.modules.max(axis=1)[:, :2]
    taken = [Bbox(window[1] - point_m * np.array([[36, 44], [0, 0]]))]  # by the north arrow
    for name, plan in sorted(boxes, key=lambda box: -box[1].area)[:30]:
        text = short(name, 18)
        lines = text.split("\n")
        half = point_m * np.array([2.3 * max(map(len, lines)) + 1, 4.5 * len(lines)])
        low, high = np.reshape(plan.bounds, (2, 2))
        step = (high - low) / 2 + half + 2 * point_m
        inside = [(0, 0)] if (high - low >= 2 * half).all() else []
        for side in (*inside, (0, -1), (0, 1), (1, 0), (-1, 0)):
            x, y = middle = (low + high) / 2 + step * side
            room = Bbox([middle - half, middle + half])
            covers = ((lows < room.max) & (highs > room.min)).all(axis=1).any()
            if frame.contains(shapely.box(*room.extents)) and not (
                covers or room.count_overlaps(taken)
            ):
                axes.text(x, y, text, fontsize=7.5, ha="center", va="center", color="#222222")
                taken.append(room)
                break


def _north(axes: Axes, shot: Shot) -> None:
    """An arrow, placed in inches from the panel's upper right corner."""
    place = axes.figure.dpi_scale_trans + ScaledTranslation(1, 1, axes.transAxes)  # type: ignore[arg-type]
    middle = np.array([-0.33, -0.33] if shot.camera.perspective else [-0.2, -0.35])
    arrow = 0.29 * shot.north_arrow
    axes.add_artist(Polygon(middle + arrow, color=GREY, linewidth=0, transform=place, zorder=4))
    x, y = middle + arrow[0] * (1 + 0.09 / np.linalg.norm(arrow[0]))
    axes.text(x, y, "N", transform=place, ha="center", va="center", color=GREY, weight="bold")


def _horizon(axes: Axes, horizon: tuple[tuple[float, float], ...]) -> None:
    azimuths, elevations = np.transpose(horizon)
    around = np.linspace(0, 360, 721)
    skyline = np.interp(around, azimuths, elevations, period=360)
    axes.fill_between(around, skyline, facecolor="#c9d1c0", edgecolor=GREY, linewidth=0.8)
    axes.set_xticks(range(0, 361, 45), ["N", "NE", "E", "SE", "S", "SW", "W", "NW", "N"])
    axes.set(ylabel="Horizon [°]", xlim=(0, 360), ylim=(0, max(10, 1.15 * skyline.max())))
