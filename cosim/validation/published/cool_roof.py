"""Reproduce the cool-roof study's peak power gain, and attribute it to its modelling errors."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from statistics import mean

from cosim.scenario import Scenario
from cosim.simulation.case import scenario_weather
from cosim.validation.published.reproduced_figure import (
    UNPUBLISHED,
    ReproducedFigure,
    figure_within,
    read_published,
    simulate,
)

# The study's modelling errors, by the key of `[published]` that switches each one on.
_ERRORS = {
    "roof_as_air": "using the roof's temperature as the air's",
    "coating_resistance": "the mis-scaled thermal resistance of the coating",
    "double_temperature": "applying the temperature correction twice",
}
# The study has a single horizontal module, with the cell temperature of TRNSYS Type 94.
_STUDY_ARRAY = {"array.tilt": 0, "array.thermal_model": "type94", "array.count": 1}
# Its roof came from TRNSYS, whose default outside convection is a fixed 64 kJ/(h m² K).
_STUDY_CONVECTION = {"building.roof_convection_w_m2k": 64 / 3.6}


def compare() -> Iterator[ReproducedFigure]:
    """Each module's gain in peak power from the coating, on the day with the highest GHI."""
    for module, published_pct in read_published("cool-roof")["peak_gain_pct"].items():
        yield figure_within(
            f"{module}: peak power gain with all the study's errors, %",
            published_pct,
            _gain_pct(module, *_ERRORS),
            tolerance=5,
        )
        yield ReproducedFigure(
            "· with wind-dependent roof convection",
            published_pct,
            _gain_pct(module, *_ERRORS, fixed_convection=False),
        )
        for error, description in _ERRORS.items():
            contribution_pct = _contribution_pct(module, error)
            yield ReproducedFigure(f"· due to {description}", UNPUBLISHED, contribution_pct)
        yield ReproducedFigure("· with none of the errors", UNPUBLISHED, _gain_pct(module))
        plain_w, coated_w = (
            _peak_power_w(coating, **{"array.module": module, "array.count": 12})
            for coating in ("plain", "sikalastic")
        )
        yield ReproducedFigure(
            "· with the default racks and heat balance", UNPUBLISHED, 100 * (coated_w / plain_w - 1)
        )


def _contribution_pct(module: str, error: str) -> float:
    """The part of the gain that is due to one error.

    The errors amplify each other, so this is the Shapley value: the mean of what the error adds,
    over every order in which the errors can be switched on.
    """
    predecessors = [order[: order.index(error)] for order in permutations(_ERRORS)]
    return mean(
        _gain_pct(module, *others, error) - _gain_pct(module, *others) for others in predecessors
    )


def _gain_pct(module: str, *errors: str, fixed_convection: bool = True) -> float:
    """The coating's gain in peak power by the study's method, with these of its errors."""
    settings = {**_STUDY_ARRAY, "array.module": module}
    if fixed_convection:
        settings |= _STUDY_CONVECTION
    settings |= {f"published.{error}": error in errors for error in _ERRORS}
    plain_w = _peak_power_w("plain", **settings | {"published.coating_resistance": False})
    return 100 * (_peak_power_w("sikalastic", **settings) / plain_w - 1)


@cache
def _peak_power_w(coating: str, **settings: object) -> float:
    brightest_day = f"{scenario_weather(Scenario()).data['ghi'].idxmax():%m-%d}"
    period = {"simulation.start": brightest_day, "simulation.end": brightest_day}
    return simulate({"roof.coating": coating, **period, **settings}).timeseries["p_dc"].max()
