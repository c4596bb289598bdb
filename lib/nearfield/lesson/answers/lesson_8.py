"""The answers of lesson 8."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

import nearfield as nf

from ...paper.settings import CARRIER, POWER, WAVELENGTH
from .task import METRES, Exercises, Task, gbits


def _lines(count: int, distance: float) -> nf.ArrayLink:
    spacing, radius = WAVELENGTH / 2, WAVELENGTH / 20
    centres = [(0, 0, 0), (0, distance * WAVELENGTH, 0)]
    tx, rx = (nf.ChuArray.grid(count, spacing, radius, centre=centre) for centre in centres)
    return nf.ArrayLink(tx, rx)


def _array_rate() -> Task:
    rate, doubled = (gbits(_lines(2, 1), power) for power in (POWER, 2 * POWER))
    mistakes = {"The power is the total, not that of each port.": doubled}
    return Task(rate, "ChuArray.grid makes a line; move one along y.", mistakes)


def _second_mode() -> Task:
    def second(d: float) -> Any:
        return np.log(nf.snr(_lines(2, d), CARRIER, POWER / 5e9)[1])

    d = brentq(second, 1, 1e3)
    mistakes = {METRES: d * WAVELENGTH}
    return Task(d, "An SNR of 0 dB is a linear SNR of 1.", mistakes)


EXERCISES: Exercises = {
    "8.1": _array_rate,
    "8.2": _second_mode,
}
