"""Many futures at once: in each, every range has one value. All options meet the same futures."""

import zlib
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from cosim.catalog.ranges import Span, span
from cosim.money import cash, coats
from cosim.money.ledger import own_rise_pct
from cosim.scenario import Scenario

Amount = Span | float  # as the key of a cache: equal numbers may have different ranges
Drawn = np.ndarray | float  # one value for each future, or one for all
_OF_WEATHER = ("electricity", "exports", "demand_charge", "fuel", "hot_water")


class Futures:
    """`pick` gives a range's value in each future, and `sunshine` each year's, in deviations."""

    def __init__(
        self,
        count: int,
        pick: Callable[[Span], np.ndarray],
        sunshine: Callable[[int], np.ndarray] | None = None,
    ) -> None:
        self.count, self._sunshine = count, sunshine
        self._pick = _cached_read_only(pick, 256)
        self._factors = _cached_read_only(self._make_factors, 32)
        self._renewed = _cached_read_only(self._make_renewed, 64)
        self._washed = _cached_read_only(self._make_washed, 64)
        self._kept = _cached_read_only(self._make_kept, 16)

    def of(self, value: float) -> Drawn:
        return self._of(_amount(value))

    def factors(self, scenario: Scenario, line: str = "") -> np.ndarray:
        """The present value of 1 at today's prices, by future and by year from 0.

        On a line of the bills, that follows the rise of its price, and the weather.
        """
        return self._factors(*_terms(scenario, line))

    def renewed(self, scenario: Scenario, life_years: float | None, first: int = 0) -> np.ndarray:
        """The present cost of having a thing that costs 1, from year `first` to the end."""
        life = None if life_years is None else _amount(life_years)
        return self._renewed(_terms(scenario, ""), life, first, scenario.economics.residual_value)

    def washed(self, scenario: Scenario, life_years: float, wash_years: float) -> np.ndarray:
        """The present cost of washing a coat of this life, if one washing costs 1."""
        return self._washed(_terms(scenario, ""), _amount(life_years), wash_years)

    def kept(self, degradation_pct: float, life_years: float, years: int) -> np.ndarray:
        """The modules' yield by future and year, over that with the likely rate and life."""
        likely = cash.kept(degradation_pct, life_years, years)
        return self._kept(_amount(degradation_pct), _amount(life_years), years) / likely

    def _of(self, amount: Amount) -> Drawn:
        return self._pick(amount) if isinstance(amount, Span) else amount

    def _make_factors(
        self,
        years: int,
        discount_pct: Amount,
        rise_pct: Amount,
        added_pct: Amount,
        sunshine_error_pct: Amount,
        spread_pct: float,
    ) -> np.ndarray:
        every = np.ones(self.count)
        rise = np.maximum(100 + self._of(rise_pct) + self._of(added_pct), 0)
        yearly = every * rise / (100 + self._of(discount_pct))
        sunshine = every + self._of(sunshine_error_pct) / 100
        factors = sunshine[:, None] * yearly[:, None] ** np.arange(years + 1.0)
        if spread_pct and self._sunshine:
            factors[:, 1:] *= np.maximum(1 + spread_pct / 100 * self._sunshine(years), 0)
        return factors

    def _make_renewed(
        self, terms: tuple, life: Amount | None, first: int, has_residual: bool
    ) -> np.ndarray:
        factors, years = self._factors(*terms), terms[0]
        if life is None:
            return factors @ cash.renewals(None, years, first)[0]
        count, left = cash.renewals_of(np.ones(self.count) * self._of(life), years, first)
        return (factors * count).sum(axis=1) - has_residual * left * factors[:, -1]

    def _make_kept(self, degradation_pct: Amount, life: Amount, years: int) -> np.ndarray:
        return cash.kept(self._of(degradation_pct), self._of(life), years)

    def _make_washed(self, terms: tuple, life: Amount, wash_years: float) -> np.ndarray:
        lives, at = np.unique(np.ones(self.count) * self._of(life), return_inverse=True)
        count = np.array([coats.washings(terms[0], years, wash_years) for years in lives])
        return (self._factors(*terms) * count[at]).sum(axis=1)


@lru_cache(maxsize=2)
def drawn(count: int, seed: int) -> Futures:
    """A Latin hypercube. Each key has its own stream, so a new range leaves the others' draws."""

    def stream(key: str) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(key.encode())])

    def pick(ranged: Span) -> np.ndarray:
        return triangular((stream(ranged.key).permutation(count) + 0.5) / count, ranged)

    return Futures(count, pick, lambda years: stream("weather").standard_normal((years, count)).T)


def triangular(share: np.ndarray, ranged: Span) -> np.ndarray:
    """The quantiles of the distribution that peaks at the likely value, and is 0 at the ends."""
    _, low, likely, high = ranged
    rising = low + np.sqrt(share * (high - low) * (likely - low))
    falling = high - np.sqrt((1 - share) * (high - low) * (high - likely))
    return np.where(rising < likely, rising, falling)


def _cached_read_only(make: Callable[..., np.ndarray], size: int) -> Callable[..., np.ndarray]:
    """All cases and studies with the same samples share these arrays, so none may change them."""

    @lru_cache(maxsize=size)
    def cached(*arguments: object) -> np.ndarray:
        array = make(*arguments)
        array.flags.writeable = False
        return array

    return cached


def _amount(value: float) -> Amount:
    return span(value) or float(value)


def _terms(scenario: Scenario, line: str) -> tuple[int, Amount, Amount, Amount, Amount, float]:
    """All that the factors of this line depend on."""
    e, odds = scenario.economics, scenario.odds
    own_pct = own_rise_pct(line, e) if line else None
    rise_pct = e.inflation_pct if own_pct is None else own_pct
    added_pct = odds.energy_rise_pct if own_pct is None and line not in ("", "water") else 0
    varies = line in _OF_WEATHER
    return (
        e.years,
        _amount(e.discount_rate_pct),
        _amount(rise_pct),
        _amount(added_pct),
        _amount(odds.sunshine_error_pct) if varies else 0,
        odds.weather_spread_pct if varies else 0,
    )
