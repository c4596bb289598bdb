"""Chu's equivalent circuit of the TM1 mode: the broadest antenna that fits inside a sphere."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import c

from ..base.arrays import Complex, Real
from ..base.checks import amplitude, positive
from .waves import ETA, wavenumber


def self_impedance(ka: Real, resistance: Real) -> Complex:
    """Eq. (4), with its real and imaginary parts apart."""
    return resistance / (1 + ka**2) * (ka**2 - 1j / ka)


def chu_impedance(f: ArrayLike, radius: ArrayLike, resistance: ArrayLike = 50.0) -> Complex:
    """Impedance in ohms at the port of a Chu antenna, eq. (4).

    Parameters
    ----------
    f : frequency in Hz.
    radius : radius a of the enclosing sphere, in m.
    resistance : the circuit's resistor R in ohms, which is all that is left when ka >> 1.

    >>> print(f"{chu_impedance(1e9, 15e-3):.1f}")
    4.5-144.7j
    """
    return self_impedance(_ka(f, radius), positive("resistance", resistance))[()]


def chu_elements(radius: ArrayLike, resistance: ArrayLike = 50.0) -> tuple[Real, Real]:
    """The series capacitance a/(cR) in F and the inductance aR/c in H across R, Fig. 2.

    `radius` is in m and `resistance` in ohms.

    >>> print("%.2e F, %.2e H" % chu_elements(15e-3))
    1.00e-12 F, 2.50e-09 H
    """
    transit, r = positive("radius", radius) / c, positive("resistance", resistance)
    return transit / r, transit * r


def chu_q(f: ArrayLike, radius: ArrayLike) -> Real:
    """Chu's lower bound on the quality factor, 1/(ka)³ + 1/ka, for `f` in Hz and `radius` in m.

    It is 2ω times the energy in the circuit's capacitor, over the power in its resistor.

    >>> print(f"{chu_q(1e9, 15e-3):.1f}")
    35.4
    """
    ka = _ka(f, radius)
    return 1 / ka**3 + 1 / ka


def chu_port(
    f: ArrayLike, radius: ArrayLike, coefficient: ArrayLike = 1.0, resistance: ArrayLike = 50.0
) -> tuple[Complex, Complex]:
    """Peak voltage in V and current in A at the port, eq. (3), signed so that V/I is eq. (4).

    `coefficient` is the mode's complex amplitude A₁ in A/m; the rest is as in `chu_impedance`.

    >>> voltage, current = chu_port(1e9, 15e-3)
    >>> print(f"{voltage / current:.1f}")
    4.5-144.7j
    """
    ka, root = _ka(f, radius), np.sqrt(positive("resistance", resistance))
    u = 1 / (1j * ka)
    wave = np.sqrt(8 * np.pi * ETA / 3) * amplitude("coefficient", coefficient) * np.exp(-1j * ka)
    wave = wave / wavenumber(positive("f", f))
    return wave * root * (1 + u + u**2), wave / root * (1 + u)


def _ka(f: ArrayLike, radius: ArrayLike) -> Real:
    return wavenumber(positive("f", f)) * positive("radius", radius)
