"""Run AC and noise analyses with ngspice: python run_ngspice.py FOLDER

The Chu circuit is built from its three elements. The link's T network takes its impedances from
nearfield; what ngspice adds is the signal and the noise, each resistor having its own source.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.constants import c

from nearfield.paper import CARRIER, WAVELENGTH, pair

OHMS, GAIN, NOISE_FACTOR, KELVIN = 50.0, 10.0, 10**0.5, 300.0


def simulate(circuit: list[str], f: float) -> tuple[complex, float]:
    """The voltage at node `out` for the unit source `in`, and its noise density in V²/Hz."""
    celsius, source = KELVIN - 273.15, circuit[0].split()[0]
    deck = ["check", *circuit, f".options noopac temp={celsius} tnom={celsius}", ".control"]
    deck += ["set numdgt=12", f"ac lin 1 {f} {f}", "print real(v(out)) imag(v(out))"]
    deck += [
        f"noise v(out) {source} lin 1 {f} {f}",
        "print onoise_spectrum",
        "quit",
        ".endc",
        ".end",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "check.cir").write_text("\n".join(deck) + "\n")
        text = _ngspice("-n", "-b", str(Path(folder, "check.cir")))
    real, imag, noise = map(float, re.findall(r"^(?:real|imag|onoise)\S* = (\S+)", text, re.M))
    return complex(real, imag), noise**2


def arm(name: str, start: str, end: str, z: complex, f: float) -> list[str]:
    """A resistor and an inductor or a capacitor that have the impedance `z` at `f`."""
    w = 2 * np.pi * f
    kind, value = ("L", z.imag / w) if z.imag > 0 else ("C", -1 / (w * z.imag))
    return [f"R{name} {start} {name} {z.real:.15g}", f"{kind}{name} {name} {end} {value:.15g}"]


def chu() -> Iterator[str]:
    yield "radius_m,f_hz,z_ohm,noise_v2_per_hz"
    a = WAVELENGTH / 20
    circuit = ["Iin 0 out dc 0 ac 1", f"C1 out mid {a / (c * OHMS)}"]
    circuit += [f"L1 mid 0 {a * OHMS / c}", f"R1 mid 0 {OHMS}"]
    for f in np.geomspace(2.5e9, 2.5e12, 19).round(-6):
        z, noise = simulate(circuit, f)
        yield f"{a:.12g},{f:g},{z:.10g},{noise:.10g}"


def link() -> Iterator[str]:
    yield "orientation,distance_wl,transfer,noise_v2_per_hz"
    for kind in ("colinear", "parallel"):
        for d in np.geomspace(0.1, 2, 27).round(4):
            z = pair(d, kind).impedance(CARRIER)
            sign = np.sign(z[1, 0].real)  # a negative resistor has no noise: swap the leads instead
            mutual = sign * z[1, 0]
            circuit = ["Vin source 0 dc 0 ac 1", f"Rsource source tx {OHMS} noisy=0"]
            circuit += arm("t", "tx", "mid", z[0, 0] - mutual, CARRIER)
            circuit += arm("m", "mid", "0", mutual, CARRIER)
            circuit += arm("r", "rx", "mid", z[1, 1] - mutual, CARRIER)
            circuit += [f"Rin rx 0 {OHMS} noisy=0", f"Elna lna 0 rx 0 {sign * GAIN}"]
            circuit += [f"Rlna lna out {OHMS * (NOISE_FACTOR - 1)}"]
            transfer, noise = simulate(circuit, CARRIER)
            yield f"{kind},{d},{transfer:.10g},{noise:.10g}"


def _ngspice(*arguments: str) -> str:
    return subprocess.run(
        ["ngspice", *arguments], capture_output=True, text=True, check=True
    ).stdout


def main(folder: Path) -> None:
    solver = re.findall(r"ngspice-\S+", _ngspice("--version"))[0]
    for name, lines in {"chu": chu(), "link": link()}.items():
        text = "\n".join([f"# {solver}, by run_ngspice.py", *lines, ""])
        (folder / f"ngspice_{name}.csv").write_text(text, "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
