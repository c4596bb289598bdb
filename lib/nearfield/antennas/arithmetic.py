"""Where the paper's formulas, as they are written, would lose digits or time."""

import numpy as np

from ..base.arrays import Complex, Real

_SMALL = 0.1
# Series of the spherical Bessel function j₂(x)/x² in x², exact to rounding below _SMALL.
_J2 = (1 / 51891840, -1 / 498960, 1 / 7560, -1 / 210, 1 / 15)


def lag(phase: Real) -> Complex:
    """exp(−j·phase). One tangent gives both sine and cosine, in a quarter of the time."""
    t = np.tan(phase / 2)
    z, scale = np.empty(np.shape(t), complex), 1 / (1 + t * t)
    z.real, z.imag = (1 - t * t) * scale, -2 * t * scale
    return z


def with_exact_resistance(z: Complex, kd: Real, along: Real, across: Real) -> Complex:
    """`z` of eq. (17), with the real part mended where kd is small.

    There it is a difference of huge terms. The same quantity is
    (along − across)·j₀(kd) + (along + across/2)·j₂(kd), in which nothing cancels.
    """
    if not (small := kd < _SMALL).any():
        return z
    square = np.where(small, kd * kd, 0)
    j0, j2 = np.sin(kd) / kd, square * np.polyval(_J2, square)
    return np.where(small, (along - across) * j0 + (along + across / 2) * j2 + 1j * z.imag, z)
