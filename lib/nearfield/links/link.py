"""What every link offers, and the adapter that lets a user's own object be one."""

import math
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..base.broadcast import Batch, Shape
from ..base.checks import Complex, Index, Real, positive
from ..base.words import hertz

MAX_PORTS = 512

TwoPort = tuple[Complex, Complex, Complex, Complex]  # Z_T, Z_TR, Z_RT, Z_R


class Link(Protocol):
    """Anything with an `impedance` method that broadcasts, as in eq. (1).

    With more than two ports it also needs `n_tx`, the number of its first ports that transmit.
    """

    def impedance(self, f: ArrayLike, /) -> Complex:
        """The impedance matrices in ohms at `f` Hz, of shape (..., ports, ports)."""
        ...


class BaseLink(Batch):
    """The links of this library. Each defines `_matrix`; the rest has defaults."""

    _ports: tuple[int, int] = (1, 1)

    @property
    def n_tx(self) -> int:
        """How many ports transmit. They come first."""
        return self._ports[0]

    @property
    def n_rx(self) -> int:
        """How many ports receive."""
        return self._ports[1]

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and highest frequency, in Hz, at which the link is known."""
        return 0.0, math.inf

    def impedance(self, f: ArrayLike) -> Complex:
        """The impedance matrices in ohms at `f` Hz, (..., ports, ports), transmit ports first."""
        return self._matrix(self._known("f", positive("f", f)))

    def _known(self, name: str, f: Real) -> Real:
        """`f`, if it lies within the span but for rounding."""
        low, high = self.span
        if f.size and (f.min() < low * (1 - 1e-12) or f.max() > high * (1 + 1e-12)):
            outside = float(f.max() if f.max() > high else f.min())
            raise ValueError(
                f"{name} reaches {hertz(outside)}, outside the range of the data, "
                f"{hertz(low)} to {hertz(high)}; nothing is extrapolated"
            )
        return f

    def _matrix(self, f: Real) -> Complex:
        raise NotImplementedError

    def _two_port(self, f: Real) -> TwoPort:
        """The four entries of a pair's matrix. They need only broadcast together."""
        z = self._matrix(f)
        return z[..., 0, 0], z[..., 0, 1], z[..., 1, 0], z[..., 1, 1]

    def _knots(self, low: Real, high: Real) -> list[Real]:
        """Frequencies at which integration must look, because something sharp may lie there.

        The link has at most one axis here. Each array is (knots, 1) or (knots, cases).
        """
        return []

    @property
    def _smooth(self) -> bool:
        """Whether a few samples across a narrow band cannot miss a feature."""
        return False

    @property
    def _echo(self) -> Real | float:
        """The delay in s of the one echo that ripples the SNR, if the link knows of no other."""
        return math.inf


def check_ports(count: int) -> None:
    """Refuse a link too large to solve in reasonable time."""
    if count > MAX_PORTS:
        raise ValueError(f"{count:,} ports are too many: the limit is {MAX_PORTS} in a link")


@dataclass(frozen=True, eq=False)
class _Foreign(BaseLink):
    """A user's link, which can only be evaluated for all of its cases at once."""

    link: Link
    whole: Shape
    case: Index
    _ports: tuple[int, int]
    _fields: ClassVar[dict[str, int]] = {"case": 0}

    def _matrix(self, f: Real) -> Complex:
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

    def _knots(self, low: Real, high: Real) -> list[Real]:
        return [np.linspace(low, high, 65)]  # nothing is known of it, so look closely


def as_link(link: Link, f: Real) -> BaseLink:
    """`link` with all that `BaseLink` offers. A user's own is tried once, at one of `f`."""
    if isinstance(link, BaseLink):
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
