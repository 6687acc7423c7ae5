"""The figure of `cosim layout`: a plan and a perspective view, with modules coloured by value."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon
from matplotlib.transforms import Bbox, ScaledTranslation

from cosim.report.matplotlib_style import WIDTH_IN, styled, wrap_label
from cosim.report.palette import GREY, RED, VIRIDIS
from cosim.report.roof_views import Framing, RoofViews
from cosim.report.scene_rendering import SURFACE_STYLES, RenderedScene
from cosim.scene.geometry import Geometry

_PANEL_IN = 3.4  # the height of both panels
_VIEW_ASPECT = 1.3
_PIXELS = 800


@styled
def draw_roof(geometry: Geometry, modules: np.ndarray, values: np.ndarray, quantity: str) -> Figure:
    """Draw the roof with each module coloured by its entry in `values`.

    `modules` holds the corners [m], as for `RoofViews`. `quantity` labels the colour bar.
    """
    views = RoofViews(geometry, modules, values)
    # Placed by hand, because matplotlib's layouts cut off the titles of axes of a fixed shape.
    bottom = 1.9 if geometry.horizon else 0.85
    figure = Figure(figsize=(WIDTH_IN, bottom + _PANEL_IN + 0.3))
    left = 0.9 if len(modules) else 1.3
    _draw_plan(_add_axes(figure, left, bottom, _PANEL_IN, _PANEL_IN), views)
    _draw_perspective(
        _add_axes(figure, left + _PANEL_IN + 0.12, bottom, _PANEL_IN * _VIEW_ASPECT, _PANEL_IN),
        views,
    )
    width = _PANEL_IN * (1 + _VIEW_ASPECT) + 0.12
    if len(modules):
        colours = LinearSegmentedColormap.from_list("viridis", VIRIDIS)
        bar = figure.colorbar(
            ScalarMappable(Normalize(views.low, views.high), colours),
            cax=_add_axes(figure, left + width + 0.12, bottom, 0.14, _PANEL_IN),
        )
        bar.set_label(wrap_label(quantity, 55))
        bar.ax.spines[:].set_visible(False)
    if geometry.horizon:
        _draw_horizon(_add_axes(figure, left, 0.6, width, 0.7), geometry.horizon)
    shown = {face.kind for face in views.scene.faces}
    handles = [
        Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=label)
        for kind, (label, colour) in SURFACE_STYLES.items()
        if kind in shown
    ]
    if handles:
        figure.legend(handles=handles, loc="lower center", ncols=len(handles))
    return figure


def _add_axes(figure: Figure, *inches: float) -> Axes:
    """Add axes at the given left, bottom, width and height [in]."""
    return figure.add_axes(tuple(inches / np.tile(figure.get_size_inches(), 2)))


def _draw_plan(axes: Axes, views: RoofViews) -> None:
    framing = views.plan(aspect=1)
    window = framing.window + framing.centre[:2]
    _show_image(axes, views.scene.render(*framing, _PIXELS * views.oversampling), window)
    for lines, colour, width in views.vertical_outlines():
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width), autolim=False)
    if views.tiny_array_box is not None:
        axes.add_patch(Polygon(views.tiny_array_outline(framing), fill=False, edgecolor=RED))
    axes.set(title="Plan", xlabel="x, east [m]", ylabel="y, north [m]", axisbelow=False)
    axes.grid(color="black", alpha=0.07, linewidth=0.6)
    axes.ticklabel_format(style="plain")
    axes.locator_params(nbins=4 if abs(framing.centre[0]) > 9000 else 8, steps=[1, 2, 5, 10])
    _label_obstacles(axes, views.scene, window)
    _draw_north_arrow(axes, framing)


def _draw_perspective(axes: Axes, views: RoofViews) -> None:
    framing, title = views.view(_VIEW_ASPECT)
    _show_image(axes, views.scene.render(*framing, _PIXELS * views.oversampling), framing.window)
    axes.set_title(title)
    axes.set_axis_off()
    _draw_north_arrow(axes, framing)


def _show_image(axes: Axes, image: np.ndarray, window: np.ndarray) -> None:
    (left, bottom), (right, top) = window
    axes.imshow(image, origin="lower", extent=(left, right, bottom, top), interpolation="hanning")
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _label_obstacles(axes: Axes, scene: RenderedScene, window: np.ndarray) -> None:
    """Write each obstacle's name on or beside it, where it covers no module or other label."""
    frame, point_m = shapely.box(*window.ravel()), np.ptp(window[:, 0]) / _PANEL_IN / 72
    boxes = [
        (name, plan & frame) for name, plan in scene.obstacle_footprints() if plan.intersects(frame)
    ]
    lows, highs = scene.modules.min(axis=1)[:, :2], scene.modules.max(axis=1)[:, :2]
    occupied = [Bbox(window[1] - point_m * np.array([[36, 44], [0, 0]]))]  # by the north arrow
    for name, plan in sorted(boxes, key=lambda box: -box[1].area)[:30]:
        text = wrap_label(name, 18)
        lines = text.split("\n")
        half = point_m * np.array([2.3 * max(map(len, lines)) + 1, 4.5 * len(lines)])
        low, high = np.reshape(plan.bounds, (2, 2))
        step = (high - low) / 2 + half + 2 * point_m
        inside = [(0, 0)] if (high - low >= 2 * half).all() else []
        for side in (*inside, (0, -1), (0, 1), (1, 0), (-1, 0)):
            x, y = middle = (low + high) / 2 + step * side
            label_box = Bbox([middle - half, middle + half])
            covers = ((lows < label_box.max) & (highs > label_box.min)).all(axis=1).any()
            if frame.contains(shapely.box(*label_box.extents)) and not (
                covers or label_box.count_overlaps(occupied)
            ):
                axes.text(x, y, text, fontsize=7.5, ha="center", va="center", color="#222222")
                occupied.append(label_box)
                break


def _draw_north_arrow(axes: Axes, framing: Framing) -> None:
    """Draw the north arrow at a fixed distance from the upper right corner of the axes."""
    place = axes.figure.dpi_scale_trans + ScaledTranslation(1, 1, axes.transAxes)  # type: ignore[arg-type]
    middle = np.array([-0.33, -0.33] if framing.camera.perspective else [-0.2, -0.35])
    arrow = 0.29 * framing.north_arrow
    axes.add_artist(Polygon(middle + arrow, color=GREY, linewidth=0, transform=place, zorder=4))
    x, y = middle + arrow[0] * (1 + 0.09 / np.linalg.norm(arrow[0]))
    axes.text(x, y, "N", transform=place, ha="center", va="center", color=GREY, weight="bold")


def _draw_horizon(axes: Axes, horizon: tuple[tuple[float, float], ...]) -> None:
    azimuths, elevations = np.transpose(horizon)
    all_azimuths = np.linspace(0, 360, 721)
    skyline = np.interp(all_azimuths, azimuths, elevations, period=360)
    axes.fill_between(all_azimuths, skyline, facecolor="#c9d1c0", edgecolor=GREY, linewidth=0.8)
    axes.set_xticks(range(0, 361, 45), ["N", "NE", "E", "SE", "S", "SW", "W", "NW", "N"])
    axes.set(ylabel="Horizon [°]", xlim=(0, 360), ylim=(0, max(10, 1.15 * skyline.max())))
