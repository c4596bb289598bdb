"""The answers of lesson 1."""

import numpy as np
from scipy.constants import c
from scipy.optimize import brentq

from ...antennas import chu_q
from .task import Exercises, Task

_SIZE = "The size is given as λ/a, so the radius is λ divided by it, not λ times it."


def _quality() -> Task:
    q = chu_q(c, [1 / 30, 30, 1 / (60 * np.pi)])
    return Task(q[0], "Find ka first.", {_SIZE: q[1], "k is 2π/λ, not 1/λ.": q[2]})


def _smallest_radius() -> Task:
    a = 1e3 * brentq(lambda a: chu_q(900e6, a) - 10, 1e-3, 1)
    rough = 1e3 * 10 ** (-1 / 3) * c / (2 * np.pi * 900e6)
    mistakes = {"That is the diameter.": 2 * a, "The term 1/ka matters at this size.": rough}
    return Task(a, "Solve Q(a) = 10 with a root finder.", mistakes)


EXERCISES: Exercises = {
    "1.1": _quality,
    "1.2": _smallest_radius,
}
