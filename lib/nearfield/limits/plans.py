"""Plans for one frequency: a depth of match at each antenna, and a power density.

Plans are arrays (4, plans, frequencies) of ℓ_T, ℓ_R, the W/Hz, and the nats that these give.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Real
from .envelope import Envelope

_DEEPEST = 40.0  # a deeper match is perfect to rounding
_FAINTEST = 1e-4  # nats; to spend less, a plan takes a smaller share of its frequencies

_GRID = np.array([0, -1, 1, -2, 2])[:, None]  # the centre is first, so that it wins a tie
_STEPS = np.array([1.5, 1.5, np.pi / 4])[:, None, None]
_LOW, _HIGH = np.array([[-200, -200, 0], [*np.log([_DEEPEST] * 2), np.pi]])[..., None, None]
_AROUND = np.hstack([np.zeros((3, 1)), np.eye(3), -np.eye(3)])[..., None]


class Best(NamedTuple):
    """Each frequency's best plan. `point` holds ln ℓ_T, ln ℓ_R and the envelope's `turn`.

    `worth` is the highest price of power, in nats/s for a W, at which the plan pays its costs.
    """

    point: Real
    nats: Real
    worth: Real


def best_plans(envelope: Envelope, prices: Real, rents: Real) -> Best:
    """Search each frequency, where a unit of ℓ_T and of ℓ_R has `prices`, on top of `rents`.

    All three are in nats. A grid of 5 × 5 × 5 points follows its best point, and closes in when
    that is not on its rim. It looks for the greatest worth, not the greatest profit: every
    frequency can break even by doing nothing, which would trap a search for profit.
    """
    each = np.arange(len(rents))
    point = np.vstack([-np.log(2 * prices + 0.2), np.full(len(rents), np.pi / 2)])
    step, last = np.ones(len(rents)), np.full(len(rents), -np.inf)
    while step.max() > 4e-3:
        axes = np.clip(point[:, None] + _STEPS * _GRID * step, _LOW, _HIGH)
        tx, rx = np.exp(axes[0])[:, None, None], np.exp(axes[1])[:, None]
        nats = _break_even(rents + prices[0] * tx + prices[1] * rx)
        worth = np.log(envelope.gain(tx, rx, axes[2]) + 1e-300) - nats
        best = np.array(np.unravel_index(worth.reshape(125, -1).argmax(axis=0), (5, 5, 5)))
        point, top = np.take_along_axis(axes, best[:, None], 1)[:, 0], worth[*best, each]
        step, last = np.where((best > 2).any(axis=0) & (top > last + 1e-5), step, step / 3), top
    return Best(point, np.maximum(nats[best[0], best[1], 0, each], _FAINTEST), np.exp(last))


def plans_near(envelope: Envelope, best: Best, reach: float) -> Real:
    """The best plans, and six neighbours of each that differ by the factor exp(±reach)."""
    tx, rx = np.exp(best.point[:2])
    psd = np.expm1(best.nats) / np.maximum(envelope.gain(tx, rx, best.point[2]), 1e-200)
    return _plans(
        envelope, np.stack([tx, rx, psd])[:, None] * np.exp(reach * _AROUND), best.point[2]
    )


def first_plans(envelope: Envelope, even: Real) -> Real:
    """Plans near `even`, the ℓ_T, ℓ_R and W/Hz that spread the budgets over all frequencies.

    Where that leaves a low SNR, all three are gathered on a share of the frequencies.
    """
    turn = np.ones(())
    nats = _plans(envelope, even[:, None], turn)[3]
    gather = np.minimum(np.cbrt(3 / np.maximum(nats, 1e-200)), _DEEPEST / even[:2].min(axis=0))
    factors = np.maximum(gather, 1) * np.exp(0.7 * _AROUND)
    return _plans(envelope, even[:, None] * factors, turn)


def _plans(envelope: Envelope, choices: Real, turn: Real) -> Real:
    (tx, rx), psd = np.minimum(choices[:2], _DEEPEST), choices[2]
    return np.stack([tx, rx, psd, np.log1p(psd * envelope.gain(tx, rx, turn))])


def _break_even(cost: Real) -> Real:
    """The n = ln(1 + SNR) at which water-filling's profit, n − 1 + exp(−n), equals `cost`."""
    nats = cost + np.minimum(np.sqrt(2 * cost), 1) + 1e-9
    for _ in range(3):  # Newton's method, good to 1e-8 from this start
        slope = -np.expm1(-nats)
        nats = nats - (nats - slope - cost) / slope
    return nats
