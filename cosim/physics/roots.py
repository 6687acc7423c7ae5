"""A cube root for kernels. Each step takes half a dozen, and the C library's are slow."""

import numpy as np

from cosim.physics.jit import jit

# A float's bits are near its logarithm, so this less a third of them is within 4 % of x^(-1/3).
_FIRST_GUESS = np.uint64(0x553EF0FF289DD796)


@jit
def inverse_cube_root(x: float) -> float:
    """x^(-1/3) to round-off, for x above 0."""
    third = np.float64(x).view(np.uint64) // np.uint64(3)
    root = float(np.uint64(_FIRST_GUESS - third).view(np.float64))
    for _ in range(2):  # the binomial series of (1 - miss)^(-1/3)
        miss = 1 - (x * root) * (root * root)
        series = (1 / 3 + 2 / 9 * miss) + (14 / 81 + 35 / 243 * miss) * (miss * miss)
        root += (root * miss) * series
    return root


@jit
def cube_root(x: float) -> float:
    """For x from 0."""
    inverse = inverse_cube_root(x) if x > 0 else 0.0
    return x * inverse * inverse
