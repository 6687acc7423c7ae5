"""The terminal's sentences on a comparison: the baselines, the winners and the rows' notes."""

from collections.abc import Iterator, Sequence

from cosim.diagnostics import Note
from cosim.money import verdict
from cosim.money.comparison_row import ComparisonFigures, ComparisonRow
from cosim.scenario import Study
from cosim.scenario.labels import SpokenLabel, spoken_label
from cosim.simulation.numeric_row import known


def spoken(study: Study, position: int) -> SpokenLabel:
    """The words for the case at this position."""
    return spoken_label(study, position, study.case(position)[1])


def baselines(study: Study, rows: Sequence[ComparisonRow]) -> str:
    """What these cases are compared with."""
    positions = dict.fromkeys(study.baseline(row.position) for row in rows)
    names = list(dict.fromkeys(spoken(study, position).design for position in positions))
    listed = " or ".join(f'"{name}"' for name in names[:3])
    return f"{listed} under the same conditions" if len(positions) > 1 else listed


def verdicts(study: Study, rows: Sequence[ComparisonRow]) -> Iterator[str]:
    """A sentence for each baseline against which an option has an NPV."""
    options = verdict.rivals(rows)
    with_npv = {row.names.baseline for row in options if known(row.figures.npv)}
    if not with_npv:
        return
    without_npv = {row.names.baseline for row in options if not known(row.figures.npv)}
    leaders = verdict.leaders(options)
    for row in leaders:
        own, base = spoken(study, row.position), spoken(study, study.baseline(row.position))
        currency = study.case(row.position)[1].economics.currency
        against = f"With {own.conditions}: against" if own.conditions else "Against"
        option = "option that has a price" if row.names.baseline in without_npv else "option"
        found = f"the {option} that pays best" if row.best else f"no {option} pays. The nearest"
        yield (
            f'{against} "{base.design}", {found} is "{own.design}", with an NPV of '
            f"{row.figures.npv:+z,.0f} {currency}.{_uncertainty(row.figures, currency)}"
        )
    if (more := len(with_npv) - len(leaders)) > 0:
        yield f"The column best of comparison.csv marks the winners of {more:,} more comparisons."


def row_notes(rows: Sequence[ComparisonRow]) -> Iterator[str]:
    """Each row's notes once, with the options that they are about unless that is all."""
    distinct = verdict.distinct_cases(rows)
    options_by_notes: dict[tuple[Note, ...], list[str]] = {}
    for row in distinct:
        if row.notes:
            options_by_notes.setdefault(row.notes, []).append(row.names.option)
    for notes, options in options_by_notes.items():
        names, text = list(dict.fromkeys(options)), " ".join(notes)
        about = "; ".join(names[:2]) + (f" and {len(names) - 2:,} more" if names[2:] else "")
        yield text if len(options) == len(distinct) else f"{about}. {text}"


def _uncertainty(figures: ComparisonFigures, currency: str) -> str:
    """A sentence on an option's chances, to follow another; nothing if all is certain."""
    pct = figures.pays_pct
    if not known(pct) or round(figures.npv_p10) == round(figures.npv_p90):
        return ""
    share = "under 1" if pct < 1 else "over 99" if pct > 99 else f"{pct:.0f}"
    spread = f"{figures.npv_p10:+z,.0f} to {figures.npv_p90:+z,.0f} {currency}"
    return f" It pays in {share} % of futures; 8 in 10 give {spread}."
