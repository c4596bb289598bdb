"""The circuit around the antennas, Fig. 3."""

from dataclasses import dataclass
from typing import Any, ClassVar

from scipy.constants import Boltzmann

from ..base.broadcast import Batch
from ..base.checks import Real, number, one_of, positive

NOISE_MODELS = ("printed", "kirchhoff")
_POSITIVE = ("source_resistance", "lna_resistance", "lna_gain", "temperature")


@dataclass(frozen=True, eq=False)
class FrontEnd(Batch):
    """A generator at each transmit port and a low-noise amplifier (LNA) at each receive port.

    The paper states the temperature and the noise figure; the other defaults are assumptions.
    Every number may be an array.

    Parameters
    ----------
    source_resistance : the generator's R, in ohms.
    lna_resistance : the LNA's input resistance R_in, in ohms.
    lna_gain : its voltage gain, linear (the paper's β in eq. (8)).
    noise_figure_db : its noise figure N_f in dB. That noise enters after the gain, as in eq. (10).
    temperature : of the antennas and their surroundings, in K.
    noise_model : "kirchhoff" solves eq. (9); "printed" is eq. (24a), whose cross term has the
        other sign.

    >>> FrontEnd(lna_gain=[1, 10, 100]).shape
    (3,)
    """

    source_resistance: Any = 50.0
    lna_resistance: Any = 50.0
    lna_gain: Any = 10.0
    noise_figure_db: Any = 5.0
    temperature: Any = 300.0
    noise_model: str = "kirchhoff"

    _fields: ClassVar[dict[str, int]] = dict.fromkeys((*_POSITIVE, "noise_figure_db"), 0)

    def __post_init__(self) -> None:
        one_of("noise_model", self.noise_model, NOISE_MODELS)
        self._store(**{name: positive(name, getattr(self, name)) for name in _POSITIVE})
        self._store(noise_figure_db=number("noise_figure_db", self.noise_figure_db, at_least=0))
        _ = self.shape  # refuses fields that do not broadcast

    @property
    def _lna_noise(self) -> Real:
        """The first term of eq. (26), in W/Hz."""
        excess = 10 ** (self.noise_figure_db / 10) - 1
        return Boltzmann * self.temperature * self.lna_resistance / self.source_resistance * excess

    @property
    def _antenna_noise(self) -> Real:
        """What multiplies X/|D|² in the second term of eq. (26)."""
        return Boltzmann * self.temperature * self._signal**2 / self.source_resistance

    @property
    def _signal(self) -> Real:
        """Volts at the output for each ampere into the LNA."""
        return self.lna_gain * self.lna_resistance
