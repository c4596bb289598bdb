"""A link inside its front end, and the three things to ask of it at a frequency."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..base.broadcast import Batch, blocks
from ..base.checks import Complex, Real, number, positive
from ..links.link import BaseLink, Link, as_link
from . import multiport, two_port
from .paper import FrontEnd

_DEFAULT = FrontEnd()


@dataclass(frozen=True, eq=False)
class Channel(Batch):
    """All that the rates need to know of a link and its front end."""

    link: BaseLink
    front: FrontEnd
    _fields: ClassVar[dict[str, int]] = {"link": 0, "front": 0}

    @classmethod
    def of(cls, link: Link, front_end: FrontEnd | None, f: Real) -> "Channel":
        """Check what a user gave. `f` holds frequencies at which the link can be evaluated."""
        if not isinstance(front_end, FrontEnd | None):
            raise ValueError(f"front_end must be a FrontEnd, got {front_end!r:.60}")
        channel = cls(as_link(link, f), front_end or _DEFAULT)
        if channel.front.noise_model == "printed" and not channel.is_pair:
            raise ValueError(
                "noise_model 'printed' is defined for a pair only; use 'kirchhoff' for this "
                f"{channel.link.n_tx} × {channel.link.n_rx} link"
            )
        return channel

    @property
    def is_pair(self) -> bool:
        return self.link.n_tx == self.link.n_rx == 1

    @property
    def modes(self) -> int:
        return min(self.link.n_tx, self.link.n_rx)

    @property
    def block_size(self) -> int:
        """How many frequencies to work on at once, so that the temporaries stay in the cache."""
        return max(1, 2**15 // (self.link.n_tx + self.link.n_rx) ** 2)

    def gains(self, f: Real) -> Real:
        """|H|²/N in Hz/W, with the modes on a last axis. Takes all of `f` at once."""
        if self.is_pair:
            return two_port.gain(self.link._two_port(f), self.front)[..., None]
        return multiport.gains(self.link._matrix(f), self.link.n_tx, self.front)

    def sample(self, f: Real) -> Real:
        """The same as `gains`, worked out in blocks."""
        return _Samples(self, f).collect(Channel.gains, (self.modes,), float)


@dataclass(frozen=True, eq=False)
class _Samples(Batch):
    channel: Channel
    f: Real
    _fields: ClassVar[dict[str, int]] = {"channel": 0, "f": 0}

    def collect(self, job: Callable[[Channel, Real], Any], own: tuple[int, ...], kind: type) -> Any:
        shape = self.shape
        out: Any = np.empty(shape + own, kind)
        for block in blocks(shape, self.channel.block_size):
            part = self._block(block)
            out[block] = job(part.channel, part.f)
        return out[()]


def _samples(link: Link, f: ArrayLike, front_end: FrontEnd | None) -> _Samples:
    frequency = positive("f", f)
    channel = Channel.of(link, front_end, frequency)
    return _Samples(channel, channel.link._known("f", frequency))


def transfer(link: Link, f: ArrayLike, front_end: FrontEnd | None = None) -> Complex:
    """H, the LNA's output voltage over the generator's, at `f` Hz: eq. (12a).

    With more than two ports it is the channel matrix, (..., n_rx, n_tx).

    >>> from nearfield import ChuLink
    >>> print(f"{abs(transfer(ChuLink(6e-3, 0.6e-3, 0.6e-3), 25e9)):.4f}")
    0.0428
    """
    at = _samples(link, f, front_end)
    if at.channel.is_pair:
        return at.collect(lambda c, f: two_port.transfer(c.link._two_port(f), c.front), (), complex)
    own = at.channel.link.n_rx, at.channel.link.n_tx
    return at.collect(lambda c, f: _solved(c, f)[0], own, complex)


def noise_psd(link: Link, f: ArrayLike, front_end: FrontEnd | None = None) -> Real:
    """N in W/Hz at `f` Hz, eq. (26): the output's noise voltage density over 4R.

    With more than two ports it is the complex noise covariance, (..., n_rx, n_rx).

    >>> from nearfield import ChuLink
    >>> print(f"{noise_psd(ChuLink(6e-3, 0.6e-3, 0.6e-3), 25e9):.2e}")
    1.29e-20
    """
    at = _samples(link, f, front_end)
    if at.channel.is_pair:
        return at.collect(lambda c, f: two_port.noise(c.link._two_port(f), c.front), (), float)
    return at.collect(lambda c, f: _solved(c, f)[1], (at.channel.link.n_rx,) * 2, complex)


def snr(link: Link, f: ArrayLike, psd: ArrayLike, front_end: FrontEnd | None = None) -> Real:
    """The linear signal-to-noise ratio psd·|H|²/N at `f` Hz.

    `psd` is the available power density in W/Hz. With more than two ports the transmit ports
    share it evenly, and a last axis holds the SNR of each mode, strongest first.

    >>> from nearfield import ChuLink
    >>> print(f"{snr(ChuLink(6e-3, 0.6e-3, 0.6e-3), 25e9, 10e-3 / 5e9):.3g}")
    2.84e+05
    """
    density, at = number("psd", psd, at_least=0), _samples(link, f, front_end)
    gains = at.channel.sample(at.f)
    if at.channel.is_pair:
        return density * gains[..., 0]
    return density[..., None] / at.channel.link.n_tx * gains


def _solved(channel: Channel, f: Real) -> tuple[Complex, Complex]:
    return multiport.channel(channel.link._matrix(f), channel.link.n_tx, channel.front)
