"""A repeated run is served from the folder, unless anything that decides its output has changed."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest

import cosim
from cosim import paths
from cosim.physics import tank
from cosim.scenario import pvt
from cosim.study import job, run_cache
from cosim.study.run_cache import RunCache
from cosim.weather import write_epw

YEAR = {"simulation__start": "01-01", "simulation__end": "12-31"}


def is_cached(study, folder):
    return RunCache(study, folder).results() is not None


def change_a_digit(path):
    """An edit that leaves the size as it is."""
    content = path.read_bytes()
    at = max(content.rfind(b"0"), content.rfind(b"1"))
    path.write_bytes(content[:at] + b"2" + content[at + 1 :])


def test_a_repeated_command_prints_the_same_and_loads_no_slow_library(cli):
    arguments = ["run", "quick.toml", "--set=output.report=true", "--set=array.tilt=[10,30]"]
    first = cli(*arguments).out
    code = (
        "import atexit, sys; from cosim.cli import main\n"
        "slow = {'matplotlib', 'numba', 'pvlib', 'scipy'}\n"
        "atexit.register(lambda: print(slow & set(sys.modules), file=sys.stderr)); main()"
    )
    again = subprocess.run([sys.executable, "-Xutf8", "-c", code, *arguments], capture_output=True)
    assert again.stdout.decode().split() == first.replace("2 simulated", "0 simulated").split()
    assert again.stderr.split() == [b"set()"]


def test_a_changed_result_file_invalidates_the_cache_and_is_restored(study, tmp_path):
    out, load = tmp_path / "out", tmp_path / "load.csv"
    hours = pd.date_range("2023-01-01", periods=8760, freq="h", name="time")
    pd.DataFrame({"kwh": 1.5}, hours).to_csv(load)
    cached_study = study(
        **YEAR, roof__coating="sikalastic", load_file__path=load, output__report=True
    )
    cosim.run_study(cached_study, out, jobs=1)
    files = [path for path in out.rglob("*.*") if path.is_file() and path.name[0] != "."]
    files = {path: path.read_bytes() for path in files if path.name != "scenario.toml"}
    assert {"inputs", "studies", "cases"} < {path.relative_to(out).parts[0] for path in files}
    for path, content in files.items():
        assert is_cached(cached_study, out)
        path.unlink()
        assert not is_cached(cached_study, out), path
        path.write_bytes(content[:-2] + bytes([content[-2] ^ 1]) + content[-1:])
        assert not is_cached(cached_study, out), path
        path.write_bytes(content)

    (series,), page = out.glob("cases/*/timeseries.csv"), out / "report.html"
    change_a_digit(series)
    edited = series.read_bytes()
    page.unlink()
    cosim.run_study(cached_study, out, jobs=1)
    assert (series.read_bytes(), page.read_bytes()) == (files[series], files[page])
    assert series.with_stem("timeseries-kept-1").read_bytes() == edited
    assert is_cached(cached_study, out)


def test_a_changed_input_invalidates_the_cache(study, tmp_path, monkeypatch):
    out, site, other = tmp_path / "out", tmp_path / "site.epw", tmp_path / "other.epw"
    for path in (site, other):
        write_epw(cosim.load_weather("chania"), path)
    values = {"weather": [site], "options": {"Elsewhere": {"weather": str(other)}}}
    cosim.run_study(study(**values), out, jobs=1)
    assert is_cached(study(**values), out)
    for key in ({"title": "Other"}, {"economics__years": 9}, {"array__tilt": [30]}):
        assert not is_cached(study(**values | key), out)
    for path in (site, other):
        content = path.read_bytes()
        change_a_digit(path)
        assert not is_cached(study(**values), out)
        path.write_bytes(content)
    monkeypatch.setattr(run_cache, "versions", job._versions.__wrapped__)
    for name, file in (("MODELS", "coatings.toml"), ("PACKAGE", "report/document.py")):
        copy = shutil.copytree(getattr(paths, name), tmp_path / getattr(paths, name).name)
        with monkeypatch.context() as patch:
            patch.setattr(paths, name, copy)
            assert is_cached(study(**values), out)
            change_a_digit(copy / file)
            assert not is_cached(study(**values), out)
    monkeypatch.setattr(job, "version", lambda library: "0")
    assert not is_cached(study(**values), out)


def test_a_file_that_a_model_refers_to_is_an_input(cli, study, tmp_path):
    assert cli("run", "quick.toml", "--set=building.engine=energyplus").status == 0
    (written,) = tmp_path.glob("results/cases/*/in.idf")
    model, values = tmp_path / "own.idf", tmp_path / "values.csv"
    schedule = "Schedule:File, Extra, , values.csv, 1, 0;"
    model.write_text(written.read_text("utf-8") + schedule, "utf-8")
    values.write_bytes(b"1\n" * 8760)
    user_model_study = study(building__engine="energyplus", building__idf=model)
    before = run_cache._input_hash(user_model_study)
    assert before and before == run_cache._input_hash(user_model_study)
    change_a_digit(values)
    assert run_cache._input_hash(user_model_study) not in (before, None)


def test_a_run_whose_input_is_edited_meanwhile_is_not_cached(study, tmp_path):
    write_epw(cosim.load_weather("chania"), site := tmp_path / "site.epw")
    content, cached_study = site.read_bytes(), study(weather=site)
    cosim.run_study(
        cached_study, tmp_path / "out", progress=lambda done, total: change_a_digit(site)
    )
    site.write_bytes(content)
    assert not is_cached(cached_study, tmp_path / "out")


def test_an_earlier_study_becomes_the_latest_when_it_is_run_again(study, tmp_path):
    for tilt in (10, 20, 10):
        cosim.run_study(study(array__tilt=[tilt]), tmp_path, jobs=1)
        assert list(pd.read_csv(tmp_path / "summary.csv")["array.tilt"]) == [tilt]


@pytest.mark.parametrize("option", [{"jobs": 0}, {"timeout_s": 0}])
def test_bad_options_are_refused(study, tmp_path, option):
    with pytest.raises(cosim.InputError, match="above 0"):
        cosim.run_study(study(), tmp_path, **option)


def test_a_scenario_allows_the_layers_that_a_tank_can_hold():
    assert pvt.MAX_TANK_LAYERS == tank.MAX_TANK_LAYERS
