"""How many bits a second two antennas of a given size can exchange, at any distance.

Equation and figure numbers are those of M. Akrout, V. Shyianov, F. Bellili, A. Mezghani and
R. W. Heath, "Achievable Rate of Near-Field Communications Based on Physically Consistent Models",
arXiv:2111.08928. Units are SI, and numeric arguments broadcast.

docs/model.md leads from each of the paper's equations to its function.
"""

from . import antennas
from .antennas import chu_impedance
from .base.checks import AccuracyError, DataWarning, OverlapError
from .files.spice import write_spice
from .files.touchstone import read_antennas, read_touchstone, write_touchstone
from .files.touchstone.noise import read_amplifier
from .frontend.channel import noise_psd, snr, transfer
from .frontend.datasheet import DatasheetFrontEnd
from .frontend.paper import FrontEnd
from .limits.ceiling import max_gain, rate_ceiling
from .limits.fano import rate_limit
from .limits.matching import matched
from .links.array import ArrayLink, ChuArray
from .links.coils import Coil, CoilLink
from .links.ladder import LadderLink
from .links.link import Link
from .links.pair import ChuLink
from .links.tuning import tuned
from .rates.uniform import uniform_rate
from .rates.water import WaterFill, water_fill

__version__ = "0.2.0"

__all__ = [
    "AccuracyError",
    "ArrayLink",
    "ChuArray",
    "ChuLink",
    "Coil",
    "CoilLink",
    "DataWarning",
    "DatasheetFrontEnd",
    "FrontEnd",
    "LadderLink",
    "Link",
    "OverlapError",
    "WaterFill",
    "antennas",
    "chu_impedance",
    "matched",
    "max_gain",
    "noise_psd",
    "rate_ceiling",
    "rate_limit",
    "read_amplifier",
    "read_antennas",
    "read_touchstone",
    "snr",
    "transfer",
    "tuned",
    "uniform_rate",
    "water_fill",
    "write_spice",
    "write_touchstone",
]
