"""Signal and noise of any number of ports: eq. (9) with a load on every port, solved as it stands.

The matrices are on the last two axes, and the first `n_tx` ports transmit.
"""

import numpy as np

from ..base.checks import AccuracyError, Complex, Real
from .paper import FrontEnd


def channel(z: Complex, n_tx: int, front: FrontEnd) -> tuple[Complex, Complex]:
    """The channel matrix H, (n_rx, n_tx), and the noise covariance N in W/Hz, (n_rx, n_rx)."""
    eye = np.eye(z.shape[-1])
    sends = np.arange(len(eye)) < n_tx
    loads = np.where(sends, front.source_resistance[..., None], front.lna_resistance[..., None])
    # The current in each LNA for one volt in each loop: the last rows of the inverse.
    y = np.linalg.solve(z.mT + eye * loads[..., None], eye[:, n_tx:]).mT
    h = -_matrices(front._signal) * y[..., :n_tx]
    antennas = _matrices(front._antenna_noise) * (y @ z.real @ y.conj().mT)
    return h, antennas + _matrices(front._lna_noise) * eye[n_tx:, n_tx:]


def gains(z: Complex, n_tx: int, front: FrontEnd) -> Real:
    """The eigenvalues of Hᴴ·N⁻¹·H in Hz/W, largest first: |H|²/N for each mode."""
    h, noise = channel(z, n_tx, front)
    try:
        whitened = np.linalg.solve(np.linalg.cholesky(noise), h)
        return np.linalg.svdvals(whitened) ** 2
    except np.linalg.LinAlgError:
        raise AccuracyError(
            "the noise covariance is not positive definite: the link is not passive, "
            "or has a mode without noise (then give noise_figure_db a value above 0)"
        ) from None


def _matrices(value: Real) -> Real:
    return np.asarray(value)[..., None, None]
