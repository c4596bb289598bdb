"""The paper's link: two Chu antennas."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import c

from ..antennas.chu import self_impedance
from ..antennas.coupling import angle_factors, far_law, near_law
from ..antennas.waves import wavenumber
from ..base.arrays import Complex, Real, Reals, default, frozen
from ..base.checks import OverlapError, one_of, overlapping, positive
from .link import BaseLink, TwoPort

Orientation = str | Sequence[ArrayLike] | Real

# cos β cos γ and sin β sin γ for the arrangements of Fig. 7: (0, π) and (π/2, 3π/2).
_NAMED = {"colinear": (-1.0, 0.0), "collinear": (-1.0, 0.0), "parallel": (0.0, -1.0)}
_NUMBERS = ("distance", "tx_radius", "rx_radius", "tx_resistance", "rx_resistance")


@frozen
class ChuLink(BaseLink):
    """Two Chu antennas in free space, Figs. 4 and 5. Every number may be an array.

    Parameters
    ----------
    distance : between the centres, in m; at least the sum of the radii.
    tx_radius, rx_radius : radii of the two spheres, in m.
    orientation : "parallel" (side by side), "colinear" (end to end), or the angles
        (beta, gamma) of Fig. 6 in rad.
    coupling : "near" for eq. (17), which holds at any distance; "far" for eq. (19), which
        ignores the orientation and the receiver's effect on the transmitter.
    tx_resistance, rx_resistance : the resistors R₁ and R₂ of the two circuits, in ohms.

    >>> link = ChuLink(1.8e-3, 0.6e-3, 0.6e-3, "colinear")
    >>> print(link.impedance(25e9).round(1))
    [[ 4.5-144.7j -4.1 -21.7j]
     [-4.1 -21.7j  4.5-144.7j]]
    """

    distance: Reals
    tx_radius: Reals
    rx_radius: Reals
    orientation: Orientation = "parallel"
    coupling: str = "near"
    tx_resistance: Reals = default(50.0)
    rx_resistance: Reals = default(50.0)

    broadcast: ClassVar[dict[str, int]] = dict.fromkeys((*_NUMBERS, "_along", "_across"), 0)
    smooth: ClassVar[bool] = True  # both ports are always capacitive, so nothing resonates
    if TYPE_CHECKING:
        _along: ClassVar[Real]
        _across: ClassVar[Real]
        _alike: ClassVar[bool]

    def __post_init__(self) -> None:
        one_of("coupling", self.coupling, ("near", "far"))
        along, across = orientation_factors(self.orientation)
        self._store(**{name: positive(name, getattr(self, name)) for name in _NUMBERS})
        self._store(
            _along=along,
            _across=across,
            _alike=np.array_equal(self.tx_radius, self.rx_radius)
            and np.array_equal(self.tx_resistance, self.rx_resistance),
        )
        shape, reach = self.shape, self.tx_radius + self.rx_radius
        if (bad := overlapping(self.distance, reach)).any():
            at = tuple(int(i) for i in np.argwhere(np.broadcast_to(bad, shape))[0])
            d, a = (np.broadcast_to(value, shape)[at] for value in (self.distance, reach))
            raise OverlapError(
                f"the spheres overlap{f' at index {at}' if at else ''}: distance must be at "
                f"least tx_radius + rx_radius = {a:.9g} m, got {d:.9g} m"
            )

    def two_port(self, f: Real) -> TwoPort:
        k = wavenumber(f)
        z_t = self_impedance(k * self.tx_radius, self.tx_resistance)
        z_r = z_t if self._alike else self_impedance(k * self.rx_radius, self.rx_resistance)
        if self.coupling == "far":
            law = far_law(k * self.distance, k * self.tx_radius, k * self.rx_radius)
            z_rt = np.sqrt(self.tx_resistance * self.rx_resistance) * law
            return TwoPort(z_t, np.zeros((), complex), z_rt, z_r)
        scale = z_t.real if self._alike else np.sqrt(z_t.real * z_r.real)
        z_rt = scale * near_law(k * self.distance, self._along, self._across)
        return TwoPort(z_t, z_rt, z_rt, z_r)

    def matrix(self, f: Real) -> Complex:
        z = np.empty((*np.broadcast_shapes(f.shape, self.shape), 2, 2), complex)
        z[..., 0, 0], z[..., 0, 1], z[..., 1, 0], z[..., 1, 1] = self.two_port(f)
        return z

    @property
    def echo(self) -> Real | float:
        return 0.0 if self.coupling == "far" else 2 * self.distance / c


def orientation_factors(orientation: Any) -> tuple[Real, Real]:
    """`along` and `across` for the name of an orientation, or for its two angles."""
    if isinstance(orientation, str) and orientation in _NAMED:
        along, across = _NAMED[orientation]
        return np.array(along), np.array(across)
    try:
        beta, gamma = [] if isinstance(orientation, str) else orientation
    except (TypeError, ValueError):
        raise ValueError(
            "orientation must be 'parallel', 'colinear' or two angles (beta, gamma) in rad, "
            f"got {orientation!r:.60}"
        ) from None
    return angle_factors(beta, gamma)
