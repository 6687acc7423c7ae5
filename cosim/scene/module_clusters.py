"""Cluster modules that have nearly the same view, so that rays are cast for a few only."""

from typing import NamedTuple

import numpy as np

from cosim.read_only import read_only
from cosim.scene.geometry import direction_vectors
from cosim.scene.layout import ModuleLayout
from cosim.scene.ray_tracing import (
    RAY_OFFSET_M,
    SKY,
    RayTracer,
    points_on_modules,
    quasi_random_points,
)

MAX_CLUSTERS = 64
_PROBE_POINTS = np.array([[0.05, 0.05], [0.95, 0.05], [0.05, 0.95], [0.95, 0.95]])
_PROBES = 64  # rays from each corner of a module
_BATCH_SIZE = 2000  # modules that are traced at once
# Fronts count as similar if this fraction of their probes differs. More would blur real shade.
_SIMILAR_FRACTION = 0.02


class ModuleClusters(NamedTuple):
    """A subarray's modules, grouped by their view."""

    of_module: np.ndarray
    """The cluster of each module in the subarray."""
    representatives: np.ndarray
    """For each cluster, the index in the layout of the module that represents it."""


def cluster_modules(
    layout: ModuleLayout, tracer: RayTracer, module_indices: np.ndarray
) -> ModuleClusters:
    """Cluster the modules at these indices. Up to `MAX_CLUSTERS` modules get a cluster each."""
    if len(module_indices) <= MAX_CLUSTERS:
        return ModuleClusters(read_only(np.arange(len(module_indices))), module_indices)
    batches = np.array_split(module_indices, len(module_indices) // _BATCH_SIZE + 1)
    packed = np.concatenate([_view_signatures(layout, tracer, batch) for batch in batches])
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, first_modules, signature_of_module, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    signatures = np.unpackbits(packed[first_modules], axis=1).astype(np.float32)

    # Farthest-point clustering: each new cluster is seeded by the signature that the clusters so
    # far represent worst, weighted by its number of modules.
    cluster, distance = np.zeros(len(first_modules), int), np.full(len(first_modules), np.inf)
    seed, blocked = int(counts.argmax()), signatures.sum(axis=1)
    for number in range(min(MAX_CLUSTERS, len(first_modules))):
        differing = blocked + blocked[seed] - 2 * signatures @ signatures[seed]
        cluster[differing < distance] = number
        distance = np.minimum(distance, differing)
        seed = int((distance**2 * counts).argmax())

    representatives = []
    for number in range(cluster.max() + 1):
        in_cluster = np.flatnonzero(cluster == number)
        mean = np.average(signatures[in_cluster], axis=0, weights=counts[in_cluster])
        representatives.append(
            first_modules[in_cluster[np.abs(signatures[in_cluster] - mean).sum(axis=1).argmin()]]
        )
    return ModuleClusters(
        read_only(cluster[signature_of_module]), read_only(module_indices[representatives])
    )


def view_similarity(
    layout: ModuleLayout, tracer: RayTracer, module_indices: np.ndarray, normal: np.ndarray
) -> np.ndarray:
    """Return how alike each pair of fronts' views is, from 0 to 1 for the same view."""
    signatures = np.unpackbits(_view_signatures(layout, tracer, module_indices), axis=1)[
        :, _probe_directions() @ normal > 0
    ]
    differing = (signatures[:, None] != signatures).mean(axis=2)
    return np.exp(-((differing / _SIMILAR_FRACTION) ** 2))


def _probe_directions() -> np.ndarray:
    """Return directions all round. Four fifths point up, mostly low, where shade comes from."""
    fraction, azimuth_turns = quasi_random_points(len(_PROBE_POINTS) * _PROBES, 2).T
    return direction_vectors(
        np.where(fraction < 0.8, (fraction / 0.8) ** 2, (0.8 - fraction) / 0.3), azimuth_turns
    )


def _view_signatures(
    layout: ModuleLayout, tracer: RayTracer, module_indices: np.ndarray
) -> np.ndarray:
    """Return a packed bit for each module and probe ray.

    It is set if an upward ray is blocked, or if a downward ray hits a roof.
    """
    directions = _probe_directions()
    points = points_on_modules(
        layout.corners[module_indices, None], np.repeat(_PROBE_POINTS, _PROBES, axis=0)
    )
    normals = layout.normals[module_indices]
    points += RAY_OFFSET_M * np.sign(normals @ directions.T)[..., None] * normals[:, None]
    surfaces = tracer.first_hit(
        points.reshape(-1, 3), np.tile(directions, (len(module_indices), 1))
    )
    surfaces = surfaces.reshape(len(module_indices), -1)
    return np.packbits(np.where(directions[:, 2] < 0, surfaces >= 0, surfaces != SKY), axis=1)
