"""T98, the 98th percentile of cell temperature, as in IEC TS 63126."""

import math

import pytest

from cosim.diagnostics.codes.simulation import SimulationCode
from tests.notes import values_of


def test_t98_is_exceeded_for_175_hours_of_a_year(year):
    result = year(output__timeseries_minutes=10)
    above = result.timeseries["temp_cell"] > result.summary["temp_cell_p98_c"]
    assert above.sum() / 6 == pytest.approx(175.2, abs=0.2)
    assert values_of(result.notes, SimulationCode.HIGH_CELL_TEMPERATURE) is None


def test_a_hot_array_is_noted(days, year):
    hot = {"array__thermal_model": "noct", "module__noct_c": 70}
    code = SimulationCode.HIGH_CELL_TEMPERATURE
    assert values_of(year(**hot).notes, code) == {"limit_c": 70, "is_short_run": False}
    assert values_of(days(**hot).notes, code) == {"limit_c": 70, "is_short_run": True}


def test_there_is_no_t98_without_modules(days):
    assert math.isnan(days(array__count=0).summary["temp_cell_p98_c"])
