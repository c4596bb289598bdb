"""The rate with the best use of the power, eqs. (27)–(30)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Real
from ..base.checks import AccuracyError, number
from ..frontend.front_end import BaseFrontEnd
from ..links.link import Link
from .integration import water_panels, water_quick
from .integration.problem import Band, Problem
from .shannon import water


@dataclass(frozen=True, eq=False)
class WaterFill:
    """What `water_fill` found: the `rate` in bit/s, and the water `level` in W/Hz.

    The level is infinite for a link that passes no signal at all.
    """

    rate: Real
    level: Real
    _depth: Real = field(repr=False)  # at the deepest point
    _problem: Problem = field(repr=False)

    def psd(self, f: ArrayLike) -> Real:
        """The power density in W/Hz at `f` Hz, summed over the modes; zero outside the band."""
        return self.mode_psd(f).sum(axis=-1)

    def mode_psd(self, f: ArrayLike) -> Real:
        """max(0, level − N/|H|²) in W/Hz, eq. (28), with the modes on a last axis."""
        problem, frequency = self._problem, number("f", f, at_least=0)
        if ((self._depth > 0) & (self._depth < 1e-12 * self.level)).any():
            raise AccuracyError(
                "the water is less than 1e-12 of its level deep, so rounding hides its shape; "
                "the rate and the level are not affected"
            )
        gains = problem.channel.sample(np.clip(frequency, problem.start, problem.stop))
        used = (frequency >= problem.low) & (frequency <= problem.high) & (self._depth > 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            depth = water(self.level[..., None], gains)
        return np.where(used[..., None], depth, 0)


def water_fill(
    link: Link, band: Band, power: ArrayLike, front_end: BaseFrontEnd | None = None
) -> WaterFill:
    """Pour `power` over the floor N/|H|², across frequencies and modes at one level.

    The rate is accurate to 1e-5 relative, or an `AccuracyError` says why it cannot be.

    Parameters
    ----------
    band : (f_low, f_high) in Hz; it may be (0, inf).
    power : available power in W, all of which is spent.

    >>> from nearfield import ChuLink
    >>> best = water_fill(ChuLink(10.0, 0.6e-3, 0.6e-3), (22.5e9, 27.5e9), 10e-3)
    >>> print(f"{best.rate / 1e9:.2f} Gbit/s", best.psd([23e9, 27e9]) > 0)
    0.91 Gbit/s [False  True]
    """
    return pour(Problem.of(link, band, power, front_end))


def pour(problem: Problem) -> WaterFill:
    """`water_fill` for any channel's gains."""
    nats, level, depth = problem.solve(water_quick.fill, water_panels.fill, results=3)
    return WaterFill(nats / np.log(2), level, depth, problem)
