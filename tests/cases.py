"""The link that most tests start from: λ/20 antennas at 25 GHz with a 20 % band."""

from scipy.constants import c

import nearfield as nf

CARRIER = 25e9
LAM = c / CARRIER
A = LAM / 20
BAND = (22.5e9, 27.5e9)


def pair(distance, kind="parallel", radius=A):
    """`distance` in wavelengths; `kind` is an orientation or "far"."""
    how = {"coupling": "far"} if kind == "far" else {"orientation": kind}
    return nf.ChuLink(distance * LAM, radius, radius, **how)
