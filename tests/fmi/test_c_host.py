"""Our FMUs in a master that is written in C, with an empty environment."""

import shutil
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest

from cosim.building.install import find_install
from cosim.native import build, library
from cosim.simulation.case import assemble_case
from cosim.simulation.exports.idf_and_fmu import export_fmu
from cosim.simulation.exports.standalone_array import StandaloneArray, serialize_array

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the host is for Linux")
HOST = Path(__file__).with_name("host.c")
ONE_DAY = {"simulation__end": "07-20", "simulation__start": "07-20", "simulation__lead_in_days": 0}
KINDS = {
    "energyplus": {"building__engine": "energyplus"},
    "mock": {},
    **{cooling: {"array__cooling": cooling} for cooling in ("none", "pcm", "spray", "pvt")},
}


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    path = tmp_path_factory.mktemp("host") / "host"
    compiler = [sys.executable, "-m", "ziglang", "cc", "-O2", "-std=gnu11", "-w"]
    subprocess.run([*compiler, HOST, "-o", path], check=True)

    def run(*words, program=path, env=None):
        ended = subprocess.run([program, *map(str, words)], env=env or {}, capture_output=True)
        assert ended.returncode == 0, ended.stderr.decode(errors="replace")[-3000:]
        return np.array([line.split() for line in ended.stdout.splitlines()], float)

    return run


@pytest.fixture
def unpacked(scenario, tmp_path):
    """An FMU's library, URI and GUID, in an awkward folder."""

    def export(kind, engines=(), **values):
        folder = tmp_path / "Γιώργος (2) [100%]" / f"{len(list(tmp_path.glob('*.fmu')))}"
        path, is_array = tmp_path / f"{folder.name}.fmu", kind not in ("energyplus", "mock")
        export_fmu(scenario(**KINDS[kind], **values), path, is_array, engines=engines)
        fmpy.extract(path, folder)
        (binary,) = folder.glob("binaries/linux64/*.so")
        return [binary, (folder / "resources").as_uri(), fmpy.read_model_description(path).guid]

    return export


@pytest.mark.parametrize("engine", ["mock", "energyplus"])
def test_a_building_and_an_array_couple_as_they_do_in_python(
    host, unpacked, scenario, tmp_path, engine
):
    found = host("couple", 144, 600, *unpacked(engine, **ONE_DAY), *unpacked("pcm"))
    case = assemble_case(scenario(building__engine=engine, array__cooling="pcm", **ONE_DAY))
    building, array = case.building.start(tmp_path), StandaloneArray(serialize_array(case.array))
    temp_roof, sun, expected = 0.0, 0.0, []
    for _ in range(144):
        temp_cell, *_, flux = array.step(600, sun, 20, 1, temp_roof)
        temp_roof, *_, sun, _, _ = building.step(flux)
        expected.append((temp_roof, temp_cell))
    np.testing.assert_allclose(found, expected, atol=1e-6)
    assert found[:, 1].max() > 40


@pytest.mark.parametrize("form", ["file:{}", "file://localhost{}", "file://{}/"])
def test_every_form_of_uri(host, unpacked, form):
    binary, uri, guid = unpacked("mock")
    fmu = binary, form.format(uri.removeprefix("file://")), guid
    assert host("threads", 6, 600, *fmu).size == 2


def test_two_engines_on_two_threads_do_not_disturb_each_other(host, unpacked, days):
    coatings = "plain", "elastokryl"
    fmus = (word for name in coatings for word in unpacked("energyplus", roof__coating=name))
    bare = {"building__engine": "energyplus", "array__count": 0, "output__timeseries_minutes": 10}
    alone = [days(roof__coating=name, **bare).timeseries["temp_roof"].iloc[-1] for name in coatings]
    assert host("threads", 432, 600, *fmus).ravel() == pytest.approx(alone, abs=1e-9)


def test_an_fmu_that_carries_its_engine_needs_no_install(host, unpacked, tmp_path):
    install = find_install()
    (gone := tmp_path / "install").mkdir()
    for path in (install.library, install.idd):
        (gone / path.name).symlink_to(path)
    values = {"building__energyplus_dir": gone, **ONE_DAY}
    without, carrying = (unpacked("energyplus", e, **values) for e in ((), [install]))
    shutil.rmtree(gone)
    with pytest.raises(AssertionError, match="COSIM_ENERGYPLUS_DIR"):
        host("threads", 6, 600, *without)
    named = host("threads", 6, 600, *without, env={"COSIM_ENERGYPLUS_DIR": install.folder})
    assert (host("threads", 6, 600, *carrying) == named).all()


@pytest.mark.parametrize("kind", KINDS)
def test_no_sequence_of_calls_crashes_the_host(host, unpacked, kind):
    fmu, calls = unpacked(kind, **ONE_DAY), 1500 if kind == "energyplus" else 20000
    assert sum(host("random", seed, calls, *fmu).item() for seed in (1, 2)) > calls / 100


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc's sanitizers")
def test_no_sequence_of_calls_trips_a_sanitizer(host, unpacked, tmp_path):
    target, compiler = library.current_target(), ["gcc", "-g", "-fsanitize=address,undefined"]
    compiler.append("-fno-sanitize-recover=all")
    program, binary = tmp_path / "host", tmp_path / "checked.so"
    catching = "-Wl,--no-as-needed", "-l:libstdc++.so.6"  # so that it finds the engine's `throw`
    if subprocess.run([*compiler, "-std=gnu11", "-w", HOST, *catching, "-o", program]).returncode:
        pytest.skip("gcc has no sanitizers here")
    sources = *build.c_files(target), *build.write_kernels(target, tmp_path)
    key = f'-DBUILD="{library.build_key()}"'
    subprocess.run([*compiler, key, "-shared", "-fPIC", *sources, "-lm", "-o", binary], check=True)
    for kind in KINDS:
        calls, fmu = 1500 if kind == "energyplus" else 20000, unpacked(kind, **ONE_DAY)
        assert host("random", 3, calls, binary, *fmu[1:], program=program) > 0
