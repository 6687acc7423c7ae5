"""The roof figure on page one: a perspective view and a plan."""

import numpy as np

from cosim.errors import InputError
from cosim.report.cases import ReportCase, StudyCases
from cosim.report.charts import WIDTH, SvgDrawing, ticks
from cosim.report.content import Figure, Panel
from cosim.report.formatting import format_number, join_sentences, quoted
from cosim.report.palette import GREY, RED
from cosim.report.roof_views import Framing, RoofViews
from cosim.study.roof_file import ROOF_FILE, read_roof

_HEIGHT, _SCALE_HEIGHT = 216, 18  # the heights of the image and of the scale under it
_PIXELS = 480


def roof_figure(cases: StudyCases, case: ReportCase) -> Figure | None:
    """Draw the case's roof, with modules coloured by energy. None if it has no geometry file."""
    try:
        views = RoofViews(*read_roof(cases.results.folder / "cases" / case.id / ROOF_FILE))
    except InputError:  # results of format 1 have none
        return None
    if case.reflectance is not None:
        views.scene.darken_roof(case.reflectance)
    framing, title = views.view(WIDTH / _HEIGHT)
    view = _draw_scene(views, framing)
    has_yield = case.summary.rating_kw > 0
    if has_yield:
        view.colour_bar(format_number(views.low), f"{format_number(views.high)} kWh")
    caption = join_sentences(
        f"The figure shows {quoted(case.name)}." if len(cases.by_id) > 1 else "",
        f"Modules are coloured by their energy {cases.period}." if has_yield else "",
    )
    return Figure(
        "roof", [Panel(title, view.svg()), Panel("Plan", _draw_plan(views).svg())], caption
    )


def _draw_scene(views: RoofViews, framing: Framing) -> SvgDrawing:
    drawing = SvgDrawing(_HEIGHT + _SCALE_HEIGHT)
    drawing.image(views.scene.render(*framing, _PIXELS * views.oversampling), 0, 0, WIDTH, _HEIGHT)
    middle, arrow = np.array([WIDTH - 22, 30]), 20 * framing.north_arrow * (1, -1)
    drawing.path([middle + arrow], "none", 0, GREY)
    x, y = middle + arrow[0] * (1 + 7 / np.linalg.norm(arrow[0]))
    drawing.text(x, y, "N")
    return drawing


def _draw_plan(views: RoofViews) -> SvgDrawing:
    framing = views.plan(WIDTH / _HEIGHT)
    drawing, (low, high) = _draw_scene(views, framing), framing.window + framing.centre[:2]
    units_per_m = WIDTH / (high - low)[0]

    def to_drawing(points: np.ndarray) -> np.ndarray:
        return (points.clip(low, high) - (low[0], high[1])) * (units_per_m, -units_per_m)

    for lines, colour, width in views.vertical_outlines():
        visible = (line for line in lines if ((line.max(0) > low) & (line.min(0) < high)).all())
        drawing.path(map(to_drawing, visible), colour, width)
    if views.tiny_array_box is not None:
        drawing.path([to_drawing(views.tiny_array_outline(framing))], RED, 1)
    length_m, text = list(ticks(0, (high - low)[0] / 2).items())[1]
    end, y = 1 + length_m * units_per_m, _HEIGHT + 13
    drawing.path([[(1, y - 4), (1, y), (end, y), (end, y - 4)]], GREY, 1)
    drawing.text(end + 5, y - 2, f"{text} m", "start")
    return drawing
