"""Notes and warnings on prices, bills and financial results."""

from cosim.diagnostics.message import Code


class EconomicsCode(Code):
    """Economics."""
