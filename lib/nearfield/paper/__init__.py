"""The paper's settings, and a computed verdict on each claim of its Section VI."""

from .settings import BAND, CARRIER, POWER, WAVELENGTH, band, pair
from .verdicts import audit

__all__ = ["BAND", "CARRIER", "POWER", "WAVELENGTH", "audit", "band", "pair"]
