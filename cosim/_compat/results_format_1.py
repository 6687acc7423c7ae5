"""Results of format 1, which have no hourly values or aged coatings and keep their assumptions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from cosim.economics.comparison_row import ComparisonFigures, ComparisonRow
from cosim.scenario import Study
from cosim.simulation.result_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary

ASSUMPTIONS: Mapping[str, object] = MappingProxyType(
    {
        "roof.ageing": False,
        "economics.residual_value": False,
        "economics.heating_fuel": "district_heating",
        "economics.inverter_share_pct": 0,
        "economics.pv_life_years": 100,
        "economics.equipment_life_years": 100,
        "economics.fins_per_kg": 0,
        "economics.fins_kg_co2_kg": 0,
        "economics.rain_tank_per_m3": 0,
        "economics.rain_tank_kg_co2_m3": 0,
        "economics.pvt_tank_share_pct": 0,
        "economics.electricity_kg_co2_kwh": 0.748,
    }
)


def with_format_1_defaults(study: Study) -> Study:
    """Return the study with the economic defaults of the release that wrote format 1."""
    return replace(study, values={**ASSUMPTIONS, **study.values})


def is_as_written(content: bytes, size: int | None) -> bool:
    """Return whether a case's CSV is unchanged. Format 1 kept a file's size, but no checksum."""
    return len(content) == size and re.match(rb"[a-z0-9_,]+\n", content) is not None


def with_heating_as_electricity(
    rows: Sequence[ComparisonRow], study: Study, summaries: Sequence[CaseSummary | None]
) -> tuple[ComparisonRow, ...]:
    """Count heating in the net electricity as a heat pump's use, as format 1 did.

    That format nevertheless priced heating as bought heat. `summaries` has the summary of each of
    the study's cases, or None for one that failed.
    """

    def heat_pump_kwh(position: int) -> float:
        summary = summaries[position] or CaseSummary()
        heat_kwh = zero_if_unknown(summary.get("district_heating_kwh", summary.heating_kwh))
        return heat_kwh / study.case(position)[1].economics.heating_cop

    def corrected(row: ComparisonRow) -> ComparisonRow:
        added_kwh = heat_pump_kwh(row.position) - heat_pump_kwh(study.baseline(row.position))
        columns = filter(row.figures.has, ("net_electricity_kwh", "net_electricity_aged_kwh"))
        net_kwh = {column: row.figures.get(column) - added_kwh for column in columns}
        return replace(row, figures=row.figures | ComparisonFigures(**net_kwh))

    return tuple(map(corrected, rows))
