"""A model between two versions: its values are held by field name, not by position."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import cycle

from cosim.building.idf.convert.layout import layout
from cosim.building.idf.editor import some
from cosim.building.idf.objects import Objects
from cosim.building.idf.schemas import version_key
from cosim.errors import InputError
from cosim.notes import Caveat

# Section marks from the earliest versions, which are not objects.
_MARKS = "(End )?(Lead Input|Simulation Data)"


@cache
def matches(pattern: str, text: str) -> bool:
    return re.fullmatch(pattern, text, re.IGNORECASE) is not None


def words(name: str) -> str:
    """A field's name as the user reads it."""
    return name.replace("_", " ").strip()


@dataclass(eq=False)
class Item:
    """One object. A field that it lacks reads as blank."""

    kind: str
    values: dict[str, str]
    tail: list[str] = field(default_factory=list)
    """The values of the repeating fields, row after row."""
    columns: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    def __setitem__(self, name: str, value: str) -> None:
        self.values[name] = value

    def __str__(self) -> str:
        return f"{self.kind} '{self.name}'" if self.name else self.kind

    @property
    def name(self) -> str:
        return self["name"]

    def pop(self, name: str) -> str:
        return self.values.pop(name, "")

    def take(self, pattern: str) -> dict[str, str]:
        """Remove and return the fields whose names match."""
        return {name: self.pop(name) for name in list(self.values) if matches(pattern, name)}

    def edit(self, pattern: str, change: Callable[[str], str]) -> None:
        """Change the values that aren't blank in the fields whose names match."""
        for name, value in self.values.items():
            if value and matches(pattern, name):
                self.values[name] = change(value)
        if any(matches(pattern, name) for name in self.columns):
            self.tail = [
                change(value) if value and matches(pattern, name) else value
                for name, value in zip(cycle(self.columns), self.tail)
            ]

    def rows(self) -> list[list[str]]:
        """The tail in whole rows, leaving out blank ones."""
        size = len(self.columns)
        padded = self.tail + [""] * (-len(self.tail) % size)
        return [row for at in range(0, len(padded), size) if any(row := padded[at : at + size])]

    def number(self, text: str, default: float | None = None) -> float:
        """One of this object's values as a number."""
        if not text and default is not None:
            return default
        try:
            value = float(text.lower().replace("d", "e"))  # Fortran's exponent is allowed
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"its {self} has '{text}' where a number is needed.")
        return value


class Model:
    """The objects, and what the user must be told about their conversion."""

    def __init__(self, objects: Objects, source: str, target: str) -> None:
        self.source, self.target = source, target
        self.items = [
            self._read(kind, values) for kind, *values in objects if not matches(_MARKS, kind)
        ]
        self.added: Objects = []
        """New curves, tables and the like, whose fields are in one order in all versions."""
        self._notes: dict[str, list[str]] = {}
        self._dropped: dict[tuple[str, str], list[str]] = {}

    def of(self, pattern: str) -> list[Item]:
        """The objects whose class matches."""
        return [item for item in self.items if matches(pattern, item.kind)]

    def named(self, pattern: str) -> dict[str, Item]:
        """The same, by their names in lower case."""
        return {item.name.lower(): item for item in self.of(pattern)}

    def add(self, kind: str, *values: str | float) -> None:
        self.added.append([kind, *(v if isinstance(v, str) else f"{v:.12g}" for v in values)])

    def drop(self, item: Item, reason: str) -> None:
        self.items.remove(item)
        self._dropped.setdefault((item.kind, reason), []).append(f"'{item.name}'")

    def note(self, sentence: str, subject: Item | str = "") -> None:
        """Say a sentence once, with all of its subjects in place of {}. A caveat stays one."""
        name = f"'{subject.name}'" if isinstance(subject, Item) else subject
        self._notes.setdefault(sentence, []).append(name)

    def notes(self) -> list[str]:
        return [
            Caveat(f"The conversion dropped {kind} {', '.join(names)}, because {reason}.")
            for (kind, reason), names in self._dropped.items()
        ] + [
            type(text)(text.replace("{}", some(names, most=5)))
            for text, names in self._notes.items()
        ]

    def refusal(self, item: Item, reason: str) -> InputError:
        cure = f"set building.energyplus_dir to an install of EnergyPlus {self.source}"
        if version_key(self.source) < version_key(self.target):
            cure = "convert the model with EnergyPlus's IDFVersionUpdater"
        return InputError(
            f"its {item} can't be converted from EnergyPlus {self.source} to {self.target}: "
            f"{reason}. Change or remove that object, or {cure}."
        )

    def objects(self) -> Objects:
        """The model in the target version. A value that has no place there is refused."""
        for version in self.of("Version"):
            version["version_identifier"] = self.target
        return [self._write(item) for item in self.items] + self.added

    def _read(self, kind: str, values: list[str]) -> Item:
        old = layout(self.source, kind)
        label = f"{kind} '{values[0]}'" if values and values[0] else kind
        doubt = "Correct that object, or the Version if the model is for another."
        if old is None:
            raise InputError(f"it has {label}, but EnergyPlus {self.source} has none. {doubt}")
        tail = values[len(old.fields) :]
        while tail and not tail[-1]:
            tail.pop()
        if tail and not old.columns:
            raise InputError(
                f"its {label} has {len(old.fields) + len(tail)} fields, but EnergyPlus "
                f"{self.source} allows {len(old.fields)}. {doubt}"
            )
        return Item(old.kind, dict(zip(old.fields, values, strict=False)), tail, old.columns)

    def _write(self, item: Item) -> list[str]:
        new = layout(self.target, item.kind)
        if new is None:
            raise self.refusal(item, f"{self.target} has no such class")
        for name, value in item.values.items():
            if value and name not in new.fields:
                raise self.refusal(item, f"{self.target} has no field '{words(name)}'")
        if item.tail and len(item.columns) != len(new.columns):
            raise self.refusal(item, f"{self.target} has other repeating fields")
        for name, value in [*item.values.items(), *zip(cycle(new.columns), item.tail)]:
            if not new.allows(name, value):
                raise self.refusal(item, f"'{value}' is no choice for '{words(name)}'")
        # Blanks at the end stay, because the engine counts the fields of some classes.
        given = [at for at, name in enumerate(new.fields, 1) if item.tail or name in item.values]
        return [new.kind, *(item[name] for name in new.fields[: max(given, default=0)]), *item.tail]
