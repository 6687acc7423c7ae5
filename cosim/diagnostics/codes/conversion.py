"""Notes and warnings on reading a building model and converting it to the engine's version."""

from cosim.diagnostics.message import Code


class ConversionCode(Code):
    """Reading and converting a building model."""
