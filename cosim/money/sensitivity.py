"""Which inputs move an option's NPV most, and the value of each at which the answer flips."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.catalog.ranges import Span
from cosim.money import odds
from cosim.money.futures import Futures
from cosim.money.ledger import Ledger
from cosim.scenario.declarations import declarations

_POINTS = 201  # of each key's scan
_BLOCK = 2 + _POINTS  # with its low and high ends
_RATES = ("discount_rate_pct", "inflation_pct", "energy_rise_pct")


class SensitivityRow(NamedTuple):
    """A row of `sensitivity.csv`: how one uncertain input moves one option's NPV."""

    case: str
    option: str
    key: str
    input: str
    """The key in words."""
    unit: str
    """That of `low`, `likely`, `high` and `flips_at`. The NPVs are in the currency."""
    low: float
    likely: float
    high: float
    npv_at_low: float
    npv_at_high: float
    flips_at: float
    """The input's value at which the NPV is 0, or NaN if there is none."""

    @property
    def flips_within_range(self) -> bool:
        return self.low <= self.flips_at <= self.high


def sensitivity_table(rows: Iterable[SensitivityRow]) -> pd.DataFrame:
    """`sensitivity.csv`."""
    return pd.DataFrame(list(rows), columns=SensitivityRow._fields)


def sensitivity(options: Mapping[tuple[str, str], tuple[Ledger, Ledger]]) -> list[SensitivityRow]:
    """One input at a time, with the others at their likely values. The widest swing is first.

    `options` holds each option's ledger and its baseline's, by its case and its label.
    """
    ranges = {names: _ranges(*ledgers) for names, ledgers in options.items()}
    every = dict.fromkeys(ranged for found in ranges.values() for ranged in found)
    blocks = {ranged: slice(at * _BLOCK, (at + 1) * _BLOCK) for at, ranged in enumerate(every)}

    def pick(ranged: Span) -> np.ndarray:
        values = np.full(len(blocks) * _BLOCK, ranged.likely)
        values[blocks[ranged]] = ranged.low, ranged.high, *_scan(ranged)
        return values

    futures = Futures(len(blocks) * _BLOCK, pick)
    rows: list[SensitivityRow] = []
    for names, (own, base) in options.items():
        found = _rows(
            names, ranges[names], _npv(own, base, futures), blocks, own.economics.currency
        )
        rows += sorted(found, key=lambda row: -abs(row.npv_at_high - row.npv_at_low))
    return rows


def _rows(
    names: tuple[str, str],
    ranges: list[Span],
    npv: np.ndarray,
    blocks: Mapping[Span, slice],
    currency: str,
) -> Iterator[SensitivityRow]:
    for ranged in ranges:
        at_low, at_high, *scanned = npv[blocks[ranged]]
        if abs(at_high - at_low) > 1e-6:
            declared = declarations()[ranged.key]
            words, unit = declared.heading, declared.unit
            flip = _crossing(_scan(ranged), np.array(scanned), ranged.likely)
            unit = unit.replace("¤", currency)
            ends = ranged.low, ranged.likely, ranged.high
            npvs = float(at_low), float(at_high)
            yield SensitivityRow(*names, ranged.key, words, unit, *ends, *npvs, flip)


def _npv(own: Ledger, base: Ledger, futures: Futures) -> np.ndarray:
    return odds.npv(own, base, odds.costs(own, futures), odds.costs(base, futures), futures)


def _ranges(own: Ledger, base: Ledger) -> list[Span]:
    """The ranges that the NPV reads. A key may have several, as for the periods of a tariff."""
    found: list[Span] = []

    def note(ranged: Span) -> np.ndarray:
        found.append(ranged)
        return np.array([ranged.likely])

    _npv(own, base, Futures(1, note))
    return list(dict.fromkeys(found))


def _scan(ranged: Span) -> np.ndarray:
    """The values among which a flip is sought: far beyond the range."""
    if ranged.key.endswith("life_years"):
        return np.geomspace(1, 100, _POINTS)
    if ranged.key.endswith(_RATES):
        return np.linspace(-10, 40, _POINTS)
    if ranged.key.endswith("_pct"):
        return np.linspace(*((-100, 300) if "error" in ranged.key else (0, 20)), _POINTS)
    return np.linspace(min(ranged.low, 0), 100 * max(ranged.high, -ranged.low), _POINTS)


def _crossing(values: np.ndarray, npv: np.ndarray, likely: float) -> float:
    """The value nearest to the likely one at which the NPV is 0, or NaN."""
    at = np.flatnonzero(np.diff(npv > 0))
    roots = values[at] - npv[at] * np.diff(values)[at] / np.diff(npv)[at]
    return float(min(roots, key=lambda root: abs(root - likely), default=math.nan))
