"""Running a study: reuse of cached cases, safety of the results folder, and failed cases."""

import subprocess
import sys
import threading
import time

import pandas as pd
import psutil
import pytest

import cosim
from cosim.weather import write_epw

SLOW = {"building__engine": "energyplus", "simulation__start": "01-01", "simulation__end": "12-31"}


@pytest.fixture
def run(tmp_path):
    """Run a study. Returns its results, and how many simulations that took."""

    def run(study, **options):
        totals = []
        options = {"jobs": 1, "progress": lambda done, total: totals.append(total)} | options
        return cosim.run_study(study, tmp_path / "out", **options), totals[0]

    return run


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def test_a_study_gives_the_numbers_of_its_cases_and_reuses_them(run, study, days, tmp_path):
    sweep = {"array__cooling": ["none", "pcm"], "pcm__thickness_m": [0.02, 0.04]}
    results, simulated = run(study(**sweep), jobs=2)
    assert simulated == 3  # the bare module doesn't depend on the PCM
    summary = pd.read_csv(tmp_path / "out/summary.csv")
    assert list(summary)[:5] == ["case", "status", "array.cooling", "pcm.thickness_m", "ghi_kwh_m2"]
    single_case = days(array__cooling="pcm")
    assert summary["ac_kwh"][3] == pytest.approx(single_case.summary["ac_kwh"], rel=1e-9)

    reopened, case = cosim.open_results(tmp_path / "out"), summary["case"][3]
    pd.testing.assert_frame_equal(reopened.summary, results.summary)
    assert reopened.timeseries(case).to_numpy() == pytest.approx(
        single_case.timeseries.to_numpy(), abs=1e-4
    )
    assert cosim.load_scenario(
        tmp_path / "out/cases" / case / "scenario.toml"
    ) == reopened.scenario(case)

    assert run(study(**sweep))[1] == 0
    assert run(study(**sweep, economics__pcm_per_kg=[1, 2], title="Other"))[1] == 0
    assert run(study(array__cooling="pcm", pcm__thickness_m=0.04, array__tilt=30))[1] == 0


def test_an_edited_input_is_simulated_again(run, study, tmp_path):
    chania, path = cosim.load_weather("chania"), tmp_path / "site.epw"
    write_epw(chania, path)
    before, _ = run(study(weather=path))
    write_epw(cosim.Weather(chania.site, chania.data.eval("temp_air = temp_air + 1")), path)
    after, simulated = run(study(weather=path))
    assert simulated == 1
    warming = after.summary["temp_air_mean_c"] - before.summary["temp_air_mean_c"]
    assert warming[0] == pytest.approx(1)


def test_nothing_in_the_folder_is_lost(run, study, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "notes.txt").write_bytes(b"mine")
    (out / "summary.csv").write_bytes(b"mine too")
    with pytest.raises(cosim.InputError, match="not from roof-cosim"):
        run(study())
    (out / "summary.csv").unlink()
    first, _ = run(study())
    (out / "summary.csv").write_bytes(b"edited by hand")
    series = out / "cases" / first.summary["case"][0] / "timeseries.csv"
    series.write_bytes(b"cut short")
    assert run(study(array__tilt=[30, 10]))[1] == 2
    assert run(study())[1] == 0
    kept = {path.read_bytes() for path in out.rglob("*.*") if path.is_file()}
    assert {b"mine", b"edited by hand", b"cut short"} <= kept
    assert len(cosim.open_results(out / "studies" / first.id).timeseries(series.parent.name)) == 72


def test_two_runs_at_once_into_one_folder(study, tmp_path):
    studies, ids = [study(array__tilt=tilts) for tilts in ([10, 20], [20, 40])], []

    def run(each_study):
        ids.append(cosim.run_study(each_study, tmp_path, jobs=1).id)

    threads = [threading.Thread(target=run, args=[each_study]) for each_study in studies]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    tables = [cosim.open_results(tmp_path / "studies" / name).summary for name in ids]
    assert sorted(pd.concat(tables).query("status == 'ok'")["array.tilt"]) == [10, 20, 20, 40]


def test_every_case_is_checked_before_the_first_starts(run, study, tmp_path):
    with pytest.raises(cosim.InputError, match=r"doesn't fit.*array.count = 500"):
        run(study(array__count=[10, 500]))
    assert not (tmp_path / "out").exists()


def test_a_case_past_its_time_limit_fails_and_can_be_finished_later(run, study):
    results, _ = run(study(**SLOW), timeout_s=0.2)
    assert "time limit of 0.2 s" in results.summary["error"][0]
    results, simulated = run(study(**SLOW))
    assert (simulated, results.summary["status"][0]) == (1, "ok")


def test_a_killed_worker_fails_only_its_own_case(run, study, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    others = set(psutil.Process().children())

    def kill():
        wait_for(lambda: list(tmp_path.glob("cosim-worker-*/*/eplusout.err")))
        (worker,) = set(psutil.Process().children()) - others
        worker.kill()

    killer = threading.Thread(target=kill)
    killer.start()
    results, _ = run(study(**SLOW | {"building__engine": ["energyplus", "mock"]}))
    killer.join()
    assert list(results.summary["status"]) == ["failed", "ok"]
    assert "The worker process" in results.summary["error"][0]


def test_after_a_kill_the_same_command_finishes_the_rest(cli, tmp_path):
    arguments = [
        "run",
        "quick.toml",
        "-j1",
        "--set=building.engine=energyplus",
        "--set=array.tilt=[1,2,3,4,5,6]",
    ]
    with psutil.Popen([sys.executable, "-m", "cosim", *arguments]) as process:
        wait_for(lambda: list(tmp_path.glob("results/cases/*/case.json")))
        workers = process.children()
        process.kill()
    done = len(list(tmp_path.glob("results/cases/*/case.json")))
    assert 0 < done < 6
    assert f"6 cases, {6 - done} simulated now" in cli(*arguments).out
    assert not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers)


def test_a_script_needs_no_main_guard(tmp_path):
    script = (
        "import cosim\n"
        "values = {'building.engine': 'mock', 'simulation.end': '01-02', 'output.report': False}\n"
        "print(*cosim.run_study(cosim.load_study(values=values)).summary['status'])"
    )
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path).split() == [b"ok"]


def test_a_cluster_that_loses_a_worker_gives_the_local_summary(study, tmp_path):
    distributed = pytest.importorskip("distributed")
    write_epw(cosim.load_weather("chania"), tmp_path / "site.epw")
    sweep = study(weather=tmp_path / "site.epw", array__tilt=range(10, 50, 5))
    local = cosim.run_study(sweep, tmp_path / "local", jobs=1)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]

        def progress(done, total):
            (tmp_path / "site.epw").unlink(missing_ok=True)  # the workers get it from us
            if done == 1:
                workers[0].kill()

        try:
            cluster.wait_for_workers(2, timeout=120)
            remote = cosim.run_study(
                sweep, tmp_path / "remote", scheduler=cluster.scheduler_address, progress=progress
            )
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    pd.testing.assert_frame_equal(remote.summary, local.summary)
