"""The paper's two formulas for a rate. A `gain` is |H|²/N in Hz/W, and a `psd` is in W/Hz."""

import numpy as np

from ..base.arrays import Real


def nats(psd: Real, gain: Real) -> Real:
    """ln(1 + SNR), the integrand of eq. (2). A bit is ln 2 nats."""
    return np.log1p(psd * gain)


def water(level: Real, gain: Real) -> Real:
    """The best power density, eq. (28): the depth of water over the floor N/|H|²."""
    return np.maximum(level - 1 / gain, 0)
