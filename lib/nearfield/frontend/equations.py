"""Signal and noise of the paper's circuit, Fig. 3.

`r` is the generator's resistance R, `r_in` the LNA's R_in, and `g` its gain (the paper's β).
"""

import numpy as np
from scipy.constants import Boltzmann

from ..base.arrays import Complex, Real
from ..links.link import TwoPort


def determinant(z: TwoPort, r: Real, r_in: Real) -> Complex:
    """D, of the two loop equations (9)."""
    return (r_in + z.r) * (r + z.t) - z.tr * z.rt


def transfer_function(z: TwoPort, r: Real, r_in: Real, g: Real) -> Complex:
    """H, eq. (12a)."""
    return g * r_in * z.rt / determinant(z, r, r_in)


def antenna_noise(z: TwoPort, r: Real, sign: int) -> Real:
    """X, eq. (24a). The cross term's `sign` is −1 by eq. (9), and +1 as printed."""
    loop = r + z.t
    cross = (sign * 2 * loop.conj() * z.rt).real * z.tr.real
    return abs(z.rt) ** 2 * z.t.real + cross + abs(loop) ** 2 * z.r.real


def noise_terms(r: Real, r_in: Real, g: Real, n_f: Real, temperature: Real) -> tuple[Real, Real]:
    """Eq. (26) is N = lna + antennas·X/|D|², in W/Hz. These are its two factors."""
    scale = Boltzmann * temperature * r_in / r
    return scale * (n_f - 1), scale * g**2 * r_in


def receive_currents(z: Complex, n_tx: int, r: Real, r_in: Real) -> Complex:
    """Eq. (9) for any number of ports: the current in each LNA for one volt in each loop."""
    eye = np.eye(z.shape[-1])
    loads = np.where(np.arange(len(eye)) < n_tx, r[..., None], r_in[..., None])
    return np.linalg.solve(z.mT + eye * loads[..., None], eye[:, n_tx:]).mT
