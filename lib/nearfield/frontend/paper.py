"""The paper's front end: the circuit around the antennas, Fig. 3."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Boltzmann

from ..base.arrays import Complex, Real, Reals, default, frozen
from ..base.checks import lossy, number, one_of, positive
from ..links.link import BaseLink, TwoPort
from .equations import (
    antenna_noise,
    determinant,
    noise_terms,
    receive_currents,
    transfer_function,
)
from .front_end import BaseFrontEnd, for_matrices

NOISE_MODELS = ("printed", "kirchhoff")
_POSITIVE = ("source_resistance", "lna_resistance", "lna_gain", "temperature")


@frozen
class FrontEnd(BaseFrontEnd):
    """A generator at each transmit port and a low-noise amplifier (LNA) at each receive port.

    The paper states the temperature and the noise figure; the other defaults are assumptions.
    Every number may be an array.

    Parameters
    ----------
    source_resistance : the generator's R, in ohms.
    lna_resistance : the LNA's input resistance R_in, in ohms.
    lna_gain : its voltage gain, linear (the paper's β in eq. (8)).
    noise_figure_db : its noise figure N_f in dB. That noise enters after the gain, as in eq. (10),
        so it is no data sheet's figure: see `DatasheetFrontEnd`.
    temperature : of the antennas and their surroundings, in K.
    noise_model : "kirchhoff" solves eq. (9); "printed" is eq. (24a), whose cross term has the
        other sign.

    >>> FrontEnd(lna_gain=[1, 10, 100]).shape
    (3,)
    """

    source_resistance: Reals = default(50.0)
    lna_resistance: Reals = default(50.0)
    lna_gain: Reals = default(10.0)
    noise_figure_db: Reals = default(5.0)
    temperature: Reals = default(300.0)
    noise_model: str = "kirchhoff"

    broadcast: ClassVar[dict[str, int]] = dict.fromkeys((*_POSITIVE, "noise_figure_db"), 0)
    smooth: ClassVar[bool] = True

    def __post_init__(self) -> None:
        one_of("noise_model", self.noise_model, NOISE_MODELS)
        self._store(**{name: positive(name, getattr(self, name)) for name in _POSITIVE})
        self._store(noise_figure_db=number("noise_figure_db", self.noise_figure_db, at_least=0))
        _ = self.shape  # refuses fields that do not broadcast

    def noise_figure_from(self, source: ArrayLike) -> Real:
        """The noise figure in dB that the LNA really has, from a `source` impedance in ohms.

        It is all noise at the output over the source's, with the source at `temperature`.

        >>> FrontEnd(lna_gain=[1, 10, 100]).noise_figure_from(50).round(3).tolist()
        [9.845, 0.36, 0.004]
        """
        z, (lna, antennas) = lossy("source", source), self._terms
        return 10 * np.log10(1 + lna / antennas * abs(self.lna_resistance + z) ** 2 / z.real)

    def check(self, link: BaseLink) -> None:
        if self.noise_model == "printed" and link.n_tx + link.n_rx > 2:
            raise ValueError(
                "noise_model 'printed' is defined for a pair only; use 'kirchhoff' for this "
                f"{link.n_tx} × {link.n_rx} link"
            )

    def solve(self, z: Complex, n_tx: int, f: Real) -> tuple[Complex, Complex]:
        y = receive_currents(z, n_tx, self.source_resistance, self.lna_resistance)
        h = -for_matrices(self.lna_gain * self.lna_resistance) * y[..., :n_tx]
        lna, antennas = map(for_matrices, self._terms)
        return h, lna * np.eye(y.shape[-2]) + antennas * (y @ z.real @ y.conj().mT)

    def solve_pair(self, z: TwoPort, f: Real) -> tuple[Complex, Real]:
        r, r_in, (lna, antennas) = self.source_resistance, self.lna_resistance, self._terms
        noise = lna + antennas * self._x(z) / abs(determinant(z, r, r_in)) ** 2
        return transfer_function(z, r, r_in, self.lna_gain), noise

    def pair_gain(self, z: TwoPort, f: Real) -> Real:
        """Eq. (25) over eq. (26), with |D|² cleared from both."""
        r, r_in, (lna, antennas) = self.source_resistance, self.lna_resistance, self._terms
        below = lna / antennas * abs(determinant(z, r, r_in)) ** 2 + self._x(z)
        return (self.lna_gain * r_in) ** 2 / antennas * abs(z.rt) ** 2 / below

    def matched_gain(self, available: Real, mismatch: Real, f: Real) -> Real:
        lna = 4 * (10 ** (self.noise_figure_db / 10) - 1) / self.lna_gain**2
        below = Boltzmann * self.temperature * ((1 - available) * mismatch + lna)
        return available * mismatch / below

    @property
    def _terms(self) -> tuple[Real, Real]:
        r, r_in, n_f = (
            self.source_resistance,
            self.lna_resistance,
            10 ** (self.noise_figure_db / 10),
        )
        return noise_terms(r, r_in, self.lna_gain, n_f, self.temperature)

    def _x(self, z: TwoPort) -> Real:
        x = antenna_noise(z, self.source_resistance, -1 if self.noise_model == "kirchhoff" else 1)
        return x if x.min() >= 0 else np.maximum(x, 0)  # if passive, only rounding is below 0
