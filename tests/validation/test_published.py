"""The reproduced studies. Each missed target is listed here, and in docs/validation.md."""

import pytest

from cosim.validation.published import STUDIES
from cosim.validation.published.reproduced_figure import read_published

FLAT_PLATES = "dedalos-1-7", "phaethon-sa170", "c2000d12c", "flatinmaster-2000"
KNOWN_MISSES = {
    "pcm": {"Design 1: mean cooling, K", "Monthly cooling, RMSE, K"},
    "pvt": {f"{name}: annual heat, kWh" for name in (*FLAT_PLATES, "volther-excell")},
    "stand-off": {f"1000 W/m², 3 m/s, {cm} cm gap: above open rack, K" for cm in (2.5, 5)},
    "cavity": {"Cell temperature: mean above 200 W/m², °C"},
}


@pytest.mark.parametrize("study", STUDIES)
def test_every_target_is_met_except_the_known_misses(study):
    figures = [figure for figure in STUDIES[study]() if figure.target]
    assert any(figure.meets_target for figure in figures)
    missed = {figure.label for figure in figures if not figure.meets_target}
    assert missed == KNOWN_MISSES.get(study, set())


def test_octadecane_melts_within_the_measurements_error_bars():
    figures = [figure for figure in STUDIES["melting"]() if figure.label.startswith("Octadecane")]
    assert max(abs(figure.reproduced - figure.published) for figure in figures) < 0.04


def test_the_misses_of_close_mounting_stay_small():
    figures = [figure for study in ("stand-off", "cavity") for figure in STUDIES[study]()]
    assert max(abs(figure.reproduced - figure.published) for figure in figures) < 3.5


def test_editing_the_published_figures_does_not_affect_a_later_read():
    read_published("plant").clear()
    assert read_published("plant")
