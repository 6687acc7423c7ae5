"""What the FMI standard asks of our FMUs, in both of its versions."""

import zipfile

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from cosim.building.run_files import severe_messages
from cosim.native.library import LINUX, MAC, WINDOWS, current_target
from cosim.simulation.exports.idf_and_fmu import export_fmu

KINDS = ["energyplus", "mock", "none", "pcm", "spray", "pvt"]
SUNNY = {"poa_global": 900, "temp_air": 28, "wind_speed": 2, "temp_roof": 45}


@pytest.fixture
def export(scenario, tmp_path):
    def write(kind, version=2, **values):
        is_array = kind in KINDS[2:]
        one = scenario(**{"array__cooling" if is_array else "building__engine": kind}, **values)
        return str(export_fmu(one, tmp_path / f"{kind}{version}.fmu", is_array, version)[0])

    return write


class Running:
    def __init__(self, path, folder, start_s=0.0, stop_s=None, **strings):
        description = fmpy.read_model_description(path)
        self.references = {v.name: v.valueReference for v in description.modelVariables}
        self.fmu = fmu = fmpy.instantiate_fmu(fmpy.extract(path, folder), description)
        for name, text in strings.items():
            fmu.setString([self.references[name]], [text])
        fmu.setupExperiment(startTime=start_s, stopTime=stop_s)
        fmu.enterInitializationMode()

    def refuses(self, call, *arguments):
        """The reason why."""
        with pytest.raises(FMICallException) as refusal:
            getattr(self.fmu, call)(*arguments)
        assert refusal.value.status == 3  # fmi2Error
        return self.fmu.getString([self.references["failure"]])[0].decode()


@pytest.mark.parametrize("kind", KINDS)
def test_both_versions_are_valid_explain_themselves_and_agree(export, kind):
    runs = []
    for version in (2, 3):
        path = export(kind, version)
        assert validate_fmu(path) == []
        variables = fmpy.read_model_description(path).modelVariables
        assert all(v.description and (v.unit or v.type == "String") for v in variables)
        assert len(fmpy.supported_platforms(path)) == 3
        assert not [name for name in zipfile.ZipFile(path).namelist() if name.endswith(".py")]
        inputs = SUNNY if kind in KINDS[2:] else {"roof_heat_flux": -20}
        runs.append(
            fmpy.simulate_fmu(path, stop_time=7200, output_interval=600, start_values=inputs)
        )
    assert runs[0].tolist() == runs[1].tolist()
    assert runs[0][-1][1] != runs[0][1][1]


@pytest.mark.skipif(current_target() not in (LINUX, WINDOWS, MAC), reason="it packs its own binary")
@pytest.mark.parametrize(
    ("version", "folders"),
    [
        (2, {"linux64", "win64", "aarch64-darwin", "darwin64"}),  # FMPy reads the last
        (3, {"x86_64-linux", "x86_64-windows", "aarch64-darwin"}),
    ],
)
def test_binaries_are_in_the_folders_that_the_standard_names(export, version, folders):
    with zipfile.ZipFile(export("mock", version)) as fmu:
        names = [name for name in fmu.namelist() if name.startswith("binaries/")]
        binaries = {name.split("/")[1]: fmu.read(name) for name in names}
    assert set(binaries) == folders
    mach_o_for_arm64 = bytes.fromhex("cffaedfe 0c000001")
    assert all(binaries[f].startswith(mach_o_for_arm64) for f in folders if "darwin" in f)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_saved_state_repeats_its_steps_in_another_instance(export, tmp_path, kind):
    path = export(kind)
    first, second = (Running(path, tmp_path / name) for name in "ab")
    everything = list(range(first.references["failure"]))
    first.fmu.setReal([0], [900])
    first.fmu.exitInitializationMode()
    first.fmu.doStep(0, 3600)
    saved = first.fmu.serializeFMUstate(first.fmu.getFMUstate())
    first.fmu.doStep(3600, 600)
    second.fmu.setFMUstate(second.fmu.deSerializeFMUstate(saved))
    assert second.fmu.getReal(everything) != first.fmu.getReal(everything)
    second.fmu.doStep(3600, 600)
    assert second.fmu.getReal(everything) == first.fmu.getReal(everything)


@pytest.mark.parametrize(
    ("kind", "parameter", "value", "key"),
    [
        ("pcm", "losses_pct", 20, "array__losses_pct"),
        ("none", "soiling_pct", 10, "array__soiling_pct"),
        ("spray", "temp_water", 5, "spray__water_temperature_c"),
        ("mock", "cooling_setpoint", 30, "building__cooling_setpoint_c"),
    ],
)
def test_a_parameter_does_what_its_key_does(export, kind, parameter, value, key):
    def last(start, **values):
        start = start if kind == "mock" else start | SUNNY
        path = export(kind, **{"array__losses_pct": 14} | values)  # soiling changes its default
        run = fmpy.simulate_fmu(path, stop_time=54000, output_interval=600, start_values=start)
        return np.array(run[-1].tolist())

    assert last({parameter: value}) == pytest.approx(last({}, **{key: value}), rel=0.01)
    assert last({parameter: value}) != pytest.approx(last({}), rel=0.001)


def test_a_melting_point_moves_a_measured_curve_whole(export):
    def day(by_k, **start):
        points = [[t + by_k, h] for t, h in ((10, 0), (25, 27), (27, 90), (30, 190), (45, 228))]
        path = export("pcm", pcm__enthalpy_points=points, pcm__hysteresis_k=2)
        (melting_point,) = (
            v for v in fmpy.read_model_description(path).modelVariables if "_point" in v.name
        )
        start = {name: float(melting_point.start) + k for name, k in start.items()}
        sun = np.array([(0, 900), (2e4, 900), (21e3, 0)], [("time", float), ("poa_global", float)])
        return fmpy.simulate_fmu(path, output_interval=600, start_values=start, input=sun)

    moved, built = day(0, melting_point=6), day(6)
    np.testing.assert_allclose(moved.tolist(), built.tolist(), atol=1e-6)
    assert moved["melt_fraction"][-1] < 0.5 < moved["melt_fraction"].max()


@pytest.mark.parametrize(
    ("kind", "parameter", "other"),
    [
        ("mock", "heating_setpoint", "cooling_setpoint"),
        ("spray", "temp_off", "temp_on"),
        ("pvt", "pump_off", "pump_on"),
    ],
)
def test_parameters_in_the_wrong_order_are_refused(export, tmp_path, kind, parameter, other):
    run = Running(export(kind), tmp_path / "a")
    run.fmu.setReal([run.references[parameter]], [49])
    assert run.refuses("exitInitializationMode") == f"{parameter} is above {other}."
    run.fmu.setReal([run.references[other]], [49])
    run.fmu.exitInitializationMode()


@pytest.mark.parametrize("count", [1, 80])
def test_energyplus_errors_have_the_same_message_as_in_a_run(export, tmp_path, count):
    run = Running(export("energyplus"), tmp_path / "a", work_dir=str(tmp_path / "work"))
    with (tmp_path / "a" / "resources" / "in.idf").open("a", encoding="ascii") as idf:
        idf.writelines(f"Construction,Bad {n},Unknown;\n" for n in range(count))
    message = run.refuses("exitInitializationMode")
    assert message == f"EnergyPlus stopped:{severe_messages(tmp_path / 'work')}"
    assert "UNKNOWN" in message and "Fatal" in message and ("\n...\n" in message) == (count > 12)


def test_steps_that_cannot_be_taken_are_errors_and_change_nothing(export, tmp_path):
    run = Running(export("mock"), tmp_path / "a", stop_s=3600)
    assert "during initialization" in run.refuses("doStep", 0, 600)
    run.fmu.exitInitializationMode()
    run.fmu.doStep(0, 1200)
    assert "can't step from 600" in run.refuses("doStep", 600, 600)
    assert "steps of 600 s" in run.refuses("doStep", 1200, 900)
    assert "after the stop time" in run.refuses("doStep", 1200, 3000)
    assert "value reference 99" in run.refuses("getReal", [99])
    assert "can't be set" in run.refuses("setReal", [run.references["roof_emittance"]], [0.5])
    run.fmu.setReal([0], [float("nan")])
    assert "roof_heat_flux is" in run.refuses("doStep", 1200, 600)
    run.fmu.setReal([0], [0])
    run.fmu.doStep(1200, 2400)


def test_a_start_that_fails_is_an_error(export, tmp_path):
    path = export("energyplus")
    early = Running(path, tmp_path / "a", start_s=-1e7)
    assert "This model starts at" in early.refuses("exitInitializationMode")
    homeless = Running(path, tmp_path / "b", work_dir=f"{path}/under a file")
    assert "can't be written" in homeless.refuses("exitInitializationMode")
    assert "can't save" in Running(path, tmp_path / "c").refuses("getFMUstate")


def test_another_guid_is_refused(export, tmp_path):
    description = fmpy.read_model_description(path := export("mock"))
    description.guid = "another"
    with pytest.raises(Exception, match="instantiate"):
        fmpy.instantiate_fmu(fmpy.extract(path, tmp_path / "a"), description)
