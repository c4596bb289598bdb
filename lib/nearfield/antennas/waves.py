"""Free space, with the time dependence exp(+jωt)."""

import numpy as np
from scipy.constants import c, mu_0

from ..base.arrays import Real

ETA: float = mu_0 * c  # the wave impedance in ohms


def wavenumber(f: Real) -> Real:
    """k = 2πf/c in rad/m."""
    return f * (2 * np.pi / c)
