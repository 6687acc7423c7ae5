"""The array faces the equator, unless the scenario gives an azimuth."""

import json
import pickle

import numpy as np
import pandas as pd
import pvlib
import pytest

import cosim
from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.scenario import dump, keys
from cosim.simulation.baseline_azimuth import with_baseline_azimuth
from cosim.simulation.case import assemble_case
from cosim.simulation.exports.trnsys_array_deck import export_trnsys
from cosim.simulation.module_rig import open_rack, open_rack_inputs


def faces_pole(notes):
    return Note(SimulationCode.MODULES_FACE_POLE) in notes


def midwinter(folder, latitude):
    """The keys of a clear winter solstice. At the opposite latitude, its sun is mirrored."""
    day = "12-21" if latitude > 0 else "06-21"
    times = pd.date_range(f"2023-{day} 00:30", periods=24, freq="h", tz="UTC")
    longitude = -pvlib.solarposition.spa_python(times, latitude, 0)["equation_of_time"].mean() / 4
    sun = pvlib.solarposition.spa_python(times, latitude, longitude)
    height = np.maximum(np.sin(np.radians(sun["elevation"])), 0)
    dni, dhi = 900 * height**0.3, 100 * height**0.5
    table = pd.DataFrame({"ghi": dni * height + dhi, "dni": dni, "dhi": dhi}).round(1)
    table = table.assign(temp_air=10 + 8 * height, wind_speed=2 + height)
    table.index = (times - pd.Timedelta("30min")).strftime("%Y-%m-%d %H:%M").rename("period_start")
    table.to_csv(path := folder / f"{latitude}.csv")
    return {
        "weather": path,
        "weather_file__latitude": latitude,
        "weather_file__longitude": longitude,
        "weather_file__utc_offset_h": 0,
        "weather_file__elevation_m": 0,
        "simulation__start": day,
        "simulation__end": day,
    }


@pytest.fixture
def south(tmp_path):
    return midwinter(tmp_path, -30)


@pytest.mark.parametrize("mounting", ["rack", "east-west"])
def test_the_mirrored_site_has_the_same_yield(days, tmp_path, south, mounting):
    northern, southern = (
        days(**site, array__mounting=mounting) for site in (midwinter(tmp_path, 30), south)
    )
    assert (northern.scenario.array.azimuth, southern.scenario.array.azimuth) == (180, 0)
    # The sun is 3 % further away in June, which moves Perez's circumsolar share a little.
    assert southern.summary["ac_kwh"] == pytest.approx(northern.summary["ac_kwh"], rel=0.01)
    assert not faces_pole(southern.notes)


def test_a_stated_azimuth_is_kept_even_if_it_is_180(scenario, south):
    case = assemble_case(scenario(**south, array__azimuth=180))
    assert case.array.layout.orientations == [(30, 180)]
    assert faces_pole(case.notes)


@pytest.mark.parametrize(("stated", "expected"), [({}, 0), ({"array__azimuth": 180}, 180)])
def test_copies_of_a_scenario_keep_its_meaning(scenario, south, tmp_path, stated, expected):
    original = scenario(**south | stated)
    assert original.array.azimuth == 180
    (path := tmp_path / "copy.toml").write_text(dump(original), encoding="utf-8")
    copies = (
        cosim.load_scenario(path),
        keys.replace(original, {"array.tilt": 20}),
        pickle.loads(pickle.dumps(original)),
    )
    assert [assemble_case(copy).scenario.array.azimuth for copy in copies] == [expected] * 3


def test_the_weather_that_is_passed_in_sets_the_hemisphere(scenario, south):
    weather = assemble_case(scenario(**south)).timeline.weather
    elsewhere = scenario(simulation__start="06-21", simulation__end="06-21")
    assert assemble_case(elsewhere, weather).array.layout.orientations == [(30, 0)]


def test_a_rig_faces_the_equator(scenario, south):
    timeline = assemble_case(scenario(**south)).timeline
    default, north, pole = (
        open_rack_inputs(open_rack(values), timeline).poa_global.sum()
        for values in ({}, {"array.azimuth": 0}, {"array.azimuth": 180})
    )
    assert default == north > 3 * pole


def test_the_trnsys_deck_faces_the_equator(scenario, south, tmp_path):
    def deck(name, **stated):
        return export_trnsys(scenario(**south | stated), tmp_path / name)[0].read_text("utf-8")

    assert deck("a") == deck("b", array__azimuth=0) != deck("c", array__azimuth=180)


def test_the_baseline_of_a_sweep_faces_the_equator(study, south):
    swept = with_baseline_azimuth(study(**south, array__azimuth=[180, 90, 0]))
    assert swept.swept(swept.baseline(0)) == {"array.azimuth": 0}
    northern = study(array__azimuth=[180, 90, 0])
    assert with_baseline_azimuth(northern) is northern


@pytest.mark.parametrize(("azimuths", "nearest"), [([270, 315, 360], 360), ([45, 340], 340)])
def test_the_baseline_is_nearest_to_north_from_either_side(study, south, azimuths, nearest):
    swept = with_baseline_azimuth(study(**south, array__azimuth=azimuths))
    assert swept.swept(swept.baseline(0)) == {"array.azimuth": nearest}


def test_results_keep_the_azimuth_that_was_run(study, south, tmp_path):
    def facing(results):
        (case,) = results.summary["case"]
        cosim.write_report(results)
        page = (results.folder / "report.html").read_text(encoding="utf-8")
        sides = [side for side in ("north", "south") if f"30°, facing {side}" in page]
        return assemble_case(results.scenario(case)).scenario.array.azimuth, sides

    results = cosim.run_study(study(**south), folder := tmp_path / "results", jobs=1)
    (stored,) = folder.glob("cases/*/scenario.toml")
    assert cosim.load_scenario(stored).array.azimuth == 0
    assert facing(results) == (0, ["north"])
    # An earlier release stored no azimuth, and ran with 180.
    record = json.loads((folder / "study.json").read_bytes())
    del record["cases"][0]["azimuth"]
    (folder / "study.json").write_text(json.dumps(record), encoding="utf-8")
    assert facing(cosim.open_results(folder)) == (180, ["south"])


def test_options_beside_a_sweep_have_a_baseline_that_faces_the_equator(study, south, tmp_path):
    options = {"White": {"roof.coating": "sikalastic"}}
    swept = study(**south, array__azimuth=[90, 180], options=options)
    results = cosim.run_study(swept, tmp_path / "results", jobs=1)
    (baseline,) = set(results.comparison["baseline"])
    assert results.scenario(baseline).array.azimuth == 0
