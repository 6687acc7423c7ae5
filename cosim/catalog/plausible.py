"""Plausible ranges of input values, and the usual mistakes that put a value outside them.

The ranges are our own, and wide on purpose. A key has none if any legal value can be meant.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

_MOST_CORRECTIONS = 2
_LARGEST_CORRECTED = 1e15


@dataclass(frozen=True)
class Mistake:
    """One way to mistype a value, and how to correct it."""

    kind: Literal["unit", "fraction", "thousands_mark", "eer", "remainder"]
    correct: Callable[[float], float]
    unit: str = ""
    """The unit in which the value was typed, if that is the mistake."""


@dataclass(frozen=True)
class Plausible:
    """The plausible range of a value's magnitude. Zero is always plausible.

    The range of a price is in euros.
    """

    low: float
    high: float
    mistakes: tuple[Mistake, ...] = ()
    """The usual mistakes in typing the value, the likeliest first."""
    largest_only: bool = False
    """Whether only the largest number of a list is checked."""

    def contains(self, value: float) -> bool:
        """Whether the value, in its key's unit, is plausible."""
        return value == 0 or self.low <= abs(value) <= self.high

    def corrections(self, value: float) -> list[tuple[Mistake, float]]:
        """The likeliest mistakes whose correction is plausible, each with the corrected value."""
        if not abs(value) < _LARGEST_CORRECTED:
            return []
        corrected = [(mistake, mistake.correct(value)) for mistake in self.mistakes]
        likely = [(mistake, new) for mistake, new in corrected if new and self.contains(new)]
        return likely[:_MOST_CORRECTIONS]

    def in_currency(self, currency: str) -> "Plausible":
        """A price's range in another currency, widened by the uncertainty of the exchange rate."""
        fewest, most = units_per_euro(currency)
        return replace(self, low=self.low * fewest, high=self.high * most)


def typed_in(unit: str, factor: float) -> Mistake:
    """The mistake of using another unit. `factor` converts from that unit to the key's."""
    return Mistake("unit", lambda value: value * factor, unit)


THOUSANDS_MARK = Mistake("thousands_mark", lambda value: value * 1000)
AS_FRACTION = Mistake("fraction", lambda value: value * 100)
AS_REMAINDER = Mistake("remainder", lambda value: 100 - value)
AS_EER = Mistake("eer", lambda value: round(value / 3.412, 1))
IN_PERCENT = typed_in("%", 0.01)
IN_CENTS = typed_in("cents", 0.01)
IN_GRAMS = typed_in("g", 0.001)
IN_TONNES = typed_in("tonnes", 1000)
IN_MONTHS = typed_in("months", 1 / 12)
IN_LITRES_PER_MINUTE = typed_in("L/min", 60)
PER_LITRE = typed_in("per litre", 1000)
IN_RADIANS = Mistake("unit", lambda value: round(math.degrees(value)), "radians")
LENGTH_UNITS = (typed_in("cm", 0.01), typed_in("mm", 0.001))
TEMPERATURE_UNITS = (
    Mistake("unit", lambda value: round((value - 32) / 1.8, 1), "°F"),
    Mistake("unit", lambda value: value - 273.15, "K"),
)
ENERGY_PRICE_UNITS = (IN_CENTS, typed_in("per MWh", 0.001))

# Ranges that several keys share.
FRACTION = Plausible(0.02, 1, (IN_PERCENT,))
SERVICE_LIFE = Plausible(1, 100, (IN_MONTHS,))
YEARLY_RATE = Plausible(0.25, 60, (AS_FRACTION,))
LUMP_SUM = Plausible(100, 1e9, (THOUSANDS_MARK,))
EXPORT_PRICE = Plausible(0.001, 1.5, ENERGY_PRICE_UNITS)
COATING_PRICE = Plausible(0.2, 300)
PV_PRICE = Plausible(100, 10_000, (typed_in("per W", 1000), THOUSANDS_MARK))
PCM_PRICE = Plausible(0.05, 150, (typed_in("per tonne", 0.001),))
PVT_PRICE = Plausible(20, 4000, (THOUSANDS_MARK,))

# The fewest and the most units to the euro, with the currencies' labels. They are rough on purpose.
_CURRENCIES = {
    (1, 1): "€ eur euro euros $ us$ usd £ gbp chf fr fr. sfr cad c$ aud a$ nzd sgd bgn лв",
    (3, 13): "kr kr. sek nok dkk pln zł ron lei brl r$ cny rmb 元 hkd ils ₪ aed sar qar myr rm",
    (15, 60): "czk kč zar r mxn thb ฿ twd nt$ try tl ₺ egp uah ₴",
    (60, 450): "inr ₹ rs rs. jpy 円 php ₱ rub ₽ rsd kes isk huf ft pkr bdt lkr c ct cent cents p",
    (7, 180): "¥",
    (900, 5000): "krw ₩ clp cop ngn ₦",
    (15_000, 30_000): "idr rp vnd ₫",
}


def units_per_euro(currency: str) -> tuple[float, float]:
    """The fewest and the most units of this currency that a euro may be worth."""
    label = currency.strip().lower()
    for units, labels in _CURRENCIES.items():
        if label in labels.split():
            return units
    return 0.001 if label.startswith("k") else 0.3, math.inf  # k€ counts thousands
