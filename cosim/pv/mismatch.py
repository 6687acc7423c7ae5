"""What uneven shade costs beyond the light that it takes.

Current-voltage curves are added up as by Bishop (1988): the voltages of a string's parts at each
current, and the currents of a tracker's strings at each voltage. A strip of cells under one bypass
diode counts as shaded once a shadow is on any of its cells, as in Martínez-Moreno et al. (2010) and
Deline et al. (2013). It then carries the current that the shade allows, or is bypassed.
"""

import math

import numpy as np

from cosim.catalog import Module

BYPASS_V = 0.5  # across a conducting diode
# Of the light on a cell in the sun, the shares that a shaded cell may still get.
SHADED_SHARES = np.array([0.01, 0.05, 0.1, 0.16, 0.24, 0.35, 0.5, 0.7, 0.85, 1])
_VOLTAGES = np.linspace(0, 1, 129)  # over the open circuit's voltage
_CURRENTS = np.append(1 - np.geomspace(1, 1e-5, 40), 1.0001)  # over a strip's short-circuit current
_LIT = np.array([0, 0.5, 1])  # a strip is dark, half lit or lit
_STEPS = 72  # a string's shaded share is rounded to one part in so many


def mismatch(
    module: Module,
    lit_cells: np.ndarray,
    kinds: np.ndarray,
    per_string: int,
    per_tracker: int | None,
) -> np.ndarray:
    """The power that is left, of what the same light would give if it were even.

    `lit_cells` tells for each kind of module and each shadow how much of each cell is lit: across
    the short side, and along the long one. `kinds` has each module's kind, in the order of the
    wiring. A tracker has so many strings, or with None all. The result has a row for each shadow,
    and a column for each of `SHADED_SHARES`.
    """
    kept = np.ones((lit_cells.shape[1], len(SHADED_SHARES)))
    uneven = np.flatnonzero(np.ptp(lit_cells, axis=(0, 2, 3)))
    if module.cell_layout == "strips" or not uneven.size:
        return kept
    # Strings of the same modules are worked out once, and so are trackers of the same strings.
    strings, types = _sets(kinds, per_string, len(lit_cells))
    trackers, copies = _sets(types, per_tracker or len(types), len(strings))
    lengths = strings.sum(axis=1)
    strips = np.tensordot(strings / lengths[:, None], _strips(module, lit_cells[:, uneven]), 1)
    steps = (strips.cumsum(axis=2) * _STEPS).round().reshape(-1, len(_LIT))
    _, firsts, state = np.unique(steps @ (_STEPS + 1.0) ** np.arange(len(_LIT)), True, True)
    shares = np.diff(steps[firsts], prepend=0) / _STEPS
    powers = np.hstack([_powers(module, shares, shaded) for shaded in SHADED_SHARES])

    even = [_powers(module, np.eye(len(_LIT))[:1], light).max() for light in SHADED_SHARES]
    lit = np.bincount(kinds) @ lit_cells[:, uneven].mean(axis=(2, 3)) / len(kinds)
    modules = trackers * lengths / len(kinds)
    for at, states, share in zip(uneven, state.reshape(len(strings), -1).T, lit, strict=True):
        curves = (modules @ powers[states]).reshape(len(trackers), len(SHADED_SHARES), -1)
        light = SHADED_SHARES + (1 - SHADED_SHARES) * share
        kept[at] = np.bincount(copies) @ curves.max(axis=2) / np.interp(light, SHADED_SHARES, even)
    return np.minimum(kept, 1)


def _sets(members: np.ndarray, size: int, kinds: int) -> tuple[np.ndarray, np.ndarray]:
    """Split members into sets of at most `size`, as evenly as can be.

    Returns the distinct sets, as counts of each kind, and which of those each set is.
    """
    count = math.ceil(len(members) / size)
    if count == len(members):
        return np.eye(kinds)[np.unique(members)], np.unique(members, return_inverse=True)[1]
    of_member = np.arange(len(members)) * count // len(members)
    counts = np.bincount(of_member * kinds + members, minlength=count * kinds).reshape(count, kinds)
    distinct, which = np.unique(counts, axis=0, return_inverse=True)
    return distinct, which.ravel()


def _strips(module: Module, lit_cells: np.ndarray) -> np.ndarray:
    """The shares of a module's strips that are dark, that have one half lit, and that are lit."""
    halves = np.stack([half.all(axis=3) for half in np.split(lit_cells == 1, 2, axis=3)])
    strips = np.stack([s.all(axis=3) for s in np.array_split(halves, module.bypass_diodes, axis=3)])
    lit = strips.sum(axis=1) if module.cell_layout == "half-cut" else 2 * strips.all(axis=1)
    return np.eye(len(_LIT))[lit].mean(axis=0)


def _powers(module: Module, shares: np.ndarray, shaded: float) -> np.ndarray:
    """At `_VOLTAGES`, for strings with these shares of `_strips`. The unit is Isc times Voc."""
    # An ideal diode through the datasheet's three points.
    slope = (module.v_mp / module.v_oc - 1) / math.log(1 - module.i_mp / module.i_sc)
    bypassed = -BYPASS_V * module.bypass_diodes / module.v_oc
    limits = (shaded + (1 - shaded) * _LIT)[:, None]
    currents = np.unique(limits * _CURRENTS)[::-1]
    spare = np.maximum(limits - currents, 1e-300)
    voltages = shares @ np.maximum(1 + slope * np.log(spare), bypassed)
    return _VOLTAGES * [np.interp(_VOLTAGES, string, currents) for string in voltages]
