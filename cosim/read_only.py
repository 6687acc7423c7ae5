"""Protect the arrays that cases share through caches from being changed."""

import numpy as np


def read_only(values: np.ndarray) -> np.ndarray:
    """Make an array read-only in place, and return it."""
    values.flags.writeable = False
    return values


def freeze_fields(instance: object) -> None:
    """Make every array among an object's attributes read-only."""
    for value in vars(instance).values():
        if isinstance(value, np.ndarray):
            read_only(value)
