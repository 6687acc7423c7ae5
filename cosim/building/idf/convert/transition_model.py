"""A model in transition between two EnergyPlus versions, as the transition rules see it.

Values are held by field name, not by position, so a field that only moves needs no rule. Every
`pattern` is a regular expression that must match a whole name, in any case.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import cycle

from cosim.building.idf.convert.idd_classes import find_idd_class
from cosim.building.idf.objects import IdfObjects
from cosim.building.idf.schemas import version_key
from cosim.diagnostics import Code, Note
from cosim.errors import InputError

# The earliest versions divided an IDF with these section markers, which are not objects.
_SECTION_MARKERS = "(End )?(Lead Input|Simulation Data)"


@cache
def matches(pattern: str, text: str) -> bool:
    """Return whether a regular expression matches the whole text, ignoring case."""
    return re.fullmatch(pattern, text, re.IGNORECASE) is not None


def field_label(field_name: str) -> str:
    """Write a field's epJSON name with spaces, for a message."""
    return field_name.replace("_", " ").strip()


@dataclass(eq=False)
class TransitionObject:
    """One EnergyPlus object. `obj["field_name"]` is a fixed field's value, or "" if it has none."""

    class_name: str
    values: dict[str, str]
    """The values of the fixed fields, by field name."""
    extensible_values: list[str] = field(default_factory=list)
    """The values of the extensible fields, one group after another."""
    extensible_fields: tuple[str, ...] = ()
    """The names of the fields in one extensible group."""

    def __getitem__(self, field_name: str) -> str:
        return self.values.get(field_name, "")

    def __setitem__(self, field_name: str, value: str) -> None:
        self.values[field_name] = value

    def __str__(self) -> str:
        return f"{self.class_name} '{self.name}'" if self.name else self.class_name

    @property
    def name(self) -> str:
        return self["name"]

    def pop(self, field_name: str) -> str:
        """Remove a field, and return its value."""
        return self.values.pop(field_name, "")

    def pop_matching(self, pattern: str) -> dict[str, str]:
        """Remove the fields whose names match, and return their values by name."""
        return {name: self.pop(name) for name in list(self.values) if matches(pattern, name)}

    def edit_values(self, pattern: str, edit: Callable[[str], str]) -> None:
        """Replace each non-blank value with `edit(value)`, in the fields whose names match."""
        self.edit_fields(pattern, lambda _, value: edit(value))

    def edit_fields(self, pattern: str, edit: Callable[[str, str], str]) -> None:
        """Do as `edit_values` does, with `edit(field_name, value)`."""
        for name, value in self.values.items():
            if value and matches(pattern, name):
                self.values[name] = edit(name, value)
        if any(matches(pattern, name) for name in self.extensible_fields):
            self.extensible_values = [
                edit(name, value) if value and matches(pattern, name) else value
                for name, value in zip(cycle(self.extensible_fields), self.extensible_values)
            ]

    def extensible_groups(self) -> list[list[str]]:
        """Return the extensible values in complete groups, leaving out the blank groups."""
        size = len(self.extensible_fields)
        padded = self.extensible_values + [""] * (-len(self.extensible_values) % size)
        groups = (padded[start : start + size] for start in range(0, len(padded), size))
        return [group for group in groups if any(group)]

    def parse_number(self, text: str, default: float | None = None) -> float:
        """Parse one of this object's values. Raises an `InputError` that names the object."""
        if not text and default is not None:
            return default
        try:
            number = float(text.lower().replace("d", "e"))  # Fortran writes 1e3 as 1d3.
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"{self} has '{text}' where a number is needed.")
        return number


class TransitionModel:
    """The objects of a model, which the rules edit in place, and the notes on those edits."""

    def __init__(self, objects: IdfObjects, source_version: str, target_version: str) -> None:
        self.source_version, self.target_version = source_version, target_version
        self.objects = [
            self._read_object(class_name, values)
            for class_name, *values in objects
            if not matches(_SECTION_MARKERS, class_name)
        ]
        self._added_objects: IdfObjects = []
        self._names_by_note: dict[tuple[Code, tuple[tuple[str, str | float], ...]], list[str]] = {}

    def find(self, pattern: str) -> list[TransitionObject]:
        """Return the objects whose class name matches."""
        return [obj for obj in self.objects if matches(pattern, obj.class_name)]

    def find_by_name(self, pattern: str) -> dict[str, TransitionObject]:
        """Return the objects whose class name matches, keyed by their names in lower case."""
        return {obj.name.lower(): obj for obj in self.find(pattern)}

    def add_object(self, class_name: str, *values: str | float) -> None:
        """Add an object by field position. Later rules don't see it.

        This is only for classes that are the same in all versions, such as curves and tables.
        """
        fields = (value if isinstance(value, str) else f"{value:.12g}" for value in values)
        self._added_objects.append([class_name, *fields])

    def add_note(self, code: Code, name: str | None = None, **values: str | float) -> None:
        """Record a note. Calls that differ only in `name` give one note, which lists `names`."""
        names = self._names_by_note.setdefault((code, tuple(values.items())), [])
        if name is not None:
            names.append(name)

    def notes(self) -> list[Note]:
        """Return the recorded notes."""
        notes = []
        for (code, values), names in self._names_by_note.items():
            listed = {"names": tuple(dict.fromkeys(names))} if names else {}
            notes.append(Note(code, **dict(values), **listed))
        return notes

    def conversion_error(self, obj: TransitionObject, reason: str) -> InputError:
        """Make the error for an object that can't be converted."""
        source, target = self.source_version, self.target_version
        if version_key(source) < version_key(target):
            remedy = "convert the model with EnergyPlus's IDFVersionUpdater"
        else:
            remedy = f"set building.energyplus_dir to an install of EnergyPlus {source}"
        return InputError(
            f"{obj} can't be converted from EnergyPlus {source} to {target}: {reason}. "
            f"Change or remove that object, or {remedy}."
        )

    def to_target_objects(self) -> IdfObjects:
        """Lay out the objects by the target version's IDD. Raises if a value has no place there."""
        for version in self.find("Version"):
            version["version_identifier"] = self.target_version
        return [self._write_object(obj) for obj in self.objects] + self._added_objects

    def _read_object(self, class_name: str, values: list[str]) -> TransitionObject:
        version = self.source_version
        idd_class = find_idd_class(version, class_name)
        label = f"{class_name} '{values[0]}'" if values and values[0] else class_name
        remedy = "Correct that object, or the Version object if the model is for another version."
        if idd_class is None:
            raise InputError(
                f"the model has {label}, but EnergyPlus {version} has no such class. {remedy}"
            )
        fixed_count = len(idd_class.fixed_fields)
        extensible_values = values[fixed_count:]
        while extensible_values and not extensible_values[-1]:
            extensible_values.pop()
        if extensible_values and not idd_class.extensible_fields:
            raise InputError(
                f"{label} has {fixed_count + len(extensible_values)} fields, but EnergyPlus "
                f"{version} allows {fixed_count}. {remedy}"
            )
        fixed_values = dict(zip(idd_class.fixed_fields, values, strict=False))
        return TransitionObject(
            idd_class.name, fixed_values, extensible_values, idd_class.extensible_fields
        )

    def _write_object(self, obj: TransitionObject) -> list[str]:
        version = self.target_version
        idd_class = find_idd_class(version, obj.class_name)
        if idd_class is None:
            raise self.conversion_error(obj, f"{version} has no such class")
        fixed_fields, group_fields = idd_class.fixed_fields, idd_class.extensible_fields
        for name, value in obj.values.items():
            if value and name not in fixed_fields:
                raise self.conversion_error(obj, f"{version} has no field '{field_label(name)}'")
        if obj.extensible_values and len(obj.extensible_fields) != len(group_fields):
            raise self.conversion_error(obj, f"{version} has different extensible fields")
        for name, value in [*obj.values.items(), *zip(cycle(group_fields), obj.extensible_values)]:
            if not idd_class.allows(name, value):
                reason = f"'{value}' is not a valid choice for '{field_label(name)}'"
                raise self.conversion_error(obj, reason)
        if not obj.extensible_values:
            # Blank fields that the model wrote out stay, as EnergyPlus counts some classes' fields.
            written = (n for n, name in enumerate(fixed_fields, 1) if name in obj.values)
            fixed_fields = fixed_fields[: max(written, default=0)]
        return [idd_class.name, *(obj[name] for name in fixed_fields), *obj.extensible_values]
