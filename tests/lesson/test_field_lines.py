"""The explorer's lines of E, against the library's field."""

import numpy as np
import pytest
from scipy.constants import c

from nearfield.antennas import hertz_fields
from nearfield.lesson import figure
from nearfield.lesson.field_lines import FieldLines


def points(k, angle):
    _, ax = figure(alt="Lines of E")
    ax.set(xlim=(-0.6, 1.6), ylim=(-0.8, 0.8))
    FieldLines(ax).place(k, angle)
    return np.array([path.vertices @ [1, 1j] for path in ax.collections[0].get_paths()])


@pytest.mark.parametrize(("k", "angle"), [(0.01, 0.3), (2, 0.9), (9, 4)])
def test_the_lines_follow_the_field(k, angle):
    line = points(k, angle) * np.exp(-1j * angle)  # the dipole lies along x
    step, middle = np.diff(line), (line[:, 1:] + line[:, :-1]) / 2
    short = abs(step) < 0.05 * abs(middle)
    step, middle = step[short], middle[short]
    field = hertz_fields(k * c / (2 * np.pi), abs(middle), np.angle(middle), moment=1j)
    e = (field.e_r.real + 1j * field.e_theta.real) * middle / abs(middle)
    assert step.size > 1000
    assert np.quantile(abs(np.sin(np.angle(step / e))), 0.95) < 0.02


def test_lines_too_fine_to_draw_are_left_out():
    assert np.isnan(points(500, 0)).all()
