"""Rank the rows of a comparison, to find the best options and those that a short table shows."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from cosim.economics.comparison_row import ComparisonRow
from cosim.simulation.result_row import is_known

MAX_TABLE_ROWS, TOP_OPTION_ROWS, MAX_BEST_OPTIONS = 24, 10, 16
_TIE_DECIMALS = 6  # so that a rounding error breaks no tie

Criterion = Callable[[ComparisonRow], float]
"""The figure that rows are ranked by. A higher value is better."""


def with_best_marked(rows: Sequence[ComparisonRow]) -> tuple[ComparisonRow, ...]:
    """Return the rows with `best` set, if any case ran for a full year.

    A tie goes to the baseline, and then to the first label, so the order of the cases decides
    nothing.
    """
    if not any(row.figures.has("npv") for row in rows):
        return tuple(rows)
    order = sorted(
        (row for row in rows if is_known(row.figures.npv)),
        key=lambda row: (descending(row.figures.npv), not row.is_baseline, row.names.option),
    )
    winners = {row.position for row in _first_of_each_baseline(order, 1)}
    return tuple(replace(row, best=row.position in winners) for row in rows)


def distinct_cases(rows: Sequence[ComparisonRow]) -> list[ComparisonRow]:
    """Drop the cases that differ from another only in keys of a measure that they don't have."""
    first: dict[object, ComparisonRow] = {}
    for row in sorted(rows, key=lambda row: not row.is_baseline):
        figures = (row.figures.ac_gain_kwh, row.figures.npv)
        numbers = tuple(value if is_known(value) else None for value in figures)
        first.setdefault((row.names.option, row.names.baseline, numbers, row.notes), row)
    return _in_study_order(first.values())


def distinct_options(rows: Sequence[ComparisonRow]) -> list[ComparisonRow]:
    """Return the distinct cases that aren't baselines."""
    return [row for row in distinct_cases(rows) if not row.is_baseline]


def best_options(options: Sequence[ComparisonRow]) -> list[ComparisonRow]:
    """Return the best option against each baseline. Of very many, keep those that lead by most."""
    criterion = _criterion(options)
    ranked_options = _best_first((row for row in options if is_known(criterion(row))), criterion)
    return _in_study_order(_first_of_each_baseline(ranked_options, 1)[:MAX_BEST_OPTIONS])


def shortlist(rows: Sequence[ComparisonRow]) -> list[ComparisonRow]:
    """Return the rows for a short table: all distinct cases, or the best if there are too many."""
    distinct = distinct_cases(rows)
    options = [row for row in distinct if not row.is_baseline]
    if len(distinct) <= MAX_TABLE_ROWS or not (shown := best_options(options)):
        return distinct[:MAX_TABLE_ROWS]
    if len(shown) < TOP_OPTION_ROWS:
        best_first = _best_first(options, _criterion(options))
        shown = _first_of_each_baseline(best_first, TOP_OPTION_ROWS // len(shown))
    with_energy = (row for row in options if is_known(row.figures.net_electricity_kwh))
    most_energy = max(with_energy, key=lambda row: row.figures.net_electricity_kwh, default=None)
    if most_energy and not any(row is most_energy for row in shown):
        shown.append(most_energy)
    baseline_names = {row.names.baseline for row in shown}
    baselines = [row for row in distinct if row.names.case in baseline_names]
    return [*baselines, *shown] if len(baselines) < 4 else _in_study_order(shown)


def descending(value: float) -> float:
    """Return a sort key that puts the highest value first, and NaN last."""
    return -round(value, _TIE_DECIMALS) if is_known(value) else math.inf


def _criterion(options: Sequence[ComparisonRow]) -> Criterion:
    """Rank by NPV, or by net electricity if no option has an NPV."""
    if any(is_known(row.figures.npv) for row in options):
        return lambda row: row.figures.npv
    return lambda row: row.figures.net_electricity_kwh


def _best_first(rows: Iterable[ComparisonRow], criterion: Criterion) -> list[ComparisonRow]:
    return sorted(rows, key=lambda row: (descending(criterion(row)), row.names.option))


def _first_of_each_baseline(rows: Iterable[ComparisonRow], count: int) -> list[ComparisonRow]:
    seen, kept = Counter[str](), []
    for row in rows:
        seen[row.names.baseline] += 1
        if seen[row.names.baseline] <= count:
            kept.append(row)
    return kept


def _in_study_order(rows: Iterable[ComparisonRow]) -> list[ComparisonRow]:
    return sorted(rows, key=lambda row: row.position)
