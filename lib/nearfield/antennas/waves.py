"""Free space, with the time dependence exp(+jωt)."""

import numpy as np
from scipy.constants import c, mu_0

from ..base.checks import Complex, Real

ETA: float = mu_0 * c  # the wave impedance in ohms


def wavenumber(f: Real) -> Real:
    """k = 2πf/c in rad/m."""
    return f * (2 * np.pi / c)


def phasor(real: Real, imag: Real) -> Complex:
    """real + j·imag, without the two complex temporaries of writing it that way."""
    z = np.empty(np.broadcast(real, imag).shape, complex)
    z.real, z.imag = real, imag
    return z
