"""The answers of lesson 7."""

import numpy as np
from scipy.optimize import brentq

import nearfield as nf

from ...paper.settings import CARRIER, pair
from .task import Exercises, Task, gbits


def _lossy_tuning() -> Task:
    link = pair(0.45, "parallel")
    rate, lossless = gbits(nf.tuned(link, CARRIER, q=[10, np.inf]))
    mistakes = {"Those inductors are lossless.": lossless, "That link is not tuned.": gbits(link)}
    return Task(rate, "tuned takes the parts' quality factor as q.", mistakes)


def _break_even_q() -> Task:
    link = pair(0.45, "parallel")
    q = brentq(lambda q: gbits(nf.tuned(link, CARRIER, q=q)) - gbits(link), 0.1, 100)
    return Task(q, "Find the root of the tuned rate minus the bare one.", {})


EXERCISES: Exercises = {
    "7.1": _lossy_tuning,
    "7.2": _break_even_q,
}
