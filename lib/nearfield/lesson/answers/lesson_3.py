"""The answers of lesson 3."""

import numpy as np

import nearfield as nf

from ...paper.settings import CARRIER, POWER, pair
from .task import Exercises, Task


def _snr() -> Task:
    ratio = 10 * np.log10(nf.snr(pair(0.3, "parallel", 25), CARRIER, [POWER / 5e9, POWER]))
    mistakes = {"snr takes a density: divide the power by the bandwidth.": ratio[1]}
    return Task(ratio[0], "The radius is λ/25.", mistakes, decibels=True)


def _balancing_gain() -> Task:
    figures = nf.FrontEnd(lna_gain=1, noise_figure_db=[0, 5])
    antennas, total = nf.noise_psd(pair(1, "parallel"), CARRIER, figures)
    square = (total - antennas) / antennas
    mistakes = {"The gain is one of voltage, so noise grows with its square.": square}
    return Task(np.sqrt(square), "A noise figure of 0 dB leaves the antennas' noise.", mistakes)


EXERCISES: Exercises = {
    "3.1": _snr,
    "3.2": _balancing_gain,
}
