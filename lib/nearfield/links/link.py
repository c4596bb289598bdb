"""The first seam: a link gives impedance matrices at given frequencies."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Complex, Real
from ..base.checks import positive
from ..base.spectral import Spectral

MAX_PORTS = 512


class TwoPort(NamedTuple):
    """The entries Z_T, Z_TR, Z_RT and Z_R of eq. (1), in ohms. They broadcast together."""

    t: Complex
    tr: Complex
    rt: Complex
    r: Complex

    def matrix(self) -> Complex:
        """The four together, (..., 2, 2)."""
        entries = np.stack(np.broadcast_arrays(*self), axis=-1)
        return entries.reshape(*entries.shape[:-1], 2, 2)


class Link(Protocol):
    """Anything with an `impedance` method that broadcasts, as in eq. (1).

    With more than two ports it also needs `n_tx`, the number of its first ports that transmit.
    """

    def impedance(self, f: ArrayLike, /) -> Complex:
        """The impedance matrices in ohms at `f` Hz, of shape (..., ports, ports)."""
        ...


class BaseLink(Spectral):
    """The links of this library. A new one defines `matrix`; the rest has defaults."""

    _ports: tuple[int, int] = (1, 1)

    @property
    def n_tx(self) -> int:
        """How many ports transmit. They come first."""
        return self._ports[0]

    @property
    def n_rx(self) -> int:
        """How many ports receive."""
        return self._ports[1]

    def impedance(self, f: ArrayLike) -> Complex:
        """The impedance matrices in ohms at `f` Hz, (..., ports, ports), transmit ports first."""
        return self.matrix(self.within_span("f", positive("f", f)))

    def matrix(self, f: Real) -> Complex:
        """`impedance` for frequencies that have been checked."""
        raise NotImplementedError

    def two_port(self, f: Real) -> TwoPort:
        """The four entries of a pair's `matrix`."""
        z = self.matrix(f)
        return TwoPort(z[..., 0, 0], z[..., 0, 1], z[..., 1, 0], z[..., 1, 1])

    @property
    def echo(self) -> Real | float:
        """The delay in s of the one echo that ripples the SNR, if the link knows of no other."""
        return math.inf


def check_ports(count: int) -> None:
    """Refuse a link too large to solve in reasonable time."""
    if count > MAX_PORTS:
        raise ValueError(f"{count:,} ports are too many: the limit is {MAX_PORTS} in a link")
