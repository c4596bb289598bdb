"""The adapter that lets a user's own object be a link."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..base.arrays import Complex, Index, Real
from ..base.broadcast import Shape
from .link import BaseLink, Link, check_ports


@dataclass(frozen=True, eq=False)
class _Foreign(BaseLink):
    """A user's link, which can only be evaluated for all of its cases at once."""

    link: Link
    whole: Shape
    case: Index
    _ports: tuple[int, int]
    broadcast: ClassVar[dict[str, int]] = {"case": 0}

    def matrix(self, f: Real) -> Complex:
        if not self.whole:
            return np.asarray(self.link.impedance(f), complex)
        # Deal the wanted frequencies into rows that hold one for each case.
        shape, ports = np.broadcast_shapes(f.shape, self.case.shape), sum(self._ports)
        f, case = np.broadcast_to(f, shape).ravel(), np.broadcast_to(self.case, shape).ravel()
        order = np.argsort(case, kind="stable")
        row = np.empty_like(order)
        row[order] = np.arange(case.size) - np.searchsorted(case[order], case[order])
        z, cases = np.empty((f.size, ports, ports), complex), math.prod(self.whole)
        step = max(1, 2**18 // (cases * ports**2))
        for start in range(0, row.max() + 1, step):
            now = (row >= start) & (row < start + step)
            where = row[now] - start, case[now]
            grid = np.full((where[0].max() + 1, cases), f[0])
            grid[where] = f[now]
            found = np.asarray(self.link.impedance(grid.reshape(-1, *self.whole)))
            z[now] = found.reshape(-1, cases, ports, ports)[where]
        return z.reshape(*shape, ports, ports)

    def knots(self, low: Real, high: Real) -> list[Real]:
        return [np.linspace(low, high, 65)]  # nothing is known of it, so look closely


def as_link(link: Link, f: Real) -> BaseLink:
    """`link` with all that `BaseLink` offers. A user's own is tried once, at one of `f`."""
    if isinstance(link, BaseLink) and type(link).impedance is BaseLink.impedance:
        return link
    if not callable(getattr(link, "impedance", None)):
        raise ValueError(f"link must have an impedance(f) method, got {link!r:.60}")
    shape = np.shape(link.impedance(f.flat[0] if f.size else 1.0))
    ports = shape[-1] if len(shape) >= 2 and shape[-1] == shape[-2] else 0
    n_tx = getattr(link, "n_tx", 1 if ports == 2 else 0)
    if not 0 < n_tx < ports:
        raise ValueError(
            f"link.impedance(f) must have shape (..., 2, 2), or (..., n, n) with link.n_tx "
            f"between 1 and n - 1, got {shape}"
        )
    check_ports(ports)
    case = np.arange(math.prod(shape[:-2])).reshape(shape[:-2])
    return _Foreign(link, shape[:-2], case, (n_tx, ports - n_tx))
