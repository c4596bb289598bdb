"""Mend the small errors of a real measurement, refuse the large ones, and keep notes of both."""

import numpy as np

from ...base.arrays import Complex, Real
from ...base.words import hertz
from ...links.sampled import spline

LIMIT = 0.05  # the largest error in S that counts as an error of measurement
_ROUNDING = 1e-9  # and the smallest that is worth a note


def ordered(f: Real, s: Complex, notes: list[str]) -> tuple[Real, Complex]:
    """The rows by rising frequency, with repeated ones averaged."""
    if (np.diff(f) < 0).any():
        notes.append("rows were out of order and have been sorted by frequency")
    unique, group, counts = np.unique(f, return_inverse=True, return_counts=True)
    mean = np.zeros((unique.size, *s.shape[1:]), complex)
    np.add.at(mean, group, s / counts[group, None, None])
    if repeats := f.size - unique.size:
        spread, at = _largest(f, 2 * abs(s - mean[group]))
        if spread > LIMIT:
            raise ValueError(
                f"the rows repeated at {at} contradict each other, by {spread:.2g} in S"
            )
        notes.append(
            f"{repeats} repeated rows were averaged; they differ by {spread:.2g} in S at most"
        )
    return unique, mean


def passive(f: Real, s: Complex, notes: list[str]) -> Complex:
    """The nearest S that is reciprocal and passive."""
    gain, at = _largest(f, np.linalg.svdvals(s))
    if gain > 1 + LIMIT:
        raise ValueError(
            f"the network is not passive: S has a singular value of {gain:.4g} at {at}, as an "
            f"amplifier has. Up to {1 + LIMIT:g} is mended as an error of measurement"
        )
    skew, mean = s - s.mT, (s + s.mT) / 2
    through = mean * (1 - np.eye(s.shape[-1]))
    size, where = _largest(f, abs(skew))
    one_way = size > _ROUNDING and np.linalg.norm(skew) > np.linalg.norm(through)
    if size > LIMIT or one_way:
        raise ValueError(
            f"the network is not reciprocal: its two directions differ by {size:.2g} in S at "
            f"{where}. Up to {LIMIT:g}, and less than the transmission itself, is mended"
        )
    if size > _ROUNDING:
        notes.append(
            f"made reciprocal by averaging directions that differ by up to {size:.2g} in S"
        )
    u, values, v = np.linalg.svd(mean)
    if gain > 1 + _ROUNDING:
        count = np.count_nonzero(values[:, 0] > 1)
        notes.append(
            f"made passive by lowering singular values of S to 1 in {count} of {f.size} rows; "
            f"the largest was {gain:.5g}, at {at}"
        )
    return mean - (u * np.maximum(values - 1, 0)[:, None, :]) @ v


def coarseness(f: Real, s: Complex) -> list[str]:
    """A note if every other sample is badly foretold by the rest."""
    if f.size < 2:
        return []
    if f.size < 5:
        return [
            f"{f.size} samples are too coarse to show a resonance; what lies between is a guess"
        ]
    miss = np.concatenate(
        [abs(spline(f[i::2], s[i::2])(f[i + 1 : -1 : 2]) - s[i + 1 : -1 : 2]) for i in (0, 1)]
    )
    # Each entry is held against its own peak, so that a weak transmission counts as well.
    size, at = _largest(
        np.concatenate([f[1:-1:2], f[2:-1:2]]), miss / np.maximum(abs(s).max(axis=0), 1e-6)
    )
    if size < 0.1:
        return []
    return [
        f"the samples near {at} are too coarse for a resonance, or too noisy: leaving out every "
        f"other one changes S by {size:.0%} of its peak. Rates that include it may be wrong"
    ]


def _largest(f: Real, values: Real) -> tuple[float, str]:
    each = values.reshape(len(f), -1).max(axis=1)
    return float(each.max()), hertz(f[each.argmax()])
