"""The self-checks, and the solutions that must pass them."""

import re

import numpy as np
import pytest

from nearfield.batch import notebook
from nearfield.course import app
from nearfield.files.bundle import NOTEBOOKS, lessons
from nearfield.files.handover import outputs
from nearfield.lesson import check
from nearfield.lesson.answers import exercises

EXERCISES = exercises()


@pytest.fixture
def reply(capsys):
    def reply(exercise, answer):
        check(exercise, answer)
        return capsys.readouterr().out.split(": ", 1)[1]

    return reply


@pytest.mark.parametrize("exercise", EXERCISES)
def test_typical_mistakes_get_their_hint_and_not_the_answer(exercise, reply):
    task = EXERCISES[exercise]()
    assert reply(exercise, float(f"{task.answer:.3g}")) == "correct.\n"
    wrong = task.mistakes | {"too high": task.answer * 1.05, "too low": task.answer * 0.95}
    for hint, value in wrong.items():
        text = reply(exercise, value)
        assert hint in text
        assert f"{task.answer:.3g}" not in text


@pytest.mark.parametrize("answer", [None, "113.6", [1, 2], np.ones(3), np.nan, 1j])
def test_odd_answers_get_a_sentence(answer, reply):
    assert re.search("not answered|one finite number|complex", reply("1.1", answer))


@pytest.mark.parametrize("name", app.with_explorers())
def test_each_lesson_has_three_exercises_and_their_solutions(name):
    def numbers(content):
        return re.findall(r"\*\*(\d\.\d)\*\*", "".join(cell.source for cell in content.cells))

    lesson, solved = (
        notebook.read(lessons()[name]),
        notebook.read(NOTEBOOKS / "solutions" / f"{name}.ipynb"),
    )
    assert len(numbers(lesson)) >= 3
    assert numbers(solved) == numbers(lesson)
    printed = "".join(output.get("text", "") for output in outputs(solved))
    checked = [number for number in numbers(lesson) if number in EXERCISES]
    assert re.findall(r"Exercise (\S+): correct", printed) == checked
