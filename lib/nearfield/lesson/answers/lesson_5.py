"""The answers of lesson 5."""

from typing import Any

from scipy.integrate import quad

import nearfield as nf

from ...paper.settings import BAND, POWER, pair
from .task import Exercises, Task, gbits


def _filling_gain() -> Task:
    link = pair(1000, "far")
    ratio = nf.water_fill(link, BAND, POWER).rate / 1e9 / gbits(link)
    mistakes = {"That is the gain in per cent; the question asks for the ratio.": 100 * (ratio - 1)}
    return Task(ratio, "Both rates use the same band and power.", mistakes)


def _covering_power() -> Task:
    def floor(f: Any) -> Any:
        return 1e3 / nf.snr(pair(100, "far"), f, 1.0)

    box = floor(BAND[0]) * (BAND[1] - BAND[0])
    mistakes = {"Only what lies above the floor is water.": box}
    return Task(box - quad(floor, *BAND)[0], "The level must reach the floor's top.", mistakes)


EXERCISES: Exercises = {
    "5.1": _filling_gain,
    "5.2": _covering_power,
}
