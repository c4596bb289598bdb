"""Where in the band a match pays, and at which frequencies to judge one.

An antenna of high Q can be matched across a small part of the band only. An ideal tuner, one
series part and a transformer at each port, is tried at many frequencies and widths to find it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Complex, Real
from ...links.link import BaseLink, TwoPort
from ...links.rungs import immittance
from ...rates.integration.problem import Problem
from ...rates.shannon import nats
from .drafts import Chart

_STEPS = np.geomspace(1e-10, 1, 80)  # of the band, to either side of a resonance


@dataclass(frozen=True)
class Goal:
    """The uniform rate of one pair, whose parts have the quality `q` at `centre` Hz."""

    problem: Problem
    centre: float
    q: float

    @property
    def link(self) -> BaseLink:
        return self.problem.channel.link

    def density(self, z: TwoPort, f: Real) -> Real:
        """ln(1 + SNR) at `f` Hz, if the front end saw `z`."""
        psd = self.problem.power / (self.problem.high - self.problem.low)
        return np.fmax(nats(psd, self.problem.channel.front.pair_gain(z, f)), 0)

    def survey(self, link: BaseLink) -> Real:
        """Frequencies across the band, and closely around a few of those that `link` names."""
        low, high = np.atleast_1d(self.problem.start, self.problem.high)
        even = [np.linspace(low, high, 257), np.geomspace(low, high, 64)]
        knots = np.unique(np.concatenate([low[None], *link.knots(low, high)]))
        knots = knots[:: len(knots) // 1024 + 1]
        return np.unique(np.clip(np.concatenate([*even, knots], axis=None), low, high))

    def around(self, f: Real, steps: Real = _STEPS) -> Real:
        """Frequencies that close in on each of `f`, along a new last axis."""
        low, high = self.problem.start, self.problem.high
        return np.clip(f[..., None] + (high - low) * np.r_[-steps[::-1], 0, steps], low, high)


def area(density: Real, f: Real) -> Real:
    """The integral along the last axis, from the geometric mean of neighbours.

    That is exact for the skirt of a resonance, and a peak narrower than the steps gains nothing
    by sitting on a node. With weights for each node, the search would find that cheat.
    """
    root = np.sqrt(density)
    return np.vecdot(root[..., 1:] * root[..., :-1], np.diff(f))


def nodes(density: Real, f: Real, count: int) -> Real:
    """`count` of frequencies: most where `density` is high, and some everywhere."""
    root = np.cumsum(np.r_[0, np.diff(f) * np.sqrt(density[1:] + density[:-1])])
    share = 3 * np.nan_to_num(root / root[-1]) + (f - f[0]) / (f[-1] - f[0])
    return np.interp(np.linspace(0, share[-1], count), share, f)


def foci(goal: Goal) -> Iterator[tuple[tuple[Chart, Chart], Real, Real]]:
    """The ports' charts at the best place; and frequencies, with the tuner's density at each."""
    loads, f = _loads(goal), goal.survey(goal.link)
    peaks = _tuned(goal, loads, f, f[:, None], np.zeros(1))[1][0, :, 0]
    tops = np.flatnonzero((peaks >= np.r_[0, peaks[:-1]]) & (peaks >= np.r_[peaks[1:], 0]))
    low, high = f[0], f[-1]
    edge = (high - low) * np.geomspace(1e-4, 0.02, 5)
    places = np.r_[np.linspace(low, high, 25), low + edge, high - edge]
    places = np.r_[places, f[tops[np.argsort(-peaks[tops])[:4]]]]
    near = goal.around(places)
    seen, density = _tuned(goal, loads, places, near, np.r_[0, np.geomspace(1e-9, 1, 19)])
    rate = area(density, near)
    width, place = np.unravel_index(rate.argmax(), rate.shape)
    ratio = float(places[place] / goal.centre)
    tx, rx = (Chart(complex(seen[i][width, place, 0]), ratio, loads[i]) for i in (0, 1))
    yield (tx, rx), near[place], density[width, place]


def _loads(goal: Goal) -> Real:
    """The resistance that the front end likes best at each port, found by trying."""
    r, f = np.geomspace(1e-4, 1e7, 45) + 0j, np.array(goal.centre)
    mutual = 1e-3 * np.sqrt(r[:, None] * r)
    gain = goal.problem.channel.front.pair_gain(TwoPort(r[:, None], mutual, mutual, r), f)
    return r.real[list(np.unravel_index(np.nanargmax(gain), gain.shape))]


def _tuned(
    goal: Goal, loads: Real, places: Real, f: Real, widths: Real
) -> tuple[list[Complex], Real]:
    """The impedance that the tuner takes each port for, and its density: (widths, places, f).

    With no width the two ports are conjugately matched together. A width adds that share of the
    port's impedance to its resistance, which gives a broader and a worse match.
    """
    z, centre = goal.link.two_port(places[:, None]), goal.centre
    mutual, own = z.tr * z.rt, (z.t, z.r)
    r = [port.real + abs(port.imag) / goal.q + 1e-13 * abs(port) + 1e-30 for port in own]
    b = 2 * r[0] * r[1] - mutual.real
    root = np.sqrt(np.maximum(b * b - abs(mutual) ** 2, (1e-3 * r[0] * r[1]) ** 2))
    seen = [
        (root - 1j * mutual.imag) / (2 * other) + 1j * port.imag + widths[:, None, None] * abs(port)
        for port, other in zip(own, r[::-1], strict=True)
    ]
    ratio, z = places[:, None] / centre, goal.link.two_port(f)
    sizes = [-port.imag * np.where(port.imag < 0, 1 / ratio, ratio) for port in seen]
    part = [immittance(size, f / centre, goal.q) for size in sizes]
    t, r_ = (load / port.real for load, port in zip(loads, seen, strict=True))
    both = np.sqrt(t * r_)
    tuned = TwoPort(t * (z.t + part[0]), both * z.tr, both * z.rt, r_ * (z.r + part[1]))
    return seen, goal.density(tuned, f)
