"""resources/model.bin: a model's records, and where its variables lie in them. See c/model.h."""

import hashlib
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from cosim.native.library import build_key

FILE = "model.bin"
KINDS = ("none", "pcm", "spray", "pvt", "mock", "energyplus")
_CAUSALITIES = ("input", "output", "parameter")
_LINK_KINDS = ("variable", "variable or zero", "meter", "actuator")
_COUNTS = "kind variables links state_bytes rows row_bytes roofs roof_bytes text_bytes"
_HEADER = np.dtype(
    [("build", "S16"), ("token", "S40")]
    + [(name, "<i8") for name in (*_COUNTS.split(), "roof_names", "engine_folder")]
    + [(name, "<f8") for name in ("step_s", "first_s", "longest_step_s")]
)
# Parameters that may not pass another.
_NOT_ABOVE = {"heating_setpoint": "cooling_setpoint", "temp_off": "temp_on", "pump_off": "pump_on"}
LARGEST = float(np.finfo(float).max)


class Port(NamedTuple):
    """A real variable. Its value reference is its place among the image's."""

    name: str
    unit: str
    description: str
    causality: Literal["input", "output", "parameter"]
    place: str
    """In the state, such as "roofs.0.flux"."""
    limits: tuple[float, float] = (-LARGEST, LARGEST)


class Link(NamedTuple):
    """What EnergyPlus and a place in the state exchange at each step."""

    kind: Literal["variable", "variable or zero", "meter", "actuator"]
    place: str
    name: str
    """For an actuator, its component's type."""
    key: str = ""
    control: str = ""
    factor: float = 1.0
    """For a meter or an actuator. An actuator is left alone while its place holds NaN."""


@dataclass(frozen=True, eq=False)
class Image:
    kind: str
    state: Any
    """One record. That of EnergyPlus ends with `roofs`."""
    ports: Sequence[Port]
    """A building's inputs come first, and its outputs next."""
    step_s: float
    """A building's own; for an array, a suggestion."""
    longest_step_s: float = LARGEST
    first_s: float = 0.0
    table: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """A row for each of a building's steps."""
    links: Sequence[Link] = ()
    roof_names: Sequence[str] = ()
    engine_folder: str = ""

    def count(self, causality: str) -> int:
        return sum(port.causality == causality for port in self.ports)

    def start(self, port: Port) -> float:
        return float(np.frombuffer(self.state.tobytes(), float, 1, self._offset(port.place))[0])

    @cached_property
    def token(self) -> str:
        """The FMU's GUID."""
        digest = hashlib.sha256(self._packed).digest()
        return str(uuid.UUID(bytes=digest[:16]))

    def to_bytes(self) -> bytes:
        header = np.frombuffer(self._packed, _HEADER, 1).copy()
        header["token"] = self.token
        return header.tobytes() + memoryview(self._packed)[header.nbytes :]

    def _offset(self, place: str) -> int:
        offset, dtype = 0, self.state.dtype
        for part in place.split("."):
            dtype, inner = (
                (dtype.base, int(part) * dtype.base.itemsize)
                if part.isdigit()
                else dtype.fields[part][:2]
            )
            offset += inner
        assert dtype == np.float64, place
        return offset

    @cached_property
    def _packed(self) -> bytes:
        """With no token."""
        text = bytearray()

        def store(*strings: str) -> int:
            start = len(text)
            text.extend(b"".join(string.encode() + b"\0" for string in strings))
            return start

        references = {port.name: at for at, port in enumerate(self.ports)}
        ports = [
            (
                *(self._offset(p.place), _CAUSALITIES.index(p.causality), store(p.name)),
                *(references[_NOT_ABOVE.get(p.name, p.name)], *p.limits),
            )
            for p in self.ports
        ]
        links = [
            (_LINK_KINDS.index(kind), self._offset(place), *map(store, names), factor)
            for kind, place, *names, factor in self.links
        ]
        strings = store(*self.roof_names), store(self.engine_folder)
        roof_bytes = self.state.dtype["roofs"].base.itemsize if self.roof_names else 0
        counts = len(ports), len(links), self.state.nbytes, len(self.table), self.table.itemsize
        header = (
            *(build_key(), "", KINDS.index(self.kind), *counts),
            *(len(self.roof_names), roof_bytes, len(text), *strings),
            *(self.step_s, self.first_s, self.longest_step_s),
        )
        parts = (
            np.array(header, _HEADER),
            np.array(ports, "<i8,<i8,<i8,<i8,<f8,<f8"),
            np.array(links, "<i8,<i8,<i8,<i8,<i8,<f8"),
            self.state,
            self.table,
        )
        return b"".join([*(part.tobytes() for part in parts), text])
