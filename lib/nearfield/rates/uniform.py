"""The rate with the power spread evenly, eq. (2)."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Real
from ..frontend.front_end import BaseFrontEnd
from ..links.link import Link
from .integration.problem import Band, Problem
from .integration.uniform import careful, quick


def uniform_rate(
    link: Link, band: Band, power: ArrayLike, front_end: BaseFrontEnd | None = None
) -> Real:
    """∫ log₂(1 + SNR) df in bit/s, eq. (2), to 1e-6 relative or with an `AccuracyError`.

    Parameters
    ----------
    band : (f_low, f_high) in Hz, finite.
    power : available power in W, spread evenly over the band and the transmit ports.

    >>> from nearfield import ChuLink
    >>> link = ChuLink([2e-3, 20e-3], 0.6e-3, 0.6e-3)
    >>> (uniform_rate(link, (22.5e9, 27.5e9), 10e-3) / 1e9).round(1)
    array([106.7,  73.7])
    """
    problem = Problem.of(link, band, power, front_end)
    if np.isinf(problem.high).any():
        raise ValueError(
            "band must be finite for uniform power, got f_high = inf; only water_fill takes that"
        )
    return problem.solve(quick, careful, results=1)[0] / np.log(2)
