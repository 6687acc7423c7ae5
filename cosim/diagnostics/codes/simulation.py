"""Notes and warnings on the array, its cooling measure and a case's results."""

from cosim.diagnostics.message import Code


class SimulationCode(Code):
    """The array and its results."""
