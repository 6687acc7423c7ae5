from collections import namedtuple
from functools import cache

import pytest

import cosim
from cosim.cli import main
from cosim.simulation.case import assemble_case

MOCK = {"building.engine": "mock", "simulation.link": "direct"}
JULY = {"simulation.start": "07-10", "simulation.end": "07-12", "simulation.lead_in_days": 2}
Ended = namedtuple("Ended", "status out err")


def _dotted(values):
    return {key.replace("__", "."): value for key, value in values.items()}


@pytest.fixture(scope="session")
def scenario():
    """Three July days on the mock, but for keys that are written as `array__tilt=20`."""
    return lambda **values: cosim.load_scenario(values=MOCK | JULY | _dotted(values))


@pytest.fixture(scope="session")
def days(scenario):
    """The result of `scenario`."""
    return lambda **values: cosim.run_case(scenario(**values))


@pytest.fixture(scope="session")
def year():
    """A Chania year on the mock, with keys as for `scenario`. Tests share the results."""

    @cache
    def run(items):
        return cosim.run_case(cosim.load_scenario(values=dict(items)))

    return lambda **values: run(frozenset((MOCK | _dotted(values)).items()))


@pytest.fixture
def study():
    """Like `scenario`, with lists as sweeps, and with no report unless one is asked for."""
    quick = MOCK | JULY | {"output.report": False}
    return lambda **values: cosim.load_study(values=quick | _dotted(values))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, in which `quick.toml` is the default of `scenario`."""
    monkeypatch.chdir(tmp_path)
    lines = [f"{key} = {value!r}" for key, value in (MOCK | JULY).items()]
    (tmp_path / "quick.toml").write_text("\n".join([*lines, "output.report = false\n"]), "utf-8")

    def run(*words):
        with pytest.raises(SystemExit) as ended:
            main([str(word) for word in words])
        return Ended(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def case():
    """A Chania year on the mock, assembled but not run. Keys may be written as `array__tilt=20`."""

    def assembled(**values):
        usual = {"building.engine": "mock", "simulation.lead_in_days": 0}
        return assemble_case(cosim.load_scenario(values=usual | _dotted(values)))

    return assembled
