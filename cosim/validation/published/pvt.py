"""The PVT thesis: yearly heat of its nine collectors, their ranking, and doubled areas."""

from collections.abc import Iterator
from functools import cache

import pandas as pd

from cosim import catalog
from cosim.validation.published.check import MOCK, UNPUBLISHED, Check, near, published, run

# The thesis gives the draw and the tanks. The tilt is assumed, and Chania stands in for Athens.
# Its tables show pipes that lose 200 to 350 kWh a year, which takes 6 W/K, and no loss between
# the heat that reaches the tank and the heat that is used.
SYSTEM = MOCK | {
    "array.cooling": "pvt",
    "array.tilt": 35,
    "array.rows": 1,
    "pvt.draw_l_day": 97,  # 100 L at its 970 kg/m³
    "pvt.pipe_loss_w_k": 6,
    "pvt.tank_loss_w_m2k": 0,
}


def checks() -> Iterator[Check]:
    figures = published("pvt")
    groups: list[list[float]] = []
    for group in ("flat_plates", "better", "high_loss"):
        groups.append([])
        for name, kwh in figures[group].items():
            heat = _run(name, 1)["heat_collected_kwh"]
            groups[-1].append(heat)
            limits = None if group == "high_loss" else (0.75 * kwh, 1.25 * kwh)
            yield Check(f"{name}: yearly heat, kWh", kwh, heat, 0, limits)
    ranked = min(groups[0]) > max(groups[1]) and min(groups[1]) > max(groups[2])
    yield near("The three groups keep their ranking (1 is yes)", 1, ranked, 0, 0)

    for name, doubled_kwh in figures["doubled"].items():
        ours = _run(name, 2)["heat_collected_kwh"] / _run(name, 1)["heat_collected_kwh"]
        ratio = doubled_kwh / figures["better"][name]
        yield Check(f"{name}: efficiency, doubled over single", ratio / 2, ours / 2, 2, (0, 1))

    for name in ("c2000d12c", "pvthermau280"):
        summary = _run(name, 1, pipe_loss_w_k=0)
        yield Check(f"{name}: solar fraction, no pipes", UNPUBLISHED, summary["solar_fraction"], 2)
        yield Check("· by f-chart", UNPUBLISHED, summary["solar_fraction_fchart"], 2)


@cache
def _run(name: str, count: int, **pvt: float) -> pd.Series:
    values = {
        "pvt.collector": name,
        "pvt.tank_l": published("pvt")["tank_l"][name],
        "array.count": count,
        "module.length_m": catalog.get(catalog.Collector, name).area_m2,
        "module.width_m": 1,
    }
    return run(SYSTEM | values | {f"pvt.{key}": value for key, value in pvt.items()}).summary
