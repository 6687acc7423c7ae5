"""The roof's picture on page one."""

import numpy as np

from cosim.errors import InputError
from cosim.report.cases import Cases, ReportCase
from cosim.report.charts import WIDTH, Drawing, ticks
from cosim.report.content import Figure, Panel
from cosim.report.palette import GREY, RED
from cosim.report.phrases import quoted, rounded, sentences
from cosim.report.views import Shot, Views
from cosim.study.picture import ROOF, read_roof

_HEIGHT, _STRIP = 216, 18  # of the picture, and of the scale under it
_PIXELS = 480


def portrait(cases: Cases, case: ReportCase) -> Figure | None:
    try:
        views = Views(*read_roof(cases.results.folder / "cases" / case.id / ROOF))
    except InputError:  # results of format 1 have none
        return None
    if case.reflectance is not None:
        views.stage.darken_roof(case.reflectance)
    shot, title = views.view(WIDTH / _HEIGHT)
    view = _drawn(views, shot)
    if has_yield := case.summary.rating_kw > 0:
        view.colour_bar(rounded(views.low), f"{rounded(views.high)} kWh")
    caption = sentences(
        f"Shown is {quoted(case.name)}." if len(cases.all) > 1 else "",
        f"Each module's colour shows what it makes {cases.period}." if has_yield else "",
    )
    return Figure("roof", [Panel(title, view.svg()), Panel("Plan", _plan(views).svg())], caption)


def _drawn(views: Views, shot: Shot) -> Drawing:
    drawing = Drawing(_HEIGHT + _STRIP)
    drawing.image(views.stage.picture(*shot, _PIXELS * views.fineness), 0, 0, WIDTH, _HEIGHT)
    middle, arrow = np.array([WIDTH - 22, 30]), 20 * shot.north_arrow * (1, -1)
    drawing.path([middle + arrow], "none", 0, GREY)
    x, y = middle + arrow[0] * (1 + 7 / np.linalg.norm(arrow[0]))
    drawing.text(x, y, "N")
    return drawing


def _plan(views: Views) -> Drawing:
    shot = views.plan(WIDTH / _HEIGHT)
    drawing, (low, high) = _drawn(views, shot), shot.window + shot.centre[:2]
    per_m = WIDTH / (high - low)[0]

    def placed(points: np.ndarray) -> np.ndarray:
        return (points.clip(low, high) - (low[0], high[1])) * (per_m, -per_m)

    for lines, colour, width in views.upright():
        seen = (line for line in lines if ((line.max(0) > low) & (line.min(0) < high)).all())
        drawing.path(map(placed, seen), colour, width)
    if views.marked is not None:
        drawing.path([placed(views.mark(shot))], RED, 1)
    length_m, text = list(ticks(0, (high - low)[0] / 2).items())[1]
    end, y = 1 + length_m * per_m, _HEIGHT + 13
    drawing.path([[(1, y - 4), (1, y), (end, y), (end, y - 4)]], GREY, 1)
    drawing.text(end + 5, y - 2, f"{text} m", "start")
    return drawing
