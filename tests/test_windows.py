"""What goes wrong on Windows. Most of these tests run anywhere, but can fail only there."""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest

import cosim
from cosim.building.idf.read import read_model_bundle
from cosim.building.install import find_install
from cosim.fmi import processes
from cosim.io import atomic
from cosim.paths import is_writable
from cosim.simulation.exports.idf_and_fmu import export_fmu

BOOTSTRAP = Path(__file__).parents[1] / "bootstrap.py"
LEGACY_PIPES = {"PYTHONIOENCODING": "cp1252"}
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")

# The engine starts inside an FMU, and only then is numba imported.
ENGINE_FIRST = """
import fmpy, sys
fmpy.simulate_fmu(sys.argv[1], stop_time=1200, output_interval=600)
import cosim
values = {"building.engine": "mock", "simulation.link": "direct", "simulation.end": "01-02"}
print(cosim.run_case(cosim.load_scenario(values=values)).summary["ac_kwh"] > 0)
"""


def python(*arguments, program=sys.executable, cwd=None, **variables):
    """What a new Python prints."""
    ended = subprocess.run(
        [program, *arguments],
        cwd=cwd,
        env=os.environ | variables,
        input=b"",
        timeout=300,
        capture_output=True,
        check=False,
    )
    assert ended.returncode == 0, ended.stderr.decode(errors="replace")
    return ended.stdout.decode("cp1252", errors="replace").strip()


def test_kernels_work_after_an_fmu_has_loaded_the_engine(scenario, tmp_path):
    (path,) = export_fmu(scenario(building__engine="energyplus"), tmp_path / "a.fmu")
    assert python("-c", ENGINE_FIRST, path).endswith("True")


def test_greek_folders_and_a_pipe_without_greek(days, tmp_path):
    folder = tmp_path / "Η μελέτη μου"
    (temp := folder / "προσωρινά αρχεία").mkdir(parents=True)
    shutil.copyfile(cosim.paths.WEATHER / "chania.epw", folder / "Χανιά 1.epw")
    (folder / "σενάριο.toml").write_text(
        'weather = "Χανιά 1.epw"\noutput.report = false\n'
        '[simulation]\nstart = "07-10"\nend = "07-12"\nlead_in_days = 2\n'
        '[sweep]\n"simulation.link" = ["fmi", "direct"]\n',
        encoding="utf-8",
    )
    arguments = ["-m", "cosim", "run", "σενάριο.toml", "-j1", "-o", "έξοδος 1"]
    assert "2 simulated now" in python(*arguments, cwd=folder, TMPDIR=str(temp), **LEGACY_PIPES)
    expected = days(building__engine="energyplus").summary["cooling_kwh"]
    found = cosim.open_results(folder / "έξοδος 1").summary["cooling_kwh"]
    assert list(found) == pytest.approx([expected] * 2, rel=1e-9)
    assert not list(temp.iterdir())


def test_the_preprocessors_run_though_the_temporary_folder_is_greek(tmp_path, monkeypatch):
    (temp := tmp_path / "προσωρινά αρχεία").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temp))
    (path := tmp_path / "model.imf").write_text(
        "##set1 room[] Hall\nZone, room[];\nHVACTemplate:Zone:IdealLoadsAirSystem, room[];", "utf-8"
    )
    assert "ZoneHVAC:IdealLoadsAirSystem,Hall" in read_model_bundle(path, find_install()).text


def test_a_worker_with_no_console_can_start_a_program():
    windowed = Path(sys.executable).with_name("pythonw.exe")
    code = (
        "import subprocess, sys; from cosim.fmi.processes import take_pipes\n"
        "requests, replies = take_pipes()\n"
        "subprocess.run([sys.executable, '-c', 'print(1)'], stderr=subprocess.PIPE, check=True)\n"
        "replies.write(b'only this'); replies.flush()"
    )
    program = windowed if windowed.exists() else sys.executable
    assert python("-c", code, program=program) == "only this"


def test_a_crashed_workers_output_keeps_its_greek_letters(study, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys; print('Χανιά', file=sys.stderr, flush=True); os._exit(3)", "utf-8"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONIOENCODING", "cp1253")
    error = cosim.run_study(study(), tmp_path / "out").summary["error"][0]
    assert error == "The worker process exited with status 3.\nΧανιά"


def test_a_crash_is_named_by_the_code_that_windows_documents():
    assert processes.describe_exit(3221225477) == "crashed with code 0xC0000005"


def test_a_file_that_is_open_for_a_moment_is_replaced(tmp_path):
    path = tmp_path / "summary.csv"
    path.write_bytes(b"old")
    reader = threading.Timer(0.1, path.open("rb").close)
    reader.start()
    atomic.write(path, b"new")
    reader.join()
    assert path.read_bytes() == b"new"


@windows_only
def test_a_table_that_is_open_in_a_spreadsheet_is_named(cli, tmp_path):
    cli("run", "quick.toml")
    with (tmp_path / "results/summary.csv").open("rb"):
        ended = cli("run", "quick.toml", "--set=array.tilt=10")
    assert ended.status == 2
    assert "summary.csv: It is open in another program" in ended.err
    assert "0 simulated now" in cli("run", "quick.toml", "--set=array.tilt=10").out


def test_a_folder_is_tried_by_writing_in_it(tmp_path):
    assert is_writable(tmp_path / "new")
    assert not list((tmp_path / "new").iterdir())
    (tmp_path / "file").touch()
    assert not is_writable(tmp_path / "file/new")


def test_bootstrap_leaves_no_greek_in_the_path_file(tmp_path):
    root = tmp_path / "το έργο"
    (packages := root / ".venv/Lib/site-packages").mkdir(parents=True)
    (root / "marker.py").touch()
    (file := packages / "_editable_impl_roof_cosim.pth").write_text(str(root), encoding="utf-8")
    runpy.run_path(str(BOOTSTRAP))["make_relative"](root / ".venv", root)
    assert file.read_bytes().isascii()
    python("-c", "import site, sys; site.addsitedir(sys.argv[1]); import marker", packages)


def test_bootstrap_names_a_greek_folder_on_a_pipe_without_greek(tmp_path):
    root = tmp_path / "το έργο"
    (root / "tests").mkdir(parents=True)
    for name in ("bootstrap.py", "pyproject.toml", "tests/peers.txt"):
        shutil.copyfile(BOOTSTRAP.parent / name, root / name)
    code = (
        "import bootstrap, sys\n"
        "bootstrap.venv.create = lambda *_, **__: sys.exit(0)\n"
        "bootstrap.main(['run'])"
    )
    assert "Installing into" in python("-c", code, cwd=root, **LEGACY_PIPES)
