"""Numbers and lists as a report says them."""

import math
from collections.abc import Iterable

DASH, NBSP = "–", "\N{NO-BREAK SPACE}"
MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip


def rounded(value: float, digits: int = 3) -> str:
    """To so many significant digits, and never with an exponent."""
    if not value or not math.isfinite(value):
        return "0" if value == 0 else DASH
    places = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def in_cents(number: str) -> str:
    """A price is 0.20, and not 0.2."""
    return number + "0" * (number[-2:-1] == ".")


def about(value: float, unit: str = "") -> str:
    """Three significant digits at most, for a sentence. Only energies keep a decimal."""
    places = int(unit.startswith("kWh"))
    return with_unit(rounded(value if abs(value) >= 100 else round(value, places)), unit)


def with_unit(number: str, unit: str) -> str:
    return f"{number}{NBSP * (unit not in ('', '°'))}{unit}"


def money(value: float, currency: str) -> str:
    return priced(about(value), currency)


def priced(number: str, currency: str) -> str:
    """Such as "€2,180" or "2,180 CHF"."""
    sign, digits = "−" * number.startswith("-"), in_cents(number.removeprefix("-"))
    is_symbol = len(currency) == 1 and not currency.isalnum()
    return sign + (currency + digits if is_symbol else with_unit(digits, currency))


def odds(pays_pct: float) -> str:
    """The draws are too few, and their ranges too rough, to call anything certain."""
    if not 1 <= pays_pct <= 99:
        return f"under 1{NBSP}%" if pays_pct < 1 else f"over 99{NBSP}%"
    return f"{pays_pct:.0f}{NBSP}%"


def counted(count: float, noun: str) -> str:
    return f"{count:,.10g} {noun}{'s' * (count != 1)}"


def listed(items: Iterable[str], most: int = 4, last: str = "and") -> str:
    """Each once, as in "a, b and c"."""
    names = list(dict.fromkeys(items))
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(name: str) -> str:
    return f"“{name.strip()}”"


def capital(text: str) -> str:
    """With its first letter raised, and the others as they are."""
    return text[:1].upper() + text[1:]


def lower(text: str) -> str:
    """For the middle of a sentence. A name such as PVT or EnergyPlus stays."""
    rest = text.partition(" ")[0][1:]
    return text if rest != rest.lower() else text[:1].lower() + text[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def compass(azimuth: float) -> str:
    sides = "north north-east east south-east south south-west west north-west"
    return sides.split()[round(azimuth / 45) % 8]
