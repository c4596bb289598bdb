"""The rate with the power spread evenly, eq. (2)."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.checks import Mask, Real
from ..frontend.paper import FrontEnd
from ..links.link import Link
from .integration.panels import RULE, Panels, check_below, refine
from .integration.problem import Band, Problem
from .integration.rule import lobatto

_TOLERANCE = 3e-7  # on an estimate that errs on the safe side; the promise is 1e-6
_QUICK = lobatto(12)


def uniform_rate(
    link: Link, band: Band, power: ArrayLike, front_end: FrontEnd | None = None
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
    return problem.solve(_quick, _careful, results=1)[0] / np.log(2)


def _psd(problem: Problem) -> Real:
    return problem.power / ((problem.high - problem.low) * problem.channel.link.n_tx)


def _nats(psd: Real, gains: Real) -> Real:
    each = np.log1p(psd[..., None] * gains)
    return each[..., 0] if each.shape[-1] == 1 else each.sum(axis=-1)


def _quick(problem: Problem) -> Real:
    f = _QUICK.across(problem.low, problem.high, len(problem.shape))
    nats = _nats(_psd(problem), problem.channel.gains(f))
    mean = _QUICK.mean(nats)
    sure = _QUICK.error(nats) <= _TOLERANCE * problem.slack(_QUICK) * mean
    return np.where(sure, mean * (problem.high - problem.low), np.nan)


def _careful(problem: Problem, links: int) -> Real:
    psd = np.broadcast_to(_psd(problem), links)

    def judge(panels: Panels) -> tuple[Real, Mask]:
        nats = _nats(psd[panels.owner], panels.gains)
        rate = panels.total(panels.width * RULE.mean(nats))
        split = panels.worst(panels.width * RULE.error(nats), _TOLERANCE * rate)
        if not split.any():
            check_below(problem, panels, nats, rate)
        return rate[None], split

    return refine(problem, links, judge, results=1, pieces=2)
