"""One antenna: its circuit, its fields, and the law by which it couples to another."""

from .chu import chu_elements, chu_impedance, chu_port, chu_q
from .coupling import dipole_coupling
from .fields import chu_fields, hertz_fields, hertz_resistance, mode_coefficient, radiated_power

__all__ = [
    "chu_elements",
    "chu_fields",
    "chu_impedance",
    "chu_port",
    "chu_q",
    "dipole_coupling",
    "hertz_fields",
    "hertz_resistance",
    "mode_coefficient",
    "radiated_power",
]
