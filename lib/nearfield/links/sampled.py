"""A link known at a list of frequencies, as from a network analyser or a field solver."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Complex, Real
from .link import BaseLink

REFERENCE = 50.0  # ohms


@dataclass(frozen=True, eq=False)
class SampledLink(BaseLink):
    """Passive, reciprocal S-parameters at 50 Ω, joined by cubic splines and never extrapolated.

    S is what is interpolated, because it stays bounded where Z has a pole.

    Attributes
    ----------
    f : the frequencies of the samples in Hz, rising.
    notes : what was mended or is in doubt, a sentence each.
    """

    f: Real = field(repr=False)
    _s: Callable[[Real], Complex] = field(repr=False)
    notes: tuple[str, ...]
    _ports: tuple[int, int]

    @property
    def span(self) -> tuple[float, float]:
        return float(self.f[0]), float(self.f[-1])

    def matrix(self, f: Real) -> Complex:
        z = to_impedance(self._s(f))
        # Between passive samples a spline can overshoot, and Re Z is the noise's covariance.
        values, vectors = np.linalg.eigh(z.real)
        return z - (vectors * np.minimum(values, 0)[..., None, :]) @ vectors.mT

    def knots(self, low: Real, high: Real) -> list[Real]:
        return [self.f[(self.f > low.min()) & (self.f < high.max()), None]]


def spline(f: Real, s: Complex) -> Callable[[Real], Complex]:
    """S at any frequency, from its samples."""
    from scipy.interpolate import make_interp_spline  # slow to import, and rarely needed

    if len(f) == 1:
        return lambda at: np.broadcast_to(s[0], at.shape + s[0].shape)
    return make_interp_spline(f, s, k=min(3, len(f) - 1))


def to_impedance(s: Complex) -> Complex:
    """Z from a symmetric S at 50 Ω."""
    eye = np.eye(s.shape[-1])
    # An ideal open circuit or through line has no Z. A trace of loss gives it one.
    ideal = np.linalg.svdvals(eye - s)[..., -1:, None] < 1e-12
    s = np.where(ideal, s * (1 - 1e-8), s)
    z = REFERENCE * np.linalg.solve(eye - s, eye + s)
    return (z + z.mT) / 2


def to_scattering(z: Complex) -> Complex:
    """S at 50 Ω from Z."""
    eye = np.eye(z.shape[-1], dtype=complex)
    return eye - 2 * REFERENCE * np.linalg.inv(z + REFERENCE * eye)
