"""Codes for sentences that were stored without one."""

from cosim.diagnostics.message import Code, note, warning


class GeneralCode(Code):
    """Stored by an earlier release, without a code."""

    STORED_WARNING = warning("stored_warning", "{text}")
    STORED_NOTE = note("stored_note", "{text}")
