"""Reproduce the annual solar heat of nine collectors, simulated in T*SOL by Christofidis (2022)."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from statistics import fmean
from types import MappingProxyType

from cosim import catalog
from cosim.validation.published.reproduced_figure import (
    MOCK_BUILDING,
    UNPUBLISHED,
    ReproducedFigure,
    figure_within,
    read_published,
    simulate,
)

# The thesis gives the hot water draw and the tank sizes, and puts the auxiliary heater in the tank.
# The heater's height and the tilt are assumed, and Chania's weather stands in for that of Athens.
# The thesis's tables show pipe losses of 200 to 350 kWh a year, which corresponds to 6 W/K.
_SYSTEM = MOCK_BUILDING | {
    "array.cooling": "pvt",
    "array.tilt": 35,
    "array.rows": 1,
    "pvt.draw_l_day": 97,  # 100 L at the thesis's density of 970 kg/m³
    "pvt.pipe_loss_w_k": 6,
    "pvt.heated_share": 0.5,
}
_RELATIVE_TOLERANCE = 0.15
# T*SOL was given only these values of each certificate, so it had no wind or long-wave terms.
_TSOL_PARAMETERS = {
    "area_m2", "eta0", "a1", "a2", "heat_capacity_j_m2k", "iam_50", "iam_diffuse", "has_cells",
}  # fmt: skip
# Keys of `[pvt]` whose values the thesis doesn't give. Each case changes one assumption.
_SENSITIVITY_CASES: dict[str, dict[str, float]] = {
    "Without wind and long-wave terms": {},
    "· and 2/3 of the tank heated": {"heated_share": 2 / 3},
    "· or 3/4 heated, in 12 layers": {"heated_share": 3 / 4, "tank_layers": 12},
    "· or a flow of 10 L/(h m²)": {"flow_l_h_m2": 10},
}


def compare() -> Iterator[ReproducedFigure]:
    """Each collector's heat, their ranking, doubled areas, and the effect of the assumptions."""
    published = read_published("pvt")
    group_heats_kwh = []
    for group in ("flat_plates", "better", "high_loss"):  # from the most heat to the least
        group_heats_kwh.append([_annual_heat_kwh(collector) for collector in published[group]])
        for collector, published_kwh in published[group].items():
            yield figure_within(
                f"{collector}: annual heat, kWh",
                published_kwh,
                _annual_heat_kwh(collector),
                _RELATIVE_TOLERANCE * published_kwh,
                decimals=0,
            )
    same_ranking = all(min(higher) > max(lower) for higher, lower in pairwise(group_heats_kwh))
    yield figure_within("The three groups keep their ranking (1 is yes)", 1, same_ranking, 0, 0)

    for collector, doubled_kwh in published["doubled"].items():
        yield ReproducedFigure(
            f"{collector}: efficiency of two collectors relative to one",
            doubled_kwh / published["better"][collector] / 2,
            _annual_heat_kwh(collector, count=2) / _annual_heat_kwh(collector) / 2,
            decimals=2,
            target=(0, 1),
        )

    for case, pvt_settings in _SENSITIVITY_CASES.items():
        for group, description in (("flat_plates", "flat plates"), ("better", "best three PVTs")):
            mean_kwh = fmean(
                _annual_heat_kwh(collector, count=1, tsol_parameters_only=True, **pvt_settings)
                for collector in published[group]
            )
            label = f"{case}: mean of the {description}, kWh"
            yield ReproducedFigure(label, fmean(published[group].values()), mean_kwh, decimals=0)

    summary = _annual_summary("c2000d12c", 1, False, pipe_loss_w_k=0, heated_share=0, tank_layers=1)
    label = "c2000d12c: solar fraction with a mixed tank and no pipe losses"
    yield ReproducedFigure(label, UNPUBLISHED, summary["solar_fraction"], decimals=2)
    label = "· by the f-chart method"
    yield ReproducedFigure(label, UNPUBLISHED, summary["solar_fraction_fchart"], decimals=2)


def _annual_heat_kwh(
    collector: str, count: int = 1, tsol_parameters_only: bool = False, **pvt_settings: float
) -> float:
    summary = _annual_summary(collector, count, tsol_parameters_only, **pvt_settings)
    return summary["heat_collected_kwh"]


@cache
def _annual_summary(
    name: str, count: int, tsol_parameters_only: bool, **pvt_settings: float
) -> Mapping[str, float]:
    """Simulate the thesis's system with `count` of the named collector."""
    collector = catalog.get(catalog.Collector, name)
    pvt = {"collector": name, "tank_l": read_published("pvt")["tank_l"][name], **pvt_settings}
    if tsol_parameters_only:
        pvt |= collector.model_dump(include=_TSOL_PARAMETERS)
        pvt |= {"collector": "custom", "a3": 0, "a4": 0}
    array = {"array.count": count, "module.length_m": collector.area_m2, "module.width_m": 1}
    result = simulate(_SYSTEM | array | {f"pvt.{key}": value for key, value in pvt.items()})
    return MappingProxyType(result.summary.to_dict())
