"""A data sheet's amplifier whose noise parameters are listed against frequency."""

from dataclasses import field
from typing import ClassVar

import numpy as np

from ..base.arrays import Complex, Real, frozen
from ..base.checks import positive
from .datasheet import DatasheetFrontEnd, least_resistance


@frozen
class TabulatedFrontEnd(DatasheetFrontEnd):
    """What `read_amplifier` gives. The three noise parameters have one value for each of `f`.

    Between two rows, F_min in dB, R_n, and the size and angle of Γ_opt each run straight.

    Attributes
    ----------
    f : the frequencies of the rows in Hz, rising.
    reference : the resistance in ohms to which Γ_opt refers.
    notes : what was mended or is in doubt, a sentence each.
    """

    min_noise_figure_db: Real
    optimum_impedance: Complex
    noise_resistance: Real
    f: Real = field(kw_only=True)
    reference: float = field(kw_only=True)
    notes: tuple[str, ...] = field(kw_only=True)

    broadcast: ClassVar[dict[str, int]] = {"source_resistance": 0, "temperature": 0}
    smooth: ClassVar[bool] = False
    source: ClassVar[str] = "the amplifier's noise data"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(f=positive("f", self.f))

    @property
    def span(self) -> tuple[float, float]:
        return float(self.f[0]), float(self.f[-1])

    def knots(self, low: Real, high: Real) -> list[Real]:
        return [self.f[(self.f > low.min()) & (self.f < high.max()), None]]

    def noise_parameters(self, f: Real) -> tuple[Real, Complex, Real]:
        rows = (self.optimum_impedance - self.reference) / (self.optimum_impedance + self.reference)
        columns = self.min_noise_figure_db, abs(rows), np.unwrap(np.angle(rows))
        db, size, angle, r_n = (np.interp(f, self.f, c) for c in (*columns, self.noise_resistance))
        f_min, gamma = 10 ** (db / 10), size * np.exp(1j * angle)
        z_opt = self.reference * (1 + gamma) / (1 - gamma)
        # The way between two amplifiers that exist can lead through one that does not.
        return f_min, z_opt, np.maximum(r_n, least_resistance(f_min, z_opt))
