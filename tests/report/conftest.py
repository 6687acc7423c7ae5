import html
import re

import pytest

import cosim
from cosim.study.batch import no_progress, publish_study, simulate_study
from cosim.study.optimize.trials import run_optimization
from cosim.study.worker_pool import Workers

GREEK = "Λευκή επίστρωση"
HOSTILE = '=1+1 <script>$x^$ #panic("!") *b* @c \\ ]'
YEAR = {
    "building.engine": "mock",
    "simulation.link": "direct",
    "output.report": False,
    "array.count": 0,
    "economics.export_per_kwh": 0.07,
}
OPTIONS = {
    GREEK: {"roof.coating": "sikalastic"},
    "PV": {"array.count": 18},
    HOSTILE: {"roof.coating": "sikalastic", "array.count": 18, "price": 12000},
    "Windows": {"building.window_fraction": 0.1},
}


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A year of the bare roof and some of `OPTIONS`. All share their simulations and a worker."""
    folder = tmp_path_factory.mktemp("reports")

    def results(*names, **values):
        given = {key.replace("__", "."): value for key, value in values.items()}
        options = {"options": {name: OPTIONS[name] for name in names}} if names else {}
        study = cosim.load_study(values=YEAR | options | given)
        if study.search:
            return run_optimization(study, folder, workers, 600, no_progress)
        return publish_study(folder, simulate_study(study, folder, workers, 600))

    with Workers(1) as workers:
        yield results


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def greek():
    return GREEK


@pytest.fixture(scope="session")
def four(run):
    """All options, with users' text in every place and with each kind of line in the cash flows."""
    work = {"price_per_m2": 9, "year": 4, "life_years": 15, "avoided_by": "coating"}
    return run(
        *OPTIONS,
        title="Σχολείο Χανίων",
        report__project=HOSTILE,
        report__client="Δήμος Χανίων",
        report__author="@author",
        economics__needed_work=[work],
        economics__coating_life_years=7.5,
        economics__electricity_inflation_pct=3,
        roof__wash_years=2,
    )


@pytest.fixture(scope="session")
def text_of():
    """The words of a page, or of a part of one, with plain spaces."""

    def text(page):
        bare = re.sub(r"<(style|svg).*?</\1>|<[^>]+>", " ", page, flags=re.DOTALL)
        return " ".join(html.unescape(bare).split())

    return text
