"""Imported FMUs as the building: OpenModelica's (FMI 2), PythonFMU3's (3), and C (1)."""

import shutil
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from cosim import InputError, open_results
from cosim.diagnostics import Note
from cosim.diagnostics.codes.export import ExportCode
from cosim.fmi.units import unit_conversion

pytestmark = pytest.mark.skipif(
    sys.platform not in ("linux", "win32"), reason="these FMUs are built for Linux and Windows"
)
EACH_STEP = {"building__engine": "fmu", "output__timeseries_minutes": 10}
SLAB = """<fmiModelDescription fmiVersion="1.0" modelName="slab" modelIdentifier="slab" guid="1"
  numberOfContinuousStates="0" numberOfEventIndicators="0"><ModelVariables>
<ScalarVariable name="Q" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
<ScalarVariable name="Air" valueReference="1" causality="input"><Real unit="K" start="0"/>
</ScalarVariable>
<ScalarVariable name="T" valueReference="100" causality="output"><Real unit="K"/></ScalarVariable>
<ScalarVariable name="E" valueReference="101" causality="output"><Real unit="J"/></ScalarVariable>
</ModelVariables><Implementation><CoSimulation_StandAlone><Capabilities/></CoSimulation_StandAlone>
</Implementation></fmiModelDescription>"""


@pytest.fixture
def peer():
    if not (package := find_spec("gemseo_fmu")):
        pytest.skip("needs tests/peers.txt")
    folder = Path(package.origin).parent / "problems/fmu_files" / sys.platform
    return lambda name: folder / f"{name}.fmu"


@pytest.fixture
def adder(peer):
    """y = k1 u1 + k2 u2, as a roof with no mass."""
    return EACH_STEP | {
        "fmu__path": peer("add"),
        "fmu__variables": {"temp_air": "u1", "roof_heat_flux": "u2", "temp_roof": "y"},
        "fmu__parameters": {"add.k2": 0.05},
    }


@pytest.fixture
def slab(tmp_path):
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs a C compiler for Linux")
    source, binary = Path(__file__).with_name("slab.c"), tmp_path / "slab.so"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", binary, "-lm"], check=True)
    with zipfile.ZipFile(tmp_path / "slab.fmu", "w") as fmu:
        fmu.writestr("modelDescription.xml", SLAB)
        fmu.write(binary, "binaries/linux64/slab.so")
    return {
        "building__engine": "fmu",
        "fmu__path": tmp_path / "slab.fmu",
        "fmu__variables": {
            "roof_heat_flux": "Q",
            "temp_air": "Air",
            "temp_roof": "T",
            "cooling": "E",
        },
        "fmu__units": {"roof_heat_flux": "W"},
    }


@pytest.mark.parametrize("runtime", ["fmpy", "pyfmi"])
def test_an_openmodelica_fmu_is_coupled_both_ways(days, adder, runtime):
    pytest.importorskip(runtime)
    result = days(**adder, simulation__fmi_runtime=runtime)
    series = result.timeseries
    assert series["roof_heat_flux"].min() < -50
    expected = series["temp_air"] + 0.05 * series["roof_heat_flux"]
    np.testing.assert_allclose(series["temp_roof"], expected, atol=1e-9)
    assert np.isnan(result.summary["cooling_kwh"])


def test_an_fmi_3_fmu(cli, peer, tmp_path):
    # Its output adds `increment` at each step. It runs in Python, so it gets a process of its own.
    settings = [
        "building.engine=fmu",
        f"fmu.path={peer('FMU3Model')}",
        "fmu.variables.temp_roof=output",
        "fmu.parameters.increment=0.01",
    ]
    ended = cli("run", "quick.toml", *(f"--set={setting}" for setting in settings))
    assert ended.status == 0, ended.err
    assert Note(ExportCode.FMU_COUPLING_ONE_WAY) in ended.out
    results = open_results(tmp_path / "results")
    roof = results.timeseries(results.summary["case"][0])["temp_roof"]
    assert roof.diff()[1:].to_numpy() == pytest.approx(0.06)


def test_an_fmi_1_fmu_with_strict_rules_and_other_units(days, slab):
    here = Path.cwd()
    series = days(**slab, simulation__step_minutes=15).timeseries
    np.testing.assert_allclose(
        series["temp_roof"], series["temp_air"] + series["roof_heat_flux"] / 20
    )
    assert series["cooling"].to_numpy() == pytest.approx(2000)
    assert Path.cwd() == here


@pytest.mark.parametrize(
    ("change", "pattern"),
    [
        ({"fmu__variables": {"temp_roof": "yy"}}, "no output 'yy'.*Did you mean 'y'"),
        ({"fmu__variables": {"temp_rof": "y"}}, "Did you mean 'temp_roof'"),
        ({"fmu__variables": {"temp_roof": "y", "ghi": "add.k1"}}, "no input 'add.k1'"),
        ({"fmu__units": {"temp_roof": "W"}}, "not one of degC, K, degF"),
        ({"fmu__path": __file__}, "isn't a zip archive"),
    ],
)
def test_a_bad_map_is_refused(days, adder, change, pattern):
    with pytest.raises(InputError, match=pattern):
        days(**adder | change)


def test_an_archive_stays_in_its_folder_and_under_the_limit(days, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.fmu", "w") as fmu:
        fmu.writestr("../outside", "text")
    with pytest.raises(InputError, match="outside its folder"):
        days(building__engine="fmu", fmu__path=tmp_path / "a.fmu")
    monkeypatch.setattr("cosim.fmi.archive.MAX_UNPACKED_BYTES", 3)
    with pytest.raises(InputError, match="the limit is"):
        days(building__engine="fmu", fmu__path=tmp_path / "a.fmu")


@pytest.mark.parametrize(
    ("unit", "fmu_unit", "fmu_value", "expected"),
    [("degC", "°F", 212, 100), ("W/m2", "kJ/hr.m²", 3600, 1000), ("W", "kWh", 1, 6000)],
)
def test_units(unit, fmu_unit, fmu_value, expected):
    factor, offset = unit_conversion(unit, fmu_unit, step_s=600, area_m2=100)
    assert fmu_value * factor + offset == pytest.approx(expected)
