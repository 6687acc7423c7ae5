"""Notes and warnings on scoring a model on measurements."""

from cosim.diagnostics.message import Code


class ValidationCode(Code):
    """Validation on measurements."""
