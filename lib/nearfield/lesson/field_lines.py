"""The lines of a dipole's electric field, quick enough for an explorer."""

import numpy as np
from matplotlib.axes import Axes

from ..base.arrays import Real

_LEVELS = np.array([-0.9, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 0.9, 1.5])[:, None]


class FieldLines:
    """Lines of E around a dipole at the origin, at the instant when its charge is greatest.

    Along each of them sin²θ·(sin kr + cos kr / kr) is constant. They fill the axes' limits.
    """

    def __init__(self, ax: Axes) -> None:
        (self._line,) = ax.plot([], [], "-", color="0.7", linewidth=0.7, animated=True)
        self._x, self._y = ax.get_xlim(), ax.get_ylim()
        self._r = np.linspace(0.02, np.hypot(np.abs(self._x).max(), np.abs(self._y).max()), 250)

    def place(self, k: float, angle: float) -> None:
        """`k` is the wavenumber in the axes' unit, and the dipole is `angle` rad from +x."""
        kr = k * self._r
        square = _LEVELS * np.hypot(1, 1 / k) / (np.sin(kr) + np.cos(kr) / kr)  # sin²θ
        on = (square > 0) & (square < 1)
        beside = np.pad(on, ((0, 0), (1, 1)))
        on |= (square >= 1) & (beside[:, :-2] | beside[:, 2:])  # closes the loops at θ = 90°
        quarter = np.where(
            on, self._r * np.exp(1j * np.arcsin(np.clip(square, 0, 1) ** 0.5)), np.nan
        )
        quarter = np.pad(quarter, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        half = np.concatenate([quarter, quarter.conj()])
        points = np.concatenate([half, -half]) * np.exp(1j * angle)
        self._line.set_data(_within(points.real, *self._x), _within(points.imag, *self._y))


def _within(values: Real, low: float, high: float) -> Real:
    return np.where((values >= low) & (values <= high), values, np.nan)
