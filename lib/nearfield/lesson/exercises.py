"""The self-check of the numeric exercises. It gives hints and keeps the answer to itself."""

import math
from typing import Any

import numpy as np

from ..base.checks import one_of


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` is right for an `exercise` such as "1.1", and if not, what to try."""
    print(f"Exercise {exercise}: {_judge(exercise, answer)}")


def _judge(exercise: str, answer: Any) -> str:
    if answer is None:
        return "not answered yet. Put your answer in place of None."
    from .answers import EXERCISES  # computed only for a reader who asks

    one_of("exercise", exercise, EXERCISES)
    value = (
        answer.item()
        if isinstance(answer, np.ndarray | np.generic) and answer.size == 1
        else answer
    )
    if isinstance(value, complex):
        return "that is a complex number. Is its magnitude wanted?"
    if not isinstance(value, int | float) or not math.isfinite(value):
        return "the answer must be one finite number, without its unit."
    task = EXERCISES[exercise]()

    def near(other: float) -> bool:
        return abs(value - other) <= (0.1 if task.decibels else 0.01 * abs(other))

    if near(task.answer):
        return "correct."
    for hint, wrong in (task.mistakes | _usual(task.answer, task.decibels)).items():
        if near(wrong) or math.isclose(value, wrong, rel_tol=0.003):
            return f"not yet. {hint}"
    return f"not yet: that is too {'high' if value > task.answer else 'low'}. {task.advice}"


def _usual(answer: float, decibels: bool) -> dict[str, float]:
    """The mistakes that any exercise invites."""
    if decibels:
        return {
            "That is the linear ratio; the question asks for dB.": 10 ** (answer / 10),
            "A ratio of powers takes 10·log₁₀, not 20·log₁₀.": 2 * answer,
            "Decibels take log₁₀, and np.log is the natural logarithm.": answer * math.log(10),
        }
    return {
        "That is in dB; the question asks for a linear value.": 10 * math.log10(answer),
        "That is in dB, as for a voltage; the question asks for a linear value.": (
            20 * math.log10(answer)
        ),
        "That is upside down: look at which way round the ratio goes.": 1 / answer,
        "Check the unit: the question asks for Gbit/s or another large one.": answer * 1e9,
        "Check the unit's prefix: the question asks for a larger unit.": answer * 1e3,
        "Check the unit's prefix: the question asks for a smaller unit.": answer / 1e3,
    }
