"""Signal and noise of a pair in closed form, eqs. (12) and (24)–(26)."""

import numpy as np

from .._checks import Complex, Real
from ..links.link import TwoPort
from .front_end import FrontEnd


def transfer(z: TwoPort, front: FrontEnd) -> Complex:
    """H = g·R_in·Z_RT/D, eq. (12a)."""
    return front._signal * z[2] / _determinant(z, front)


def noise(z: TwoPort, front: FrontEnd) -> Real:
    """N in W/Hz, eq. (26)."""
    x = _x(z, front, _square(z[2]))
    return front._lna_noise + front._antenna_noise * x / _square(_determinant(z, front))


def gain(z: TwoPort, front: FrontEnd) -> Real:
    """|H|²/N in Hz/W: eq. (25) over eq. (26), with |D|² cleared from both."""
    mutual = _square(z[2])
    below = front._lna_noise * _square(_determinant(z, front))
    return front._signal**2 * mutual / (below + front._antenna_noise * _x(z, front, mutual))


def _determinant(z: TwoPort, front: FrontEnd) -> Complex:
    z_t, z_tr, z_rt, z_r = z
    return (front.lna_resistance + z_r) * (front.source_resistance + z_t) - z_tr * z_rt


def _x(z: TwoPort, front: FrontEnd, mutual: Real) -> Real:
    """X of eq. (24a), given |Z_RT|²: both antennas' noise and their correlation."""
    z_t, z_tr, z_rt, z_r = z
    loop = front.source_resistance + z_t
    sign = -2 if front.noise_model == "kirchhoff" else 2
    cross = ((sign * loop.conj()) * z_rt).real * z_tr.real
    x = mutual * z_t.real + cross + _square(loop) * z_r.real
    return np.maximum(x, 0)  # a passive link's X falls below zero by rounding alone


def _square(z: Complex) -> Real:
    return (z * z.conj()).real
