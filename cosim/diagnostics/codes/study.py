"""Notes and warnings on a study as a whole, its optimisation and its stored results."""

from cosim.diagnostics.message import Code, note, warning


class StudyCode(Code):
    """Studies and optimisation."""

    IMPOSSIBLE_DESIGNS_SKIPPED = warning(
        "impossible_designs_skipped",
        "The optimisation left out {count:,} {count:plural(design that is|designs that are)} "
        "not possible, such as {design}: {reason}",
        client="The optimisation left out {count:,} "
        "{count:plural(design that is|designs that are)} not possible.",
    )
    OPTIMIZATION_STOPPED_EARLY = warning(
        "optimization_stopped_early",
        "The optimisation stopped after {tried:,} of {planned:,} designs, as it found hardly any "
        "new ones that are possible.",
        key="optimize.cases",
    )
    FORMAT_1_ASSUMPTIONS = note(
        "format_1_assumptions",
        "These results are of format 1, and their financial results keep its assumptions: coatings "
        "never soil, exports earn the retail price, inverters are never replaced, and nothing has "
        "a residual value. PVT heat counts only if its demand was stated. Run the study again for "
        "today's assumptions.",
    )
