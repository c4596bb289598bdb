"""The answers of lesson 2."""

import numpy as np
from scipy.optimize import minimize_scalar

from ...antennas import dipole_coupling
from ...paper.settings import CARRIER, pair
from .task import OTHER, Exercises, Task


def _mutual() -> Task:
    z, other = (abs(pair(0.25, kind).impedance(CARRIER)[1, 0]) for kind in ("colinear", "parallel"))
    bare = abs(dipole_coupling(0.5 * np.pi, 0, np.pi))
    mistakes = {OTHER: other, "That is the coupling; scale it by √(Re Z_T·Re Z_R).": bare}
    return Task(z, "Z_RT is entry [1, 0] of the link's matrix.", mistakes)


def _weakest_angle() -> Task:
    found = minimize_scalar(
        lambda gamma: abs(dipole_coupling(0.2 * np.pi, np.pi / 4, gamma)), bounds=(0, np.pi)
    )
    mistakes = {"That is in radians.": found.x, "The near field does not point along the axis.": 45}
    return Task(np.degrees(found.x), "Plot |Z_RT| against γ.", mistakes)


EXERCISES: Exercises = {
    "2.1": _mutual,
    "2.2": _weakest_angle,
}
