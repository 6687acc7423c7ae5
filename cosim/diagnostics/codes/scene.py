"""Notes and warnings on the layout of the modules and their shading."""

from cosim.diagnostics.message import Code


class SceneCode(Code):
    """Layout and shading."""
