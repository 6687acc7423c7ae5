"""Notes and warnings on FMUs and TRNSYS, exported or imported."""

from cosim.diagnostics.message import Code


class ExportCode(Code):
    """FMUs and TRNSYS."""
