"""The fields of a Chu antenna and of a Hertz dipole, and what makes them equal (Appendix I).

Amplitudes are peak values. Both antennas lie along z: `r` is the distance from the centre in m,
`theta` the angle from the axis in rad, and `f` the frequency in Hz.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Complex, Real
from ..base.checks import amplitude, number, positive
from .waves import ETA, wavenumber


class Fields(NamedTuple):
    """The three components that are not zero, in V/m and A/m."""

    e_r: Complex
    e_theta: Complex
    h_phi: Complex


def chu_fields(
    f: ArrayLike, r: ArrayLike, theta: ArrayLike, coefficient: ArrayLike = 1.0
) -> Fields:
    """The TM1 wave outside a Chu antenna's sphere: eq. (31) for n = 1, which is eq. (32).

    `coefficient` is A₁ in A/m. E_r has the sign that Maxwell's equations give it.

    >>> wave = chu_fields(1e9, 100.0, np.pi / 2)
    >>> print(f"{abs(wave.e_theta / wave.h_phi):.1f} ohms")
    376.7 ohms
    """
    x, angle = wavenumber(positive("f", f)) * positive("r", r), number("theta", theta)
    a = amplitude("coefficient", coefficient)
    h0 = 1j * np.exp(-1j * x) / x  # spherical Hankel functions of the second kind
    h1 = h0 * (1j + 1 / x)
    legendre = -np.sin(angle)  # P₁¹(cos θ)
    return Fields(
        e_r=2j * ETA * a * np.cos(angle) * h1 / x,
        e_theta=1j * ETA * a * legendre * (h0 - h1 / x),
        h_phi=a * legendre * h1,
    )


def hertz_fields(f: ArrayLike, r: ArrayLike, theta: ArrayLike, moment: ArrayLike = 1.0) -> Fields:
    """The fields of a Hertz dipole, eq. (33). `moment` is current times length, in A·m.

    >>> print(f"{abs(hertz_fields(1e9, 1.0, np.pi / 2, 1e-3).e_theta):.3f} V/m")
    0.628 V/m
    """
    k, distance, angle = wavenumber(positive("f", f)), positive("r", r), number("theta", theta)
    u = 1 / (1j * k * distance)
    wave = (
        1j * k * amplitude("moment", moment) * np.exp(-1j * k * distance) / (4 * np.pi * distance)
    )
    return Fields(
        e_r=2 * ETA * wave * np.cos(angle) * (u + u**2),
        e_theta=ETA * wave * np.sin(angle) * (1 + u + u**2),
        h_phi=wave * np.sin(angle) * (1 + u),
    )


def mode_coefficient(f: ArrayLike, moment: ArrayLike) -> Complex:
    """The A₁ in A/m that copies a Hertz dipole of `moment` A·m: eqs. (14), (35) and (37).

    >>> print(f"{mode_coefficient(1e9, 1e-3):.4f}")
    0.0000+0.0350j
    """
    return 1j * amplitude("moment", moment) * wavenumber(positive("f", f)) ** 2 / (4 * np.pi)


def hertz_resistance(f: ArrayLike, length: ArrayLike) -> Real:
    """Radiation resistance in ohms of a Hertz dipole `length` m long, eq. (36).

    >>> print(f"{hertz_resistance(1e9, 0.03):.2f}")
    7.90
    """
    return ETA * (wavenumber(positive("f", f)) * positive("length", length)) ** 2 / (6 * np.pi)


def radiated_power(f: ArrayLike, coefficient: ArrayLike) -> Real:
    """Power in W that a TM1 wave of amplitude A₁ = `coefficient` carries away, eqs. (38), (39).

    >>> print(f"{radiated_power(1e9, mode_coefficient(1e9, 0.03)):.2f}")
    3.95
    """
    a = abs(amplitude("coefficient", coefficient))
    return 4 * np.pi / 3 * ETA * (a / wavenumber(positive("f", f))) ** 2
