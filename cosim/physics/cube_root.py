"""A fast cube root for kernels. Each time step needs about six, and the C library's is slow."""

import numpy as np

from cosim.physics.jit import jit

# A float's bit pattern is nearly linear in its logarithm. Subtracting a third of the bits of x from
# this constant therefore gives x^(-1/3) to within 4 %.
_FIRST_GUESS = np.uint64(0x553EF0FF289DD796)


@jit
def inverse_cube_root(x: float) -> float:
    """Return x^(-1/3), accurate to round-off, for x > 0."""
    third = np.float64(x).view(np.uint64) // np.uint64(3)
    root = float(np.uint64(_FIRST_GUESS - third).view(np.float64))
    for _ in range(2):  # the binomial series of (1 - error)^(-1/3)
        error = 1 - (x * root) * (root * root)
        series = (1 / 3 + 2 / 9 * error) + (14 / 81 + 35 / 243 * error) * (error * error)
        root += (root * error) * series
    return root


@jit
def cube_root(x: float) -> float:
    """Return x^(1/3), for x ≥ 0."""
    inverse = inverse_cube_root(x) if x > 0 else 0.0
    return x * inverse * inverse
