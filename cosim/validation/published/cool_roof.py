"""The cool-roof study: its gain on the brightest day, and which flaw makes how much of it."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from statistics import mean

from cosim.scenario import Scenario
from cosim.simulation.case import weather_of
from cosim.validation.published.check import UNPUBLISHED, Check, near, published, run

FLAWS = {
    "roof_as_air": "roof taken as the air",
    "coating_resistance": "mis-scaled coating",
    "double_temperature": "doubled temperature term",
}
# What the study did besides: level modules, each alone, at the temperature of Type 94.
# Its roof came from TRNSYS, whose default outside convection is a fixed 64 kJ/(h m² K).
CONVECTION = "building.roof_convection_w_m2k"
METHOD = {"array.tilt": 0, "array.thermal_model": "type94", "array.count": 1, CONVECTION: 64 / 3.6}


def checks() -> Iterator[Check]:
    for module, gain_pct in published("cool-roof")["peak_gain_pct"].items():
        yield near(f"{module}: peak gain, all flaws, %", gain_pct, _gain(module, *FLAWS), 5)
        yield Check(
            "· with the roof in the day's own wind", gain_pct, _gain(module, *FLAWS, wind=True)
        )
        for flaw, words in FLAWS.items():
            yield Check(f"· from the {words}", UNPUBLISHED, _share(module, flaw))
        yield Check("· left with no flaw", UNPUBLISHED, _gain(module))
        plain, coated = (
            _peak_w(coating, **{"array.module": module, "array.count": 12})
            for coating in ("plain", "sikalastic")
        )
        yield Check("· our defaults: racks, heat balance", UNPUBLISHED, 100 * (coated / plain - 1))


def _share(module: str, flaw: str) -> float:
    """The flaws amplify each other, so take what this one adds over all orders (Shapley)."""
    earlier = [order[: order.index(flaw)] for order in permutations(FLAWS)]
    return mean(_gain(module, *others, flaw) - _gain(module, *others) for others in earlier)


def _gain(module: str, *flaws: str, wind: bool = False) -> float:
    values = {key: value for key, value in METHOD.items() if not (wind and key == CONVECTION)}
    values |= {"array.module": module} | {f"published.{flaw}": flaw in flaws for flaw in FLAWS}
    plain = _peak_w("plain", **values | {"published.coating_resistance": False})
    return 100 * (_peak_w("sikalastic", **values) / plain - 1)


@cache
def _peak_w(coating: str, **values: object) -> float:
    day = f"{weather_of(Scenario()).data['ghi'].idxmax():%m-%d}"
    period = {"simulation.start": day, "simulation.end": day}
    return run({"roof.coating": coating, **period, **values}).timeseries["p_dc"].max()
