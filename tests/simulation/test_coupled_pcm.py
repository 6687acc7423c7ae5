"""PCM in a coupled case."""

import pytest

import cosim
from cosim.diagnostics import Note
from cosim.diagnostics.codes.pv import PvCode
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.constants import STEFAN_BOLTZMANN
from cosim.scenario.roles import needs_quote
from cosim.simulation.case import assemble_case
from cosim.simulation.exports.standalone_array import StandaloneArray, serialize_array
from tests.notes import values_of

RT27 = "temperature (°C),enthalpy (kJ/kg)\n10,0\n25,30\n28,185\n45,219\n"
TWO_PEAKS = "T,h\n0,0\n20,40\n22,104\n40,140\n41,242\n60,280\n"


def test_the_solver_converges_with_wide_hysteresis_and_long_steps(days):
    january = {"simulation__start": "01-10", "simulation__end": "01-12", "array__tilt": 45}
    hard = {"pcm__hysteresis_k": 15, "simulation__step_minutes": 60}
    assert abs(days(array__cooling="pcm", **january, **hard).summary["energy_residual_pct"]) < 0.1


def test_pcm_cools_by_day_warms_by_night_and_refreezes(year):
    bare, cooled = year(), year(array__cooling="pcm")
    cooling = (bare.timeseries - cooled.timeseries)["temp_cell"]
    assert cooling.between_time("09:00", "12:00").mean() > 3
    assert cooling.between_time("19:00", "23:00").mean() < -3
    at_dawn = cooled.timeseries["melt_fraction"].at_time("06:00")
    assert at_dawn["2017-02"].max() == 0 < at_dawn["2017-08"].median()
    assert 0 < cooled.summary["dc_kwh"] / bare.summary["dc_kwh"] - 1 < 0.04


def test_the_chania_box_holds_its_46_kg(days):
    summary = days(array__cooling="pcm", array__module="na-e130l5", array__count=1).summary
    assert summary["pcm_kg"] == pytest.approx(46.2, rel=0.01)


def test_hours_above_the_limit_are_counted_and_noted(days):
    def run(**values):
        return days(array__cooling="pcm", output__timeseries_minutes=10, **values)

    hot, safe = run(), run(pcm__max_temperature_c=120)
    # The PCM on the plate is nearly as hot as the module's back.
    by_back = (hot.timeseries["temp_back"] > 50).sum() / 6
    assert hot.summary["pcm_over_limit_hours"] == pytest.approx(by_back, abs=0.5)
    assert by_back > 3
    assert Note(SimulationCode.PCM_ABOVE_LIMIT, limit_c=50) in hot.notes
    assert safe.summary["pcm_over_limit_hours"] == 0
    assert values_of(safe.notes, SimulationCode.PCM_ABOVE_LIMIT) is None

    custom = run(pcm__material="custom", pcm__melting_point_c=30, pcm__latent_heat_kj_kg=200)
    assert custom.summary.isna()["pcm_over_limit_hours"]
    assert Note(SimulationCode.PCM_LIMIT_UNKNOWN) in custom.notes


def test_a_dark_back_is_hotter_over_a_white_roof_and_needs_a_quote(days):
    white = {"array__cooling": "pcm", "roof__coating": "sikalastic"}
    pale, dark = (days(**white, pcm__solar_absorptance=a).summary for a in (0.2, 0.9))
    assert dark["temp_pcm_max_c"] > pale["temp_pcm_max_c"] + 3
    assert needs_quote("pcm.solar_absorptance")


def test_a_curve_of_the_catalogs_own_values_gives_its_results(days, tmp_path):
    (path := tmp_path / "rt27.csv").write_text(RT27, encoding="utf-8")
    measured, listed = (
        days(array__cooling="pcm", pcm__enthalpy_file=path),
        days(array__cooling="pcm"),
    )
    assert measured.timeseries["temp_cell"].to_numpy() == pytest.approx(
        listed.timeseries["temp_cell"], abs=0.05
    )
    values = {note.code: note.values for note in measured.notes}
    assert values[PvCode.ENTHALPY_FILE_READ]["file"] == "rt27.csv"
    assert values[PvCode.PCM_MELTING_FROM_CURVE]["latent_heat_kj_kg"] == pytest.approx(149, abs=0.5)


@pytest.mark.parametrize("minutes", [10, 60])
def test_the_balance_closes_with_two_peaks(year, tmp_path, minutes):
    (path := tmp_path / "wax.csv").write_text(TWO_PEAKS, encoding="utf-8")
    hard = {"pcm__hysteresis_k": 4, "simulation__step_minutes": minutes}
    summary = year(array__cooling="pcm", pcm__enthalpy_file=path, **hard).summary
    assert abs(summary["energy_residual_pct"]) < 0.01


def test_an_enthalpy_curve_with_a_melting_point_is_refused(scenario):
    with pytest.raises(cosim.InputError, match="enthalpy_file and melting_point_c both"):
        scenario(pcm__enthalpy_file="wax.csv", pcm__melting_point_c=30)


def test_the_case_id_follows_the_enthalpy_file_and_results_open_without_it(cli, tmp_path):
    (folder := tmp_path / "project").mkdir()
    custom = 'array.cooling = "pcm"\npcm.material = "custom"\npcm.enthalpy_file = "wax.csv"\n'
    (folder / "s.toml").write_text((tmp_path / "quick.toml").read_text("utf-8") + custom, "utf-8")
    study, summaries = cosim.load_study(folder / "s.toml"), []
    for curve in (RT27, TWO_PEAKS):
        (folder / "wax.csv").write_text(curve, encoding="utf-8")
        summaries.append(cosim.run_study(study, tmp_path / "out", jobs=1).summary.iloc[0])
    assert summaries[0]["case"] != summaries[1]["case"]
    assert summaries[0]["dc_kwh"] != summaries[1]["dc_kwh"]

    (folder / "wax.csv").unlink()
    assert cli("report", "out").status == 0
    assert "enthalpy file wax.csv" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "wax.csv" in cli("run", folder / "s.toml", "-o", "out").err


def test_an_exported_array_holds_its_curve_and_starts_on_it(scenario, tmp_path):
    (path := tmp_path / "wax.csv").write_text(TWO_PEAKS, encoding="utf-8")
    text = serialize_array(
        assemble_case(scenario(array__cooling="pcm", pcm__enthalpy_file=path)).array
    )
    path.unlink()
    even = STEFAN_BOLTZMANN * (273.15 + 35) ** 4
    temp_cell, _, _, molten, _ = StandaloneArray(text).step(600, 0, 35, 1, 35, even)
    assert temp_cell == pytest.approx(35, abs=0.01)
    assert molten == pytest.approx(60 / 160, abs=0.002)  # between the peaks
