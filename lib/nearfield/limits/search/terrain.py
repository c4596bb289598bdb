"""A quick estimate of the rate, for many ladders at once, and the climb to its nearest top."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Real
from ...links.link import TwoPort
from ...links.rungs import Rungs, behind, immittance
from .drafts import Chart, Draft
from .focus import Goal, area

METHOD = "SLSQP"


class Design(NamedTuple):
    """The two ladders, and their estimated rate in nats a second."""

    rate: float
    drafts: tuple[Draft, ...]


class Terrain:
    """The rate of a `goal`, estimated from the frequencies `f`."""

    def __init__(self, goal: Goal, charts: Sequence[Chart], f: Real) -> None:
        self.goal, self.charts, self.f = goal, charts, f
        self._z, self._ratio = goal.link.two_port(f), f / goal.centre
        # Rounding grows with the antennas' Q, and so must the step of a finite difference.
        q = max(abs(chart.impedance) / chart.impedance.real for chart in charts)
        self._step = 1e-7 * np.sqrt(q + 10)

    def rate(self, drafts: Sequence[Draft], z: TwoPort | None = None) -> Real:
        """In nats a second. The sizes may have further axes, for as many designs."""
        seen = behind(z or self._z, *map(self._rungs, drafts))
        return area(self.goal.density(seen, self.f), self.f)

    def climb(self, drafts: Sequence[Draft], ports: Sequence[int], tolerance: float) -> Design:
        """The top near `drafts`, if only the ladders at `ports` change."""
        from scipy.optimize import minimize

        held = behind(self._z, *([] if i in ports else self._rungs(drafts[i]) for i in (0, 1)))
        start = [self.charts[i].coordinates(drafts[i]) if i in ports else [] for i in (0, 1)]
        cut, size = len(start[0]), len(start[0]) + len(start[1])
        nudges = self._step * np.eye(size, size + 1, 1)
        first = float(self.rate(drafts))
        best = Design(first, tuple(drafts))

        def moved(x: Real) -> list[Draft]:
            shunts = [drafts[i].shunts if i in ports else () for i in (0, 1)]
            return [
                Draft(pattern, chart.sizes(pattern, part) if pattern else part)
                for pattern, chart, part in zip(
                    shunts, self.charts, (x[:cut], x[cut:]), strict=True
                )
            ]

        def cost(x: Real) -> tuple[float, Real]:
            """With its gradient, from one pass over all the nudged designs."""
            nonlocal top
            rates = self.rate(moved(x[:, None] + nudges), held)
            if top[0] < rates[0] < np.inf:
                top = float(rates[0]), x.copy()
            costs = -SCALE * np.log(np.clip(rates / first, 1e-99, 1e99))
            return costs[0], (costs[1:] - costs[0]) / self._step

        top = first, np.concatenate(start)
        if size and first > 0:
            options = {"ftol": SCALE * tolerance, "maxiter": 20 + 15 * size}
            minimize(cost, top[1], jac=True, method=METHOD, options=options)
        if top[0] > first:
            new = moved(top[1])
            best = Design(top[0], tuple(new[i] if i in ports else drafts[i] for i in (0, 1)))
        return best

    def _rungs(self, draft: Draft) -> Rungs:
        if not draft.shunts:
            return []
        parts = immittance(draft.sizes[..., None], self._ratio, self.goal.q)
        return zip(draft.shunts, parts, strict=True)


SCALE = 10
