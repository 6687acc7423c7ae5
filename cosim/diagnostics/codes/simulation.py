"""Notes and warnings on the array, its cooling measure and a case's results."""

from cosim.diagnostics.message import Code, note, warning


class SimulationCode(Code):
    """The array and its results."""

    LEAD_IN_SHORTENED = note(
        "lead_in_shortened",
        "The building's calendar allows a lead-in of only {days} {days:plural(day|days)}.",
        key="simulation.lead_in_days",
    )
    PUBLISHED_FLAW_ENABLED = warning(
        "published_flaw_enabled",
        "A flaw of the published method is switched on: these results are not physical.",
        key="published",
    )
