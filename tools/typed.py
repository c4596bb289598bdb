"""A user's program, for `make lint`: constructors take array-likes, and fields read as arrays."""

from typing import assert_type

import nearfield as nf
from nearfield.base.arrays import Complex, Real

link = nf.ChuLink([2e-3, 6e-3], 0.6e-3, 0.6e-3, orientation=(0.0, 1.0), tx_resistance=75)
assert_type(link.distance, Real)
assert_type(nf.FrontEnd(lna_gain=[1, 10]).lna_gain, Real)
assert_type(nf.ChuArray([[0, 0, 0]], (0, 0, 1), 1e-3).positions, Real)
assert_type(nf.DatasheetFrontEnd(2, 30 + 20j).optimum_impedance, Complex)
assert_type(nf.DatasheetFrontEnd(noise_resistance=None).noise_resistance, Real)
assert_type(nf.water_fill(link, (22.5e9, 27.5e9), 1e-3, nf.DatasheetFrontEnd()).rate, Real)
