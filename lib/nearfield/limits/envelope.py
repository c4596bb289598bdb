"""The most that a pair can give at one frequency, for a given depth of match at each antenna.

The depth is ℓ = ln(1/|Γ|²), for the reflection Γ between an antenna alone and what it sees.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Complex, Real
from ..frontend.front_end import BaseFrontEnd


@dataclass(frozen=True)
class Envelope:
    """A pair and its front end at the frequencies `f`, which lie along the last axis.

    `z` is Z_RT/√(Re Z_T·Re Z_R). `stray` is the `distance` of the amplifier's best load from a
    passive impedance.
    """

    f: Real
    z: Complex
    front: BaseFrontEnd
    stray: Real

    def gain(self, tx_depth: Real, rx_depth: Real, turn: Real) -> Real:
        """The most |H|²/N in Hz/W. `turn`, from 0 to π, stands for the phase of Γ_T."""
        available, z_out = transmitter(self.z, tx_depth, turn)
        reflected = -np.log(np.tanh(rx_depth / 4)) / 2  # artanh |Γ_R|
        miss = np.maximum(reflected - distance(z_out, np.ones(())) - self.stray, 0)
        return self.front.matched_gain(available, np.cosh(miss) ** -2, self.f)


def transmitter(z: Complex, depth: Real, turn: Real) -> tuple[Real, Complex]:
    """G_A = |z|²(1 − |Γ_T|²)/(4·Re z_out), and z_out = 1 − z²(1 − Γ_T)/2.

    The phase of Γ_T takes z_out round a circle. Of the two points with one real part, the one
    further from 1 is the better, so half the circle is enough. G_A runs along it as cos(turn),
    and so has no sharp peak however strong the coupling. Nothing cancels in these forms.
    """
    size, square = np.exp(-depth / 2), abs(z) ** 2
    left = np.maximum(1 - z.real**2, 0) - np.expm1(-depth / 2) * square / 2  # the least Re z_out
    right = left + size * square
    real = 2 / ((1 + np.cos(turn)) / left + (1 - np.cos(turn)) / right)
    imag = abs(z.real * z.imag) + size * square * np.sin(turn) * real / np.sqrt(4 * left * right)
    return np.minimum(-square * np.expm1(-depth) / (4 * real), 1), real + 1j * imag


def distance(one: Complex, other: Complex) -> Real:
    """artanh |(one − other)/(one + conj other)|, between two impedances.

    No lossless network changes it, and it obeys the triangle inequality. The mismatch factor
    between `one` and the conjugate of `other` is 1/cosh² of it.
    """
    return np.arcsinh(abs(one - other) / np.sqrt(4 * one.real * other.real))
