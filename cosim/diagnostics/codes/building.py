"""Notes and warnings on a user's EnergyPlus model and its coupling."""

from cosim.diagnostics.message import Code


class BuildingCode(Code):
    """Your own building."""
