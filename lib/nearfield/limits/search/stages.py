"""Where the climbs start. Each stage allows one more part at each port."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator

import numpy as np

from ...base.arrays import Real
from .drafts import BARE, Draft, Pattern
from .terrain import Design, Terrain


def stages(terrain: Terrain, effort: int = 1) -> Iterator[list[Design]]:
    """The best designs with one part at each port, then with two, and so on: the best first."""
    rng = np.random.default_rng(effort)
    leaders = [Design(float(terrain.rate([BARE, BARE])), (BARE, BARE))]
    for parts in itertools.count(1):
        best, found = leaders[0], []
        for port in (0, 1):
            starts = _fresh(terrain, best, port, parts, rng, effort)[: 24 * effort]
            starts += _grown(terrain, leaders[: 3 * effort], best, port, parts, rng)[: 12 * effort]
            tops = [terrain.climb(start.drafts, [port], 1e-4) for start in starts]
            found.append([top.drafts[port] for top in _distinct(tops, port)])
            best = _distinct([best, *tops])[0]
        pairs = itertools.product(*(drafts[: 8 * effort] for drafts in found))
        crossed = _distinct(Design(float(terrain.rate(pair)), pair) for pair in pairs)
        tops = [terrain.climb(pair.drafts, [0, 1], 1e-5) for pair in crossed[: 12 * effort]]
        leaders = _distinct([best, *tops, *leaders])
        yield leaders


def _fresh(
    terrain: Terrain, rest: Design, port: int, parts: int, rng: np.random.Generator, effort: int
) -> list[Design]:
    """The best of many random ladders, for each topology."""
    chart, found = terrain.charts[port], []
    z = chart.impedance
    reach = np.arcsinh(
        2 * max(abs(z) / z.real, (chart.load / z.real) ** 0.5, (z.real / chart.load) ** 0.5)
    )
    for shunts in _patterns(parts):
        x = rng.uniform(-reach, reach, (parts, 2000 * effort))
        x[-1] = rng.normal(0, 0.7, x.shape[1])
        x = x[:, np.argsort(chart.miss(shunts, x))[: 200 * effort]]
        found += _sifted(terrain, rest, port, shunts, x)
    return _distinct(found, port)


def _grown(
    terrain: Terrain,
    leaders: list[Design],
    rest: Design,
    port: int,
    parts: int,
    rng: np.random.Generator,
) -> list[Design]:
    """The leaders' ladders with one more part, anywhere."""
    found = []
    for leader in _distinct(leaders, port):
        draft = leader.drafts[port].merged()
        for place, shunt in itertools.product(range(len(draft.shunts) + 1), (False, True)):
            longer = draft.inserted(place, shunt)
            x = terrain.charts[port].coordinates(longer)[:, None]
            x = x + rng.normal(0, 0.1, (len(x), 16))
            x[place] += rng.normal(0, 1, 16)
            found += _sifted(terrain, rest, port, longer.shunts, x)
    return _distinct(found, port)


def _sifted(terrain: Terrain, rest: Design, port: int, shunts: Pattern, x: Real) -> list[Design]:
    """The best of the ladders at `x` for each choice of inductors and capacitors."""
    sizes = terrain.charts[port].sizes(shunts, x)

    def pair(sizes: Real) -> tuple[Draft, ...]:
        return tuple(Draft(shunts, sizes) if i == port else rest.drafts[i] for i in (0, 1))

    rates = terrain.rate(pair(sizes))
    order = np.argsort(-rates)
    kinds = 2 ** np.arange(len(shunts)) @ (sizes[:, order] > 0)
    picked = order[np.unique(kinds, return_index=True)[1]]
    designs = [Design(float(rates[i]), pair(sizes[:, i])) for i in picked]
    return [d for d in designs if len(d.drafts[port].merged().shunts) == len(shunts)]


def _patterns(parts: int) -> list[Pattern]:
    """Of three series parts in a row, or three shunts, two would act as one."""
    every = itertools.product((False, True), repeat=parts)
    return [p for p in every if not any(p[i] == p[i + 1] == p[i + 2] for i in range(parts - 2))]


def _distinct(designs: Iterable[Design], *ports: int) -> list[Design]:
    """The best design of each topology, at the given port or at both: the best first."""
    kept: dict[Hashable, Design] = {}
    for design in sorted(designs, key=lambda design: -design.rate):
        kept.setdefault(tuple(design.drafts[i].topology for i in ports or (0, 1)), design)
    return list(kept.values())
