"""Sort many modules into a few kinds that see the same, so that rays are cast for those alone."""

from typing import NamedTuple

import numpy as np

from cosim.scene.geometry import towards
from cosim.scene.layout import Layout
from cosim.scene.rays import LIFT_M, SKY, Tracer, on_modules, spread

MOST_KINDS = 64
_CORNERS = np.array([[0.05, 0.05], [0.95, 0.05], [0.05, 0.95], [0.95, 0.95]])
_PROBES, _AT_ONCE = 64, 2000  # rays from each corner; modules in one batch
_ALIKE = 0.02  # the share of probes in which like fronts differ; more would blur real shade


class Kinds(NamedTuple):
    of_module: np.ndarray
    typical: np.ndarray
    """For each kind, the position of the module that stands for it."""


def sort_into_kinds(layout: Layout, tracer: Tracer, members: np.ndarray) -> Kinds:
    """For the modules at these positions. Few enough are each a kind."""
    if len(members) <= MOST_KINDS:
        return Kinds(np.arange(len(members)), members)
    parts = np.array_split(members, len(members) // _AT_ONCE + 1)
    packed = np.concatenate([_outlook(layout, tracer, part) for part in parts])
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, firsts, which, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    outlooks = np.unpackbits(packed[firsts], axis=1).astype(np.float32)

    # Each new kind starts from the outlook that the kinds so far serve worst.
    kind, distance = np.zeros(len(firsts), int), np.full(len(firsts), np.inf)
    start, blocked = int(counts.argmax()), outlooks.sum(axis=1)
    for number in range(min(MOST_KINDS, len(firsts))):
        differing = blocked + blocked[start] - 2 * outlooks @ outlooks[start]
        kind[differing < distance] = number
        distance = np.minimum(distance, differing)
        start = int((distance**2 * counts).argmax())

    typical = []
    for number in range(kind.max() + 1):
        own = np.flatnonzero(kind == number)
        mean = np.average(outlooks[own], axis=0, weights=counts[own])
        typical.append(firsts[own[np.abs(outlooks[own] - mean).sum(axis=1).argmin()]])
    return Kinds(kind[which], members[typical])


def likeness(layout: Layout, tracer: Tracer, members: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """For each pair of these modules: 1 if their fronts see the same, and towards 0 if not."""
    outlooks = np.unpackbits(_outlook(layout, tracer, members), axis=1)[:, _probes() @ normal > 0]
    differing = (outlooks[:, None] != outlooks).mean(axis=2)
    return np.exp(-((differing / _ALIKE) ** 2))


def _probes() -> np.ndarray:
    """Directions all round. Four fifths point up, and most of those low, where shade is."""
    share, turn = spread(len(_CORNERS) * _PROBES, 2).T
    return towards(np.where(share < 0.8, (share / 0.8) ** 2, (0.8 - share) / 0.3), turn)


def _outlook(layout: Layout, tracer: Tracer, members: np.ndarray) -> np.ndarray:
    """A bit for each module and probe: whether one up is blocked, or one down meets a roof."""
    directions = _probes()
    points = on_modules(layout.corners[members, None], np.repeat(_CORNERS, _PROBES, axis=0))
    normals = layout.normals[members]
    points += LIFT_M * np.sign(normals @ directions.T)[..., None] * normals[:, None]
    met = tracer.first(points.reshape(-1, 3), np.tile(directions, (len(members), 1)))
    met = met.reshape(len(members), -1)
    return np.packbits(np.where(directions[:, 2] < 0, met >= 0, met != SKY), axis=1)
