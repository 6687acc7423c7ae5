"""Which inputs move an option's NPV most, and the value of each at which the answer flips."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from cosim.catalog.ranges import Span
from cosim.money import odds
from cosim.money.futures import Futures
from cosim.money.ledger import Ledger
from cosim.scenario.declarations import declarations

COLUMNS = (
    "case", "option", "key", "input", "unit", "low", "likely", "high", "npv_at_low", "npv_at_high",
    "flips_at",
)  # fmt: skip
_POINTS = 201  # of each key's scan
_BLOCK = 2 + _POINTS  # with its low and high ends
_RATES = ("discount_rate_pct", "inflation_pct", "energy_rise_pct")


def sensitivity(options: Mapping[tuple[str, str], tuple[Ledger, Ledger]]) -> pd.DataFrame:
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
    rows = []
    for names, (own, base) in options.items():
        found = _rows(ranges[names], _npv(own, base, futures), blocks, own.economics.currency)
        rows += [(*names, *row) for row in sorted(found, key=lambda r: -abs(r[-2] - r[-3]))]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _rows(
    ranges: list[Span], npv: np.ndarray, blocks: Mapping[Span, slice], currency: str
) -> Iterator[tuple]:
    for ranged in ranges:
        at_low, at_high, *scanned = npv[blocks[ranged]]
        if abs(at_high - at_low) > 1e-6:
            declared = declarations()[ranged.key]
            words, unit = declared.heading, declared.unit
            flip = _crossing(_scan(ranged), np.array(scanned), ranged.likely)
            unit = unit.replace("¤", currency)
            yield ranged.key, words, unit, *ranged[1:], at_low, at_high, flip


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
