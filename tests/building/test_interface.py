"""The building interface, on both engines, stepped directly and through FMI."""

from contextlib import closing

import numpy as np
import pytest

from cosim import EngineError
from cosim.fmi.building_as_fmu import LinkedBuilding
from cosim.simulation.case import assemble_case
from cosim.simulation.setup.array import MEASURES

ENGINES = ["mock", "energyplus"]


@pytest.fixture(params=[(e, link) for e in ENGINES for link in ("direct", "fmi")], ids="-".join)
def run_steps(request, scenario, tmp_path):
    """Step the building under a constant heat flux, and return its outputs by name."""
    engine, link = request.param

    def run(flux=0.0, extra_steps=0, **values):
        case = assemble_case(scenario(building__engine=engine, **values))
        model = case.building
        building = (
            LinkedBuilding(model, tmp_path, "fmpy") if link == "fmi" else model.start(tmp_path)
        )
        with closing(building):
            steps = range(case.timeline.steps + extra_steps)
            rows = [building.step(flux(k) if callable(flux) else flux) for k in steps]
        return dict(zip([output.name for output in model.outputs], np.transpose(rows), strict=True))

    return run


def test_a_summer_run_is_complete_and_plausible(run_steps):
    out = run_steps()
    assert len(out["temp_roof"]) == 5 * 144
    assert 10 < out["temp_roof"].min() < 25
    assert 40 < out["temp_roof"].max() < 70
    assert 1000 < out["cooling"].max() < 10000
    assert not out["heating"].any()


def test_heat_flux_acts_in_the_step_in_which_it_is_applied(run_steps):
    rise = run_steps(lambda k: 200.0 * (k == 300))["temp_roof"] - run_steps()["temp_roof"]
    assert not rise[:300].any()
    assert rise.argmax() == 300
    assert 2 < rise[300] < 8  # a thick slab: 2 q sqrt(t / (pi k rho c)) is 6.5 K with no losses


def test_a_steady_flux_reaches_the_room_by_the_roofs_resistances(run_steps):
    fixed = {"building__roof_convection_w_m2k": 15, "building__cooling_setpoint_c": 20}
    more_w = (run_steps(50.0, **fixed)["cooling"] - run_steps(**fixed)["cooling"])[-144:].mean()
    outside, inside = 1 / (15 + 5.8), 0.2 / 0.51 + 0.17
    assert more_w == pytest.approx(100 * 50 * outside / (outside + inside), rel=0.25)


def test_a_step_past_the_end_is_an_error(run_steps):
    with pytest.raises(EngineError, match="end of its run period"):
        run_steps(extra_steps=1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("cooling", MEASURES)
def test_direct_and_fmi_coupling_agree(days, engine, cooling):
    direct, fmi = (
        days(building__engine=engine, array__cooling=cooling, simulation__link=link).timeseries
        for link in ("direct", "fmi")
    )
    np.testing.assert_allclose(fmi, direct, rtol=0, atol=1e-6)
