"""Where in the band a match pays.

An antenna of high Q can be matched across a small part of the band only. An ideal tuner, one
series part and a transformer at each port, is tried at many frequencies and widths to find it.
"""

import numpy as np

from ...base.arrays import Complex, Real
from ...links.link import TwoPort
from ...links.rungs import immittance
from .drafts import Chart
from .goal import Goal, area, nodes
from .terrain import Terrain

_WIDTHS = np.r_[0, np.geomspace(1e-9, 1, 28)]
_NODES = 48


def promising(goal: Goal) -> Real:
    """Frequencies to tune to: across the band, near its edges, and where the pair is at its best."""
    f = goal.survey(goal.link)
    best = _tuner(goal, f, f[:, None], np.zeros(1))[1][0, :, 0]
    tops = np.flatnonzero((best >= np.r_[0, best[:-1]]) & (best >= np.r_[best[1:], 0]))
    low, high = f[0], f[-1]
    edge = (high - low) * np.geomspace(1e-4, 0.02, 5)
    peaks = f[tops[np.argsort(-best[tops])[:4]]]
    return np.r_[np.linspace(low, high, 25), low + edge, high - edge, peaks]


def focus(goal: Goal, places: Real) -> Terrain:
    """The terrain around the one of `places` at which the tuner does best."""
    near = goal.around(places)
    seen, density = _tuner(goal, places, near, _WIDTHS)
    rate = area(density, near)
    at = np.unravel_index(rate.argmax(), rate.shape)
    place, f = float(places[at[1]]), near[at[1]]
    sharpness = float(place * density[at].max() / rate[at])
    charts = [
        Chart(place / goal.centre, sharpness, complex(port[*at, 0]), load)
        for port, load in zip(seen, goal.loads, strict=True)
    ]
    return Terrain(goal, charts, nodes(density[at], f, _NODES))


def _tuner(goal: Goal, places: Real, f: Real, widths: Real) -> tuple[list[Complex], Real]:
    """The impedance that the tuner takes each port for, and its density: (widths, places, f).

    With no width the two ports are conjugately matched together. A width adds that share of the
    port's impedance to its resistance, which gives a broader and a worse match.
    """
    z = goal.link.two_port(places[:, None])
    mutual, own = z.tr * z.rt, (z.t, z.r)
    r = [port.real + abs(port.imag) / goal.q + 1e-13 * abs(port) + 1e-30 for port in own]
    b = 2 * r[0] * r[1] - mutual.real
    root = np.sqrt(np.maximum(b * b - abs(mutual) ** 2, (1e-3 * r[0] * r[1]) ** 2))
    seen = [
        (root - 1j * mutual.imag) / (2 * other) + 1j * port.imag + widths[:, None, None] * abs(port)
        for port, other in zip(own, r[::-1], strict=True)
    ]
    ratio, z = places[:, None] / goal.centre, goal.link.two_port(f)
    sizes = (-port.imag * np.where(port.imag < 0, 1 / ratio, ratio) for port in seen)
    part_t, part_r = (immittance(size, f / goal.centre, goal.q) for size in sizes)
    step_t, step_r = (load / port.real for load, port in zip(goal.loads, seen, strict=True))
    both = np.sqrt(step_t * step_r)
    tuned = TwoPort(step_t * (z.t + part_t), both * z.tr, both * z.rt, step_r * (z.r + part_r))
    return seen, goal.density(tuned, f)
