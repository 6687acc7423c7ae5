"""Collectors and their tank in a coupled case."""

from pathlib import Path

import numpy as np
import pvlib
import pytest
from PySAM import Swh

from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.heat_balance import stream_conductance
from cosim.pv.fchart import f_chart_correlation

PVT = {"array__cooling": "pvt"}


def test_stream_conductance_follows_a_stream_along_a_plate():
    # Fluid that enters at 0 and tends to 10 along a plate with 2 transfer units.
    outlet, mean = 10 * (1 - np.exp(-2)), 10 * (1 - (1 - np.exp(-2)) / 2)
    assert stream_conductance(5.0, 10.0) * mean == pytest.approx(5 * outlet)


def test_hot_water_demand_is_met_by_sun_and_auxiliary(year):
    summary = year(array__cooling="pvt", pvt__draw_l_day=1000, pvt__mains_c=15).summary
    demand_kwh = 365 * 1000 * 4186 * (50 - 15) / 3.6e6
    assert summary["heat_useful_kwh"] + summary["heat_auxiliary_kwh"] == pytest.approx(demand_kwh)
    assert summary["solar_fraction"] == pytest.approx(summary["heat_useful_kwh"] / demand_kwh)


def test_a_flat_plate_agrees_with_f_chart(year):
    summary = year(array__cooling="pvt", pvt__collector="c2000d12c", array__count=2).summary
    assert summary["dc_kwh"] == 0
    # f-chart is itself good to about 5 points, and has no pipes.
    assert summary["solar_fraction"] == pytest.approx(summary["solar_fraction_fchart"], abs=0.08)


def test_f_chart_gives_the_textbook_example():
    # Duffie and Beckman, 20.3.1
    assert f_chart_correlation(1.54, 0.35) == pytest.approx(0.24, abs=0.006)


def test_the_fluid_sets_the_cells_temperature(days):
    cold, stagnant = (days(array__cooling="pvt", pvt__draw_l_day=litres) for litres in (50000, 0))
    assert cold.summary["dc_kwh"] > days().summary["dc_kwh"] > stagnant.summary["dc_kwh"]


def test_glazing_reduces_the_irradiance_on_the_cells(days):
    # Ample cold water holds both at nearly one temperature. Glass reflects 4 % at each face.
    cold = PVT | {"pvt__draw_l_day": 50000, "module__power_pct_k": -0.02}
    bare, glazed = (days(**cold, array__power_model="linear", pvt__glazed=g) for g in (False, True))
    assert glazed.summary["dc_kwh"] / bare.summary["dc_kwh"] == pytest.approx(0.92, abs=0.005)


@pytest.mark.parametrize("draw_l_day", [200, 400])
def test_a_flat_plate_agrees_with_sam(year, draw_l_day):
    weather = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    eta0, a1, area_m2, kg_s_m2 = 0.7, 4.0, 4.0, 0.02
    collector = {"collector": "custom", "has_cells": False, "area_m2": area_m2, "eta0": eta0}
    keys = collector | {"a1": a1, "heat_capacity_j_m2k": 1000, "iam_50": 0.89, "iam_diffuse": 0.83}
    keys |= {"tank_l": 300, "draw_l_day": draw_l_day, "draw_profile": (1,) * 24, "mains_c": 15}
    keys |= {"flow_l_h_m2": 3600 * kg_s_m2, "exchanger_w_k": 1e6, "pipe_loss_w_k": 0}
    keys |= {"pump_on_k": 0, "pump_off_k": 0}
    site = PVT | {"weather": str(weather), "array__count": 1, "array__rows": 1, "array__tilt": 30}
    mixed, layered = (
        year(**site, **{f"pvt__{key}": value for key, value in keys.items()}, pvt__tank_layers=n)
        for n in (1, 6)
    )

    sam = Swh.default("SolarWaterHeatingNone")
    sam.SolarResource.solar_resource_file = str(weather)
    units = a1 / (kg_s_m2 * 4186)
    to_inlet = -np.expm1(-units) / units  # SAM's coefficients are against the inlet's temperature
    sam.SWH.assign(
        {"FRta": eta0 * to_inlet, "FRUL": a1 * to_inlet, "area_coll": area_m2, "ncoll": 1}
        | {"mdot": kg_s_m2 * area_m2, "test_flow": kg_s_m2 * area_m2, "fluid": 0, "test_fluid": 0}
        | {"hx_eff": 1, "pipe_length": 0.001, "U_tank": 0.8, "T_set": 50, "sky_model": 2}
        | {"scaled_draw": [draw_l_day / 24] * 8760, "custom_mains": [15] * 8760}
        | {"use_custom_mains": 1}
    )
    sam.execute()
    fraction = 1 - sam.Outputs.annual_Q_aux / sam.Outputs.annual_Q_auxonly
    # SAM's tank is mixed while it collects and in two layers while it doesn't, and it has no
    # mixing valve. So the two can agree only as f-chart does, to about 5 points.
    assert layered.summary["solar_fraction"] == pytest.approx(fraction, abs=0.05)
    assert mixed.summary["solar_fraction"] < min(fraction, layered.summary["solar_fraction"])


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"pvt__heated_share": 0.5},
        {"pvt__collector": "c2000d12c"},
        {"array__mounting": "close"},
    ],
)
def test_halving_the_step_changes_neither_heat_nor_power(year, values):
    coarse, fine = (year(**PVT, **values, simulation__step_minutes=m).summary for m in (10, 5))
    for column in ("dc_kwh", "heat_collected_kwh", "heat_useful_kwh"):
        assert fine[column] == pytest.approx(coarse[column], rel=0.001)


@pytest.mark.parametrize(
    "values",
    [
        {"pvt__tank_l": 1, "pvt__draw_l_day": 1e6, "pvt__exchanger_w_k": 1e6},
        {"pvt__tank_l": 1, "pvt__tank_layers": 24, "pvt__tank_loss_w_m2k": 1000},
        {"pvt__tank_l": 1e7, "pvt__tank_layers": 1},
        {"pvt__heated_share": 1, "simulation__step_minutes": 60},
        {"pvt__collector": "solink", "pvt__a3": 0, "array__mounting": "close"},
        {"pvt__collector": "solink", "pvt__reference_wind_m_s": 0, "array__wind_exposure": 2},
    ],
)
def test_an_extreme_system_keeps_its_balances_and_bounds(days, values):
    result = days(**PVT, **values, pvt__mains_c=15)
    series = result.timeseries
    assert (result.summary.filter(like="residual_pct").abs() < 0.1).all()
    assert series["temp_tank"].between(15 - 1e-9, series["temp_tank_top"] + 1e-9).all()
    assert series["temp_fluid"].between(5, 100).all()
    assert series["heat_auxiliary"].min() > -1e-6


def test_a_heater_in_the_tank_covers_its_standby_losses(days):
    # A whole tank at 50 °C, no draw, and a pump that never starts. 1 m³ has a surface of 5.81 m².
    no_flow = {"pvt__draw_l_day": 0, "pvt__pump_on_k": 50, "pvt__tank_l": 1000}
    summary = days(**PVT, **no_flow, pvt__heated_share=1).summary
    assert summary["heat_auxiliary_kwh"] == pytest.approx(0.8 * 5.81 * 30 * 72 / 1000, rel=0.002)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (
            {"pvt__collector": "fegen-csk6"},
            Note(SimulationCode.COLLECTOR_WIND_COEFFICIENT_MISSING, wind_speed=0),
        ),
        (
            {"pvt__a1": 8},
            Note(SimulationCode.COLLECTOR_COEFFICIENTS_MIXED, collector="pvthermau280"),
        ),
        (
            {"array__wind_exposure": 2},
            Note(SimulationCode.WIND_BEYOND_COLLECTOR_TEST, wind_speed=4),
        ),
    ],
)
def test_assumptions_beyond_the_collector_certificate_are_noted(year, values, expected):
    assert expected in year(**PVT, **values).notes
    assert expected.code not in [note.code for note in year(**PVT).notes]
