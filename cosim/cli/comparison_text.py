"""The sentences that the terminal prints under a comparison: baselines, best options and notes."""

from collections.abc import Iterator, Sequence

from cosim.cli.common import to_terminal_text
from cosim.diagnostics import Note
from cosim.economics import ranking
from cosim.economics.comparison_row import ComparisonFigures, ComparisonRow
from cosim.report.formatting import format_probability
from cosim.scenario import Study
from cosim.scenario.case_labels import TerminalLabel, terminal_label
from cosim.simulation.result_row import is_known


def case_label(study: Study, position: int) -> TerminalLabel:
    """Return the display name of the case at this position in the study."""
    return terminal_label(study, position, study.case(position)[1])


def baseline_names(study: Study, rows: Sequence[ComparisonRow]) -> str:
    """Return the names of the baselines that these cases are compared with."""
    positions = dict.fromkeys(study.baseline(row.position) for row in rows)
    names = list(dict.fromkeys(case_label(study, position).design for position in positions))
    joined = " or ".join(f'"{name}"' for name in names[:3])
    return f"{joined} under the same conditions" if len(positions) > 1 else joined


def best_option_sentences(study: Study, rows: Sequence[ComparisonRow]) -> Iterator[str]:
    """Yield a sentence on the best option of each comparison in which an option has an NPV."""
    options = ranking.distinct_options(rows)
    with_npv = {row.names.baseline for row in options if is_known(row.figures.npv)}
    if not with_npv:
        return
    without_npv = {row.names.baseline for row in options if not is_known(row.figures.npv)}
    leaders = ranking.best_options(options)
    for row in leaders:
        label = case_label(study, row.position)
        base = case_label(study, study.baseline(row.position))
        currency = study.case(row.position)[1].economics.currency
        against = f"With {label.conditions}: against" if label.conditions else "Against"
        option = "priced option" if row.names.baseline in without_npv else "option"
        finding = (
            f"the best {option}" if row.best else f"no {option} has a positive NPV. The closest"
        )
        yield (
            f'{against} "{base.design}", {finding} is "{label.design}", with an NPV of '
            f"{row.figures.npv:+z,.0f} {currency}.{_uncertainty(row.figures, currency)}"
        )
    more = len(with_npv) - len(leaders)
    if more > 0:
        yield f'For {more:,} more comparisons, see the column "best" of comparison.csv.'


def row_notes(rows: Sequence[ComparisonRow]) -> Iterator[str]:
    """Yield each distinct set of notes, prefixed by its options unless it applies to all."""
    distinct = ranking.distinct_cases(rows)
    options_by_notes: dict[tuple[Note, ...], list[str]] = {}
    for row in distinct:
        if row.notes:
            options_by_notes.setdefault(row.notes, []).append(row.names.option)
    for notes, options in options_by_notes.items():
        names, text = list(dict.fromkeys(options)), " ".join(notes)
        prefix = "; ".join(names[:2]) + (f" and {len(names) - 2:,} more" if names[2:] else "")
        yield text if len(options) == len(distinct) else f"{prefix}. {text}"


def _uncertainty(figures: ComparisonFigures, currency: str) -> str:
    """Return a sentence on the NPV's uncertainty, with a leading space, or "" if it has none."""
    pct = figures.pays_pct
    if not is_known(pct) or round(figures.npv_p10) == round(figures.npv_p90):
        return ""
    percentiles = f"P10 {figures.npv_p10:+z,.0f}, P90 {figures.npv_p90:+z,.0f} {currency}"
    probability = to_terminal_text(format_probability(pct))
    return f" Probability of a positive NPV: {probability} ({percentiles})."
