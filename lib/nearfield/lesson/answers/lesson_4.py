"""The answers of lesson 4."""

import numpy as np
from scipy.optimize import brentq

from ...paper.settings import WAVELENGTH, pair
from .task import METRES, OTHER, Exercises, Task, gbits


def _rate() -> Task:
    rate, other = (gbits(pair(0.2, kind, 30)) for kind in ("colinear", "parallel"))
    mistakes = {OTHER: other, "Bits take log₂, not the natural logarithm.": rate * np.log(2)}
    return Task(rate, "The band is given by its two ends, and the power in W.", mistakes)


def _reach() -> Task:
    d = brentq(lambda d: gbits(pair(d, "far")) - 10, 1, 1e4)
    mistakes = {METRES: d * WAVELENGTH}
    return Task(d, "Solve rate(d) = 10 Gbit/s with a root finder.", mistakes)


EXERCISES: Exercises = {
    "4.1": _rate,
    "4.2": _reach,
}
