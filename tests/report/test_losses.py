"""The loss diagram closes, and each step is what it says."""

from pathlib import Path

import numpy as np
import pvlib
import pytest

import cosim
from cosim.report.context import ReportContext
from cosim.report.sections.losses import loss_table
from cosim.simulation.loss_diagram import LossTerm, loss_diagram


def steps_pct(result):
    """Each step's change, by its term."""
    steps = loss_diagram(result.summary_row, result.scenario).steps
    return {step.term: step.change_pct for step in steps}


def test_with_a_linear_module_each_step_has_its_analytic_value(days):
    minutes = {"output__timeseries_minutes": 10, "array__count": 6, "array__rows": 1}
    result = days(
        array__power_model="linear", array__soiling_pct=4, array__dc_ac_ratio=1.6, **minutes
    )
    steps, series = steps_pct(result), result.timeseries
    assert steps[LossTerm.LOW_IRRADIANCE] == pytest.approx(
        0, abs=0.01
    )  # such a module has no such loss
    assert steps[LossTerm.SOILING] == pytest.approx(-4)
    assert steps[LossTerm.DC_LOSSES] == pytest.approx(-6.84)
    # Weighted by plane-of-array irradiance, which differs a little from the effective one.
    warmer_k = np.average(series["temp_cell"] - 25, weights=series["poa_global"])
    assert steps[LossTerm.TEMPERATURE] == pytest.approx(-0.31 * warmer_k, rel=0.03)
    most_w = 1000 * result.summary["inverter_kw"] / 0.96  # PVWatts' limit on the DC side
    beyond = (series["p_dc"] - most_w).clip(lower=0).sum() / series["p_dc"].sum()
    assert beyond > 0.02
    assert steps[LossTerm.CLIPPING] == pytest.approx(-100 * beyond, abs=0.03)
    # Light at 60° would lose more; a summer's sun is mostly steeper.
    assert 0 > steps[LossTerm.REFLECTION] > 100 * (pvlib.iam.physical(60) - 1)


def test_rear_irradiation_counts_unless_a_pcm_container_covers_the_rear(days):
    bare = days(array__module="lr7-54hvd-480m", array__count=8)
    back, front = bare.summary[["poa_back_kwh_m2", "poa_kwh_m2"]]
    before_glass_pct = 100 * bare.scenario.datasheet.bifaciality * back / front
    assert 0.9 < steps_pct(bare)[LossTerm.REAR_IRRADIATION] / before_glass_pct < 1.01
    assert abs(steps_pct(bare)[LossTerm.LOW_IRRADIANCE]) < 2
    boxed = steps_pct(days(array__module="lr7-54hvd-480m", array__count=8, array__cooling="pcm"))
    assert boxed[LossTerm.REAR_IRRADIATION] == 0 and abs(boxed[LossTerm.LOW_IRRADIANCE]) < 2


def test_the_printed_figures_add_up_to_what_reaches_the_meter(run):
    limited = run("PV", tariff__export_limit_kw=1)
    old = cosim.open_results(Path(__file__).parents[1] / "promises/stored/format-1-year")
    for results in (limited, old):
        context, total = ReportContext(results), None
        rows = [*loss_table(context)][-1].rows
        for row in rows:
            figure = float(row.cells[1].replace(",", ""))
            if row.style != "sum":
                total += figure
            elif total is None or "Nominal DC energy" in row.cells[0]:
                total = figure
            else:
                assert figure == pytest.approx(total), row
        case = context.page_one_case
        assert total == round(case.summary.ac_kwh - np.nan_to_num(case.comparison.curtailed_kwh))
    assert limited.comparison["curtailed_kwh"].max() > 1000
