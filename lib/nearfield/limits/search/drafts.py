"""A ladder while it is being designed, and its coordinates.

After each part, the impedance or admittance seen towards the antenna has a ratio of imaginary to
real part: the node Q, as on a Smith chart. The coordinates are the asinh of these. A step in one
keeps the later parts in resonance, however high the antenna's Q, and a part passes from inductor
to capacitor through zero.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Real

Pattern = tuple[bool, ...]  # from the antenna outwards, which parts are shunts


class Draft(NamedTuple):
    """`sizes` has the parts on its first axis, each as in `links.rungs` at the band's centre."""

    shunts: Pattern
    sizes: Real

    @property
    def topology(self) -> tuple[Pattern, Pattern]:
        """Where the parts are, and of which kind."""
        return self.shunts, tuple((self.sizes > 0).tolist())

    def without(self, place: int) -> "Draft":
        return Draft(self.shunts[:place] + self.shunts[place + 1 :], np.delete(self.sizes, place))

    def inserted(self, place: int, shunt: bool) -> "Draft":
        """The same ladder, with a part of no size."""
        shunts = (*self.shunts[:place], shunt, *self.shunts[place:])
        return Draft(shunts, np.insert(self.sizes, place, 0))

    def merged(self) -> "Draft":
        """The same ladder, without parts of no size and with one part for two that act as one."""
        last: dict[bool, int] = {}  # of each sign, in this run of series parts or of shunts
        for place, (shunt, size) in enumerate(zip(self.shunts, self.sizes, strict=True)):
            if place and shunt != self.shunts[place - 1]:
                last = {}
            if size == 0 or (size > 0) in last:
                sizes = self.sizes.copy()
                sizes[last.get(size > 0, place)] += size
                return Draft(self.shunts, sizes).without(place).merged()
            last[size > 0] = place
        return self


BARE = Draft((), np.zeros(0))


@dataclass(frozen=True)
class Chart:
    """Coordinates for one port. The antenna counts as `impedance` at `ratio` times the centre,
    and the front end would like to see about `load` ohms."""

    impedance: complex
    ratio: float
    load: float

    def sizes(self, shunts: Pattern, x: Real) -> Real:
        """The parts at the coordinates `x`, which lie along the first axis."""
        node_q, sizes = np.sinh(x), np.empty(x.shape)
        real, imag, across = self.impedance.real, self.impedance.imag, False
        for i, shunt in enumerate(shunts):
            if shunt != across:
                square = real * real + imag * imag
                real, imag, across = real / square, -imag / square, shunt
            sizes[i] = (after := real * node_q[i]) - imag
            imag = after
        return sizes * np.where(sizes > 0, 1 / self.ratio, self.ratio)

    def coordinates(self, draft: Draft) -> Real:
        """The inverse of `sizes`, for one ladder."""
        seen, across, node_q = self.impedance, False, []
        for shunt, size in zip(draft.shunts, draft.sizes, strict=True):
            seen = seen if shunt == across else 1 / seen
            seen, across = seen + 1j * size * (self.ratio if size > 0 else 1 / self.ratio), shunt
            node_q.append(seen.imag / seen.real)
        return np.arcsinh(node_q)

    def miss(self, shunts: Pattern, x: Real) -> Real:
        """About how far the ladders at `x` end from the load: the logarithm of a ratio."""
        own = self.impedance
        level = np.log((abs(own) ** 2 / own.real if shunts[0] else own.real) / self.load)
        for i in range(1, len(shunts)):
            level = level + 2 * (shunts[i] - shunts[i - 1]) * np.log(np.cosh(x[i - 1]))
        return abs(level) + abs(x[-1])
