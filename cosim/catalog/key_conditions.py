"""Conditions on a scenario's keys, under which another key is used."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Condition:
    """A test of one key. It is data, so that warnings and the manual can both put it in words."""

    key: str
    test: Literal["one_of", "none_of", "is_set", "not_set"]
    values: tuple[str | int | bool, ...] = ()
    alternatives: tuple["Condition", ...] = ()
    """Other ways to meet it. The manual lists them; a warning suggests only the first way."""

    def or_else(self, *alternatives: "Condition") -> "Condition":
        """This condition, which any of the alternatives also meets."""
        return replace(self, alternatives=alternatives)

    def accepts(self, value: object) -> bool:
        """Whether this value of the key passes the test. Letter case doesn't count."""
        if self.test in ("is_set", "not_set"):
            return (value not in (None, "", (), [])) == (self.test == "is_set")
        value = value.strip().lower() if isinstance(value, str) else value
        return (value in self.values) == (self.test == "one_of")

    def holds(self, scenario: object) -> bool:
        """Whether the scenario meets the condition, or one of its alternatives."""
        return self.accepts(value_at(scenario, self.key)) or any(
            alternative.holds(scenario) for alternative in self.alternatives
        )


def value_at(scenario: object, key: str) -> object:
    """The value of a dotted key. An entry that a map lacks is None."""
    value = scenario
    for name in key.split(".", 2):
        value = value.get(name) if isinstance(value, Mapping) else getattr(value, name)
    return value


def one_of(key: str, *values: str | int | bool) -> Condition:
    """The condition that the key has one of these values."""
    return Condition(key, "one_of", values)


def none_of(key: str, *values: str | int | bool) -> Condition:
    """The condition that the key has none of these values."""
    return Condition(key, "none_of", values)


def is_set(key: str) -> Condition:
    """The condition that the key has a value that is not empty."""
    return Condition(key, "is_set")


def not_set(key: str) -> Condition:
    """The condition that the key has no value, or an empty one."""
    return Condition(key, "not_set")


HAS_MODULES = none_of("array.count", 0)
HAS_COATING = none_of("roof.coating", "plain", "existing").or_else(is_set("roof.solar_reflectance"))
HAS_PCM = one_of("array.cooling", "pcm")
HAS_SPRAY = one_of("array.cooling", "spray")
HAS_PVT = one_of("array.cooling", "pvt")
BUYS_COATING = HAS_COATING.or_else(
    is_set("roof.solar_reflectance"),
    is_set("roof.emittance"),
    is_set("roof.thickness_m"),
    is_set("roof.conductivity_w_mk"),
    is_set("roof.existing_reflectance"),
    is_set("roof.existing_emittance"),
)
"""Whether the price of a coating may count: any property of the roof's finish may call for one."""
