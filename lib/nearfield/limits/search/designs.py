"""From the search's estimates to links, judged by the rate itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...links.ladder import LadderLink
from ...links.parts import Part
from ...rates.uniform import uniform_rate
from .drafts import BARE, Draft
from .focus import Goal, foci, nodes
from .stages import stages
from .terrain import Design, Terrain

_WORTH = 1e-5  # of the rate: what a part must add


def designs(goal: Goal, effort: int = 1) -> Iterator[LadderLink]:
    """The best link with up to one part at each port, then with up to two, and so on."""
    problem = goal.problem

    def judged(link: LadderLink) -> float:
        band = problem.low, problem.high
        return float(uniform_rate(link, band, problem.power, problem.channel.front))

    best = _built(goal, [BARE, BARE])
    rate = judged(best)
    with np.errstate(all="ignore"):
        charts, f, density = next(foci(goal))
        terrain = Terrain(goal, charts, nodes(density, f, 40))
    search = stages(terrain, effort)
    while True:
        with np.errstate(all="ignore"):
            finished = [_finished(terrain, design) for design in next(search)[: 2 * effort]]
        link = _built(goal, max(finished, key=lambda design: design.rate).drafts)
        if (found := judged(link)) > rate * (1 + _WORTH):
            best, rate = link, found
        yield best


def _finished(rough: Terrain, design: Design) -> Design:
    """`design` after a climb on many frequencies that suit it, less the parts that do nothing."""
    goal, link = rough.goal, _built(rough.goal, design.drafts)
    f = np.union1d(goal.survey(link), rough.f)
    fine = Terrain(goal, rough.charts, nodes(goal.density(link.two_port(f), f), f, 240))
    return fine.climb([draft.merged() for draft in design.drafts], [0, 1], 1e-7)


def _built(goal: Goal, drafts: Sequence[Draft]) -> LadderLink:
    tx, rx = (
        [
            Part.of_size(shunt, size, goal.centre)
            for shunt, size in zip(*draft.merged(), strict=True)
        ]
        for draft in drafts
    )
    return LadderLink(goal.link, tx, rx, goal.q, goal.centre)
