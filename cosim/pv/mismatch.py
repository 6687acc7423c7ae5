"""Electrical mismatch loss from partial shading, beyond the irradiance that the shade blocks.

I-V curves are combined as by Bishop (1988): voltages add along a string, and the currents of the
strings on one MPP tracker add. A substring (the cells under one bypass diode) counts as shaded
once a shadow is on any of its cells, as in Martínez-Moreno et al. (2010) and Deline et al.
(2013). It then carries the current that the shade allows, or is bypassed.
"""

import math

import numpy as np

from cosim.catalog import Module

BYPASS_V = 0.5  # V across a conducting bypass diode
# The irradiance on a shaded cell relative to a sunlit one. The loss is tabulated at these values.
SHADE_IRRADIANCE_RATIOS = np.array([0.01, 0.05, 0.1, 0.16, 0.24, 0.35, 0.5, 0.7, 0.85, 1])
SHADE_IRRADIANCE_RATIOS.flags.writeable = False
_VOLTAGES = np.linspace(0, 1, 129)  # relative to Voc
_CURRENTS = np.append(1 - np.geomspace(1, 1e-5, 40), 1.0001)  # relative to a substring's Isc
_SUNLIT_STATES = np.array([0, 0.5, 1])  # a substring is shaded, has one sunlit half, or is sunlit
_SHARE_STEPS = 72  # a string's shaded share is rounded to a multiple of 1/72


def mismatch_factors(
    module: Module,
    lit_cells: np.ndarray,
    module_clusters: np.ndarray,
    per_string: int,
    per_tracker: int | None,
) -> np.ndarray:
    """Return the array's power relative to that under the same irradiance spread uniformly.

    Modules that are shaded alike form a cluster. `lit_cells` is each cell's sunlit fraction, and
    its axes are: cluster, shadow, cells across the short side, cells along the long side.
    `module_clusters` has each module's cluster, in wiring order. There are `per_string` modules in
    a string, and `per_tracker` strings on an MPP tracker, or all of them if that is None.

    The result has a row per shadow, and a column for each relative irradiance in the shade.
    """
    factors = np.ones((lit_cells.shape[1], len(SHADE_IRRADIANCE_RATIOS)))
    partial_shadows = np.flatnonzero(np.ptp(lit_cells, axis=(0, 2, 3)))
    if module.cell_layout == "strips" or not partial_shadows.size:
        return factors
    lit_cells = lit_cells[:, partial_shadows]

    # Identical strings are computed only once, and so are identical trackers.
    strings, string_types = _group(module_clusters, per_string, len(lit_cells))
    trackers, tracker_types = _group(string_types, per_tracker or len(string_types), len(strings))
    lengths = strings.sum(axis=1)
    substrings = np.tensordot(strings / lengths[:, None], _substring_states(module, lit_cells), 1)

    # The shares of each string's substrings are rounded, so that few distinct patterns remain.
    state_count = len(_SUNLIT_STATES)
    rounded = (substrings.cumsum(axis=2) * _SHARE_STEPS).round().reshape(-1, state_count)
    keys = rounded @ (_SHARE_STEPS + 1.0) ** np.arange(state_count)
    _, first_of_pattern, pattern_of = np.unique(keys, return_index=True, return_inverse=True)
    patterns = np.diff(rounded[first_of_pattern], prepend=0) / _SHARE_STEPS
    powers = np.hstack(
        [_power_curves(module, patterns, ratio) for ratio in SHADE_IRRADIANCE_RATIOS]
    )

    all_shaded = np.eye(state_count)[:1]
    uniform_powers = [
        _power_curves(module, all_shaded, ratio).max() for ratio in SHADE_IRRADIANCE_RATIOS
    ]
    sunlit_shares = (
        np.bincount(module_clusters) @ lit_cells.mean(axis=(2, 3)) / len(module_clusters)
    )
    weights = trackers * lengths / len(module_clusters)
    patterns_by_shadow = pattern_of.reshape(len(strings), -1).T
    for shadow, string_patterns, sunlit in zip(
        partial_shadows, patterns_by_shadow, sunlit_shares, strict=True
    ):
        curves = (weights @ powers[string_patterns]).reshape(
            len(trackers), len(SHADE_IRRADIANCE_RATIOS), -1
        )
        power = np.bincount(tracker_types) @ curves.max(axis=2)
        mean_irradiance = SHADE_IRRADIANCE_RATIOS + (1 - SHADE_IRRADIANCE_RATIOS) * sunlit
        factors[shadow] = power / np.interp(
            mean_irradiance, SHADE_IRRADIANCE_RATIOS, uniform_powers
        )
    return np.minimum(factors, 1)


def _group(members: np.ndarray, size: int, type_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Split members, given by their types, evenly into groups of at most `size`.

    Returns the distinct groups, as counts of each type, and each group's index among them.
    """
    count = math.ceil(len(members) / size)
    if count == len(members):
        return np.eye(type_count)[np.unique(members)], np.unique(members, return_inverse=True)[1]
    group_of_member = np.arange(len(members)) * count // len(members)
    counts = np.bincount(
        group_of_member * type_count + members, minlength=count * type_count
    ).reshape(count, type_count)
    distinct, which = np.unique(counts, axis=0, return_inverse=True)
    return distinct, which.ravel()


def _substring_states(module: Module, lit_cells: np.ndarray) -> np.ndarray:
    """The shares of a module's substrings that are shaded, half sunlit and fully sunlit."""
    halves = np.stack([half.all(axis=3) for half in np.split(lit_cells == 1, 2, axis=3)])
    substrings = np.stack(
        [s.all(axis=3) for s in np.array_split(halves, module.bypass_diodes, axis=3)]
    )
    lit = substrings.sum(axis=1) if module.cell_layout == "half-cut" else 2 * substrings.all(axis=1)
    return np.eye(len(_SUNLIT_STATES))[lit].mean(axis=0)


def _power_curves(module: Module, shares: np.ndarray, shaded: float) -> np.ndarray:
    """The power at `_VOLTAGES`, over Isc·Voc, of strings with these shares of substring states."""
    # An ideal diode through the datasheet's three points.
    slope = (module.v_mp / module.v_oc - 1) / math.log(1 - module.i_mp / module.i_sc)
    bypassed = -BYPASS_V * module.bypass_diodes / module.v_oc
    limits = (shaded + (1 - shaded) * _SUNLIT_STATES)[:, None]
    currents = np.unique(limits * _CURRENTS)[::-1]
    current_margin = np.maximum(limits - currents, 1e-300)
    voltages = shares @ np.maximum(1 + slope * np.log(current_margin), bypassed)
    return _VOLTAGES * [np.interp(_VOLTAGES, string, currents) for string in voltages]
