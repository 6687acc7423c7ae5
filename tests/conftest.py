from collections import namedtuple
from functools import cache

import pytest

import cosim
from cosim.cli import main
from cosim.simulation.case import assemble_case

MOCK = {"building.engine": "mock", "simulation.link": "direct"}
JULY = {"simulation.start": "07-10", "simulation.end": "07-12", "simulation.lead_in_days": 2}
CommandResult = namedtuple("CommandResult", "status out err")


def _with_dotted_keys(values):
    return {key.replace("__", "."): value for key, value in values.items()}


@pytest.fixture(scope="session")
def scenario():
    """Make a scenario of three July days on the mock building. `array__tilt=20` sets a key."""
    return lambda **values: cosim.load_scenario(values=MOCK | JULY | _with_dotted_keys(values))


@pytest.fixture(scope="session")
def days(scenario):
    """Run three July days, with keys as for `scenario`, and return the result."""
    return lambda **values: cosim.run_case(scenario(**values))


@pytest.fixture(scope="session")
def year():
    """Run a Chania year on the mock building, with keys as for `scenario`. Results are cached."""

    @cache
    def run(items):
        return cosim.run_case(cosim.load_scenario(values=dict(items)))

    return lambda **values: run(frozenset((MOCK | _with_dotted_keys(values)).items()))


@pytest.fixture
def study():
    """Make a study with keys as for `scenario`. Lists are sweeps, and the report is off."""
    quick = MOCK | JULY | {"output.report": False}
    return lambda **values: cosim.load_study(values=quick | _with_dotted_keys(values))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run `cosim` in a temporary folder, where `quick.toml` holds the default of `scenario`."""
    monkeypatch.chdir(tmp_path)
    lines = [f"{key} = {value!r}" for key, value in (MOCK | JULY).items()]
    (tmp_path / "quick.toml").write_text("\n".join([*lines, "output.report = false\n"]), "utf-8")

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return CommandResult(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def case():
    """Assemble a Chania year on the mock building without running it. Keys as for `scenario`."""

    def assembled(**values):
        defaults = {"building.engine": "mock", "simulation.lead_in_days": 0}
        return assemble_case(cosim.load_scenario(values=defaults | _with_dotted_keys(values)))

    return assembled
