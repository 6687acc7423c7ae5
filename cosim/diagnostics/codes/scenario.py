"""Notes and warnings on a scenario's keys and values."""

from cosim.diagnostics.message import Code


class ScenarioCode(Code):
    """The scenario."""
