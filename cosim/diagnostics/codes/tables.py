"""Notes and warnings on how a user's table or time series was read."""

from cosim.diagnostics.message import Code


class TableCode(Code):
    """Tables and time series."""
