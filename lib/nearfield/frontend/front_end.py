"""The second seam: a front end turns a link's impedances into signal and noise."""

import numpy as np

from ..base.arrays import Complex, Real
from ..base.checks import AccuracyError
from ..base.spectral import Spectral
from ..links.link import BaseLink, TwoPort


class BaseFrontEnd(Spectral):
    """Generators and amplifiers. A new kind defines `solve`; the rest has defaults.

    Its H and N may be on any scale on which SNR = P_t·|H|²/N, for an available density P_t.
    """

    def check(self, link: BaseLink) -> None:
        """Refuse a link for which this front end is not defined."""

    def solve(self, z: Complex, n_tx: int, f: Real) -> tuple[Complex, Complex]:
        """The channel matrix H, (n_rx, n_tx), and the noise covariance N in W/Hz, (n_rx, n_rx).

        `z` holds the impedance matrices at `f` on its last two axes; `n_tx` ports transmit.
        """
        raise NotImplementedError

    def solve_pair(self, z: TwoPort, f: Real) -> tuple[Complex, Real]:
        """H and N of a pair. A closed form may stand in for this."""
        h, noise = self.solve(z.matrix(), 1, f)
        return h[..., 0, 0], noise[..., 0, 0].real

    def pair_gain(self, z: TwoPort, f: Real) -> Real:
        """|H|²/N of a pair in Hz/W. Maps spend most of their time here."""
        h, noise = self.solve_pair(z, f)
        return abs(h) ** 2 / noise

    def mode_gains(self, z: Complex, n_tx: int, f: Real) -> Real:
        """The eigenvalues of Hᴴ·N⁻¹·H in Hz/W, largest first: |H|²/N for each mode."""
        h, noise = self.solve(z, n_tx, f)
        try:
            whitened = np.linalg.solve(np.linalg.cholesky(noise), h)
            return np.linalg.svdvals(whitened) ** 2
        except np.linalg.LinAlgError:
            raise AccuracyError(
                "the noise covariance is not positive definite: the link is not passive, "
                "or has a mode without noise (then give the amplifier a noise figure above 0 dB)"
            ) from None

    def matched_gain(self, available: Real, mismatch: Real, f: Real) -> Real:
        """|H|²/N in Hz/W of any reciprocal pair, from two numbers in which it must not fall.

        `available` is the pair's available power gain G_A. `mismatch` is the factor τ, from 0 to
        1, between its output impedance and the one that suits the amplifier best. Only the
        ceiling and the limit ask for this.
        """
        raise ValueError(f"no ceiling or limit is known for a {type(self).__name__}")


def for_matrices(value: Complex) -> Complex:
    """A front end's numbers, with two more axes to broadcast against matrices."""
    return np.asarray(value)[..., None, None]
