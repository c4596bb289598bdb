"""Mutual impedance: the one law for pairs and arrays, and the paper's far-field stand-in."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.checks import Complex, Real, number, positive
from .waves import phasor

# Series of the spherical Bessel function j₂(x)/x² in x², exact to rounding below _SMALL.
_J2 = (1 / 51891840, -1 / 498960, 1 / 7560, -1 / 210, 1 / 15)
_SMALL = 0.1


def near_law(kd: Real, along: Real, across: Real) -> Complex:
    """Z_RT/√(Re Z_T·Re Z_R) of two dipoles, eqs. (15)–(17). With u = 1/(jkd), it is

        (3/2)·[(2·along + across)·(u² + u³) + across·u]·exp(−jkd).

    For unit axes p and q and the unit vector e between them, along = (p·e)(q·e) and
    across = along − p·q. In the plane of Fig. 6 they are cos β cos γ and sin β sin γ.
    """
    # One tangent gives both sine and cosine, in less time than either.
    t = np.tan(0.5 * kd)
    inverse = 1 / kd
    scale = inverse / (1 + t * t)
    sin, cos = 2 * t * scale, (1 - t * t) * scale  # each over kd
    near = (3 * along + 1.5 * across) * inverse
    far = near * inverse - 1.5 * across
    z = phasor(far * sin - near * cos, far * cos + near * sin)
    # For small kd the real part above is a difference of huge terms. The same quantity is
    # (along − across)·j₀(kd) + (along + across/2)·j₂(kd), in which nothing cancels.
    if (small := kd < _SMALL).any():
        square = np.where(small, kd * kd, 0)
        real = (along - across) * sin + (along + across / 2) * square * np.polyval(_J2, square)
        np.copyto(z.real, real, where=small)
    return z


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
