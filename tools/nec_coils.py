"""Coils in NEC-2, by way of PyNEC. Nothing here uses nearfield, so it is an outside check."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np


def ring(radius: float, centre: Any = (0, 0, 0), axis: Any = (0, 0, 1), sides: int = 72) -> Any:
    """The corners of a closed polygon, right-handed about `axis`, with the circle's area."""
    normal = np.divide(axis, np.linalg.norm(axis))
    u = np.cross(normal, np.eye(3)[abs(normal).argmin()])
    u, step = u / np.linalg.norm(u), 2 * np.pi / sides
    angle = step * (np.arange(sides + 1) % sides)[:, None]
    out = radius * np.sqrt(step / np.sin(step))
    return centre + out * (u * np.cos(angle) + np.cross(normal, u) * np.sin(angle))


def currents(
    loops: Sequence[Any], wire_radius: float, f: float, conductivity: float, driven: Sequence[int]
) -> Any:
    """The current in each loop's first side, with 1 V there in each `driven` loop in turn."""
    from PyNEC import nec_context

    nec = nec_context()
    for tag, corners in enumerate(loops, start=1):
        for start, end in pairwise(corners):
            nec.get_geometry().wire(tag, 1, *start, *end, wire_radius, 1, 1)
    nec.geometry_complete(0)
    if conductivity < np.inf:
        nec.ld_card(5, 0, 0, 0, conductivity, 0, 0)
    nec.fr_card(0, 1, f / 1e6, 0)
    feeds, found = np.cumsum([0] + [len(corners) - 1 for corners in loops[:-1]]), []
    for run, loop in enumerate(driven):
        nec.ex_card(0, loop + 1, 1, 0, 1, 0, 0, 0, 0, 0)
        nec.xq_card(0)
        found.append(np.array(nec.get_structure_currents(run).get_current())[feeds])
    return np.transpose(found)


def impedance(
    tx: Sequence[Any], rx: Sequence[Any], wire_radius: float, f: float, conductivity: float = 5.8e7
) -> Any:
    """The Z-matrix of two coils, each a list of loops in series."""
    loops = [*tx, *rx]
    z = np.linalg.inv(currents(loops, wire_radius, f, conductivity, range(len(loops))))
    series = np.repeat(np.eye(2), (len(tx), len(rx)), axis=0)
    return series.T @ z @ series
