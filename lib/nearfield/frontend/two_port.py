"""Signal and noise of a pair in closed form, eqs. (12) and (24)–(26)."""

import numpy as np

from ..base.checks import Complex, Real
from ..links.link import TwoPort
from .paper import FrontEnd


def transfer(z: TwoPort, front: FrontEnd) -> Complex:
    """H = g·R_in·Z_RT/D, eq. (12a)."""
    return front._signal * z[2] / _determinant(z, front)


def noise(z: TwoPort, front: FrontEnd) -> Real:
    """N in W/Hz, eq. (26)."""
    antennas = _antenna_noise(z, front, abs(z[2]) ** 2)
    return front._lna_noise + antennas / abs(_determinant(z, front)) ** 2


def gain(z: TwoPort, front: FrontEnd) -> Real:
    """|H|²/N in Hz/W: eq. (25) over eq. (26), with |D|² cleared from both."""
    mutual = abs(z[2]) ** 2
    below = abs(_determinant(z, front)) ** 2 * front._lna_noise + _antenna_noise(z, front, mutual)
    return mutual / below * front._signal**2


def _determinant(z: TwoPort, front: FrontEnd) -> Complex:
    z_t, z_tr, z_rt, z_r = z
    return (front.lna_resistance + z_r) * (front.source_resistance + z_t) - z_tr * z_rt


def _antenna_noise(z: TwoPort, front: FrontEnd, mutual: Real) -> Real:
    """X of eq. (24a) times its factor in eq. (26), given |Z_RT|².

    The factor goes in first, where a map's arrays are still small.
    """
    z_t, z_tr, z_rt, z_r = z
    loop, factor = front.source_resistance + z_t, front._antenna_noise
    sign = -2 if front.noise_model == "kirchhoff" else 2
    x = (
        (sign * factor * loop.conj() * z_rt).real * z_tr.real
        + factor * z_t.real * mutual
        + factor * abs(loop) ** 2 * z_r.real
    )
    return x if x.min() >= 0 else np.maximum(x, 0)  # for a passive link, only rounding is below 0
