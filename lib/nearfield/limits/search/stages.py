"""Where the climbs start. Each stage allows one more part at each port."""

from collections.abc import Hashable, Iterable
from itertools import product

import numpy as np

from ...base.arrays import Real
from .drafts import BARE, Draft, Pattern
from .terrain import BOTH, Design, Terrain


class Search:
    """`leaders` holds the best design of each topology so far, the best first.

    The random numbers are seeded. `effort` multiplies the number of climbs.
    """

    def __init__(self, terrain: Terrain, effort: int) -> None:
        self.terrain, self.effort, self.parts = terrain, effort, 0
        self.leaders = [terrain.design([BARE, BARE])]
        self._rng = np.random.default_rng(effort)

    def grow(self) -> None:
        """Search each port with the other held, and then both ports together."""
        self.parts += 1
        terrain, effort, best = self.terrain, self.effort, self.leaders[0]
        starts, tops = [], []
        for port in BOTH:
            starts.append(self._fresh(best, port)[: 30 * effort])
            longer = self._longer(best, port)[: 12 * effort]
            climbed = [terrain.climb(start, [port], 1e-4) for start in starts[port] + longer]
            tops.append(_distinct(climbed, port)[: 8 * effort])
            best = _distinct([best, *climbed])[0]
        pairs = _distinct(self._crossed(*pair) for pair in product(*tops))[: 12 * effort]
        # Coupled ports may need a change at both, which neither would make alone.
        for _ in range(16 * effort if all(starts) else 0):
            pairs.append(self._crossed(*(each[self._rng.integers(len(each))] for each in starts)))
        climbed = [terrain.climb(pair, BOTH, 1e-5) for pair in pairs]
        self.leaders = _distinct([best, *climbed, *self.leaders])

    def _crossed(self, tx: Design, rx: Design) -> Design:
        return self.terrain.design([tx.drafts[0], rx.drafts[1]])

    def _fresh(self, rest: Design, port: int) -> list[Design]:
        """The best of many random ladders at `port`, for each topology."""
        found = []
        for shunts in patterns(self.parts):
            x = self.terrain.charts[port].scatter(shunts, 200 * self.effort, self._rng)
            found += self._sifted(rest, port, shunts, x)
        return _distinct(found, port)

    def _longer(self, rest: Design, port: int) -> list[Design]:
        """The leaders' ladders at `port` with one more part, anywhere."""
        found = []
        for leader in _distinct(self.leaders, port)[: 3 * self.effort]:
            old = leader.drafts[port].tidy()
            for place, shunt in product(range(len(old.shunts) + 1), (False, True)):
                shunts = (*old.shunts[:place], shunt, *old.shunts[place:])
                same = Draft(shunts, np.insert(old.sizes, place, 0))
                x = self.terrain.charts[port].coordinates(same)[:, None]
                x = x + self._rng.normal(0, 0.1, (len(x), 16))
                x[place] += self._rng.normal(0, 1, 16)
                found += self._sifted(rest, port, shunts, x)
        return _distinct(found, port)

    def _sifted(self, rest: Design, port: int, shunts: Pattern, x: Real) -> list[Design]:
        """The best of the ladders at `x` for each choice of inductors and capacitors."""
        many = self.terrain.charts[port].draft(shunts, x)
        rates = self.terrain.rates(rest.swapped(port, many))
        order = np.argsort(-rates, kind="stable")
        kinds = 2 ** np.arange(len(shunts)) @ (many.sizes[:, order] > 0)
        picked = order[np.unique(kinds, return_index=True)[1]]
        drafts = ((float(rates[i]), Draft(shunts, many.sizes[:, i])) for i in picked)
        return [Design(r, rest.swapped(port, d)) for r, d in drafts if d.tidy().shunts == shunts]


def patterns(parts: int) -> list[Pattern]:
    """All but those with three series parts in a row, or three shunts: two would act as one."""
    every = product((False, True), repeat=parts)
    return [p for p in every if not any(p[i] == p[i + 1] == p[i + 2] for i in range(parts - 2))]


def _distinct(designs: Iterable[Design], *ports: int) -> list[Design]:
    """The best design of each topology, at the given port or at both: the best first."""
    kept: dict[Hashable, Design] = {}
    for design in sorted(designs, key=lambda design: -design.rate):
        kept.setdefault(tuple(design.drafts[i].topology for i in ports or BOTH), design)
    return list(kept.values())
