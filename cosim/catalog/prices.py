"""The keys with which a catalog entry states its own price and service life."""

from cosim.catalog.key import Key, Role
from cosim.catalog.plausible import SERVICE_LIFE, Plausible


def product_price(label: str, unit: str, plausible: Plausible | None, replaces: str) -> Key:
    """Declare a product's price, which replaces a general one in `[economics]`."""
    return Key(label, unit, plausible, role=Role.NEUTRAL, simulated=False, replaces=replaces)


def product_life(label: str, replaces: str) -> Key:
    """Declare a product's service life, which replaces a general one in `[economics]`."""
    return product_price(label, "years", SERVICE_LIFE, replaces)
