"""Notes and warnings on modules, PCMs and other catalog entries."""

from cosim.diagnostics.message import Code


class CatalogCode(Code):
    """Modules and materials."""
