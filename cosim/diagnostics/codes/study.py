"""Notes and warnings on a study as a whole, its optimisation and its stored results."""

from cosim.diagnostics.message import Code


class StudyCode(Code):
    """Studies and optimisation."""
