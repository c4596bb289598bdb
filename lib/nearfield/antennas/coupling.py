"""Mutual impedance: the one law for pairs and arrays, and the paper's far-field stand-in."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Complex, Real
from ..base.checks import number, positive
from .arithmetic import lag, with_exact_resistance


def near_law(kd: Real, along: Real, across: Real) -> Complex:
    """Z_RT/√(Re Z_T·Re Z_R) of two dipoles, eqs. (15)–(17).

    In the plane of Fig. 6, along = cos β cos γ and across = sin β sin γ. For any unit axes p and
    q, with the unit vector e between them, along = (p·e)(q·e) and across = along − p·q.
    """
    u = 1 / (1j * kd)
    near = u**2 * (1 + u)
    z = 3 * (across / 2 * (u + near) + along * near) * lag(kd)  # lag is exp(−jkd)
    return with_exact_resistance(z, kd, along, across)


def far_law(kd: Real, tx_ka: Real, rx_ka: Real) -> Complex:
    """Z_RT/√(R₁R₂) from Friis's equation with both gains 3/2, eq. (19)."""
    return 1.5 / kd * (tx_ka / (tx_ka - 1j) * rx_ka / (rx_ka - 1j))


def angle_factors(beta: ArrayLike, gamma: ArrayLike) -> tuple[Real, Real]:
    """`along` and `across` for the two angles of Fig. 6."""
    b, g = number("orientation's beta", beta), number("orientation's gamma", gamma)
    return np.cos(b) * np.cos(g), np.sin(b) * np.sin(g)


def dipole_coupling(kd: ArrayLike, beta: ArrayLike, gamma: ArrayLike) -> Complex:
    """Z_RT/√(Re Z_T·Re Z_R), the same for Hertz dipoles and Chu antennas, eqs. (15)–(17).

    Parameters
    ----------
    kd : distance in radians of phase, 2πd/λ.
    beta, gamma : the two angles of Fig. 6, in rad.

    >>> print(f"{dipole_coupling(np.pi, 0, np.pi):.3f}")
    -0.304+0.097j
    """
    return near_law(positive("kd", kd), *angle_factors(beta, gamma))[()]
