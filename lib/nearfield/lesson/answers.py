"""The numeric exercises' answers and typical mistakes, all computed. Spoilers follow."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.constants import c
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import nearfield as nf

from ..antennas import chu_q, dipole_coupling
from ..paper.settings import BAND, CARRIER, POWER, WAVELENGTH, pair


class Task(NamedTuple):
    answer: Any
    advice: str
    mistakes: dict[str, Any]
    decibels: bool = False


_SIZE = "The size is given as λ/a, so the radius is λ divided by it, not λ times it."
_OTHER = "That is the other orientation."


def _gbits(link: nf.Link, power: float = POWER) -> Any:
    return nf.uniform_rate(link, BAND, power) / 1e9


def _quality() -> Task:
    q = chu_q(c, [1 / 30, 30, 1 / (60 * np.pi)])
    return Task(q[0], "Find ka first.", {_SIZE: q[1], "k is 2π/λ, not 1/λ.": q[2]})


def _smallest_radius() -> Task:
    a = 1e3 * brentq(lambda a: chu_q(900e6, a) - 10, 1e-3, 1)
    rough = 1e3 * 10 ** (-1 / 3) * c / (2 * np.pi * 900e6)
    mistakes = {"That is the diameter.": 2 * a, "The term 1/ka matters at this size.": rough}
    return Task(a, "Solve Q(a) = 10 with a root finder.", mistakes)


def _mutual() -> Task:
    z, other = (abs(pair(0.25, kind).impedance(CARRIER)[1, 0]) for kind in ("colinear", "parallel"))
    bare = abs(dipole_coupling(0.5 * np.pi, 0, np.pi))
    mistakes = {_OTHER: other, "That is the coupling; scale it by √(Re Z_T·Re Z_R).": bare}
    return Task(z, "Z_RT is entry [1, 0] of the link's matrix.", mistakes)


def _weakest_angle() -> Task:
    found = minimize_scalar(
        lambda gamma: abs(dipole_coupling(0.2 * np.pi, np.pi / 4, gamma)), bounds=(0, np.pi)
    )
    mistakes = {"That is in radians.": found.x, "The near field does not point along the axis.": 45}
    return Task(np.degrees(found.x), "Plot |Z_RT| against γ.", mistakes)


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


def _rate() -> Task:
    rate, other = (_gbits(pair(0.2, kind, 30)) for kind in ("colinear", "parallel"))
    mistakes = {_OTHER: other, "Bits take log₂, not the natural logarithm.": rate * np.log(2)}
    return Task(rate, "The band is given by its two ends, and the power in W.", mistakes)


def _reach() -> Task:
    d = brentq(lambda d: _gbits(pair(d, "far")) - 10, 1, 1e4)
    mistakes = {"That is in metres; the question asks for wavelengths.": d * WAVELENGTH}
    return Task(d, "Solve rate(d) = 10 Gbit/s with a root finder.", mistakes)


def _filling_gain() -> Task:
    link = pair(1000, "far")
    ratio = nf.water_fill(link, BAND, POWER).rate / 1e9 / _gbits(link)
    mistakes = {"That is the gain in per cent; the question asks for the ratio.": 100 * (ratio - 1)}
    return Task(ratio, "Both rates use the same band and power.", mistakes)


def _covering_power() -> Task:
    def floor(f: float) -> Any:
        return 1e3 / nf.snr(pair(100, "far"), f, 1.0)

    box = floor(BAND[0]) * (BAND[1] - BAND[0])
    mistakes = {"Only what lies above the floor is water.": box}
    return Task(box - quad(floor, *BAND)[0], "The level must reach the floor's top.", mistakes)


def _lossy_tuning() -> Task:
    link = pair(0.45, "parallel")
    rate, lossless = _gbits(nf.tuned(link, CARRIER, q=[10, np.inf]))
    mistakes = {"Those inductors are lossless.": lossless, "That link is not tuned.": _gbits(link)}
    return Task(rate, "tuned takes the parts' quality factor as q.", mistakes)


def _break_even_q() -> Task:
    link = pair(0.45, "parallel")
    q = brentq(lambda q: _gbits(nf.tuned(link, CARRIER, q=q)) - _gbits(link), 0.1, 100)
    return Task(q, "Find the root of the tuned rate minus the bare one.", {})


def _lines(count: int, distance: float) -> nf.ArrayLink:
    spacing, radius = WAVELENGTH / 2, WAVELENGTH / 20
    centres = [(0, 0, 0), (0, distance * WAVELENGTH, 0)]
    tx, rx = (nf.ChuArray.grid(count, spacing, radius, centre=centre) for centre in centres)
    return nf.ArrayLink(tx, rx)


def _array_rate() -> Task:
    rate, doubled = (_gbits(_lines(2, 1), power) for power in (POWER, 2 * POWER))
    mistakes = {"The power is the total, not that of each port.": doubled}
    return Task(rate, "ChuArray.grid makes a line; move one along y.", mistakes)


def _second_mode() -> Task:
    def second(d: float) -> Any:
        return np.log(nf.snr(_lines(2, d), CARRIER, POWER / 5e9)[1])

    d = brentq(second, 1, 1e3)
    mistakes = {"That is in metres; the question asks for wavelengths.": d * WAVELENGTH}
    return Task(d, "An SNR of 0 dB is a linear SNR of 1.", mistakes)


EXERCISES: dict[str, Callable[[], Task]] = {
    "1.1": _quality,
    "1.2": _smallest_radius,
    "2.1": _mutual,
    "2.2": _weakest_angle,
    "3.1": _snr,
    "3.2": _balancing_gain,
    "4.1": _rate,
    "4.2": _reach,
    "5.1": _filling_gain,
    "5.2": _covering_power,
    "7.1": _lossy_tuning,
    "7.2": _break_even_q,
    "8.1": _array_rate,
    "8.2": _second_mode,
}
