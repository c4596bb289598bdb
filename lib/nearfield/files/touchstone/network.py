"""From a file's rows to S-matrices at 50 Ω, by way of scikit-rf."""

import io

import numpy as np

from ...base.arrays import Complex, Real
from ...links.sampled import REFERENCE
from .scan import Scanned, numbers


def scattering(data: Scanned, alike: bool, notes: list[str]) -> tuple[Real, Complex]:
    """The frequencies in Hz and the S-matrices, in the file's order."""
    if data.parameter in "hg":
        raise ValueError(f"{data.parameter.upper()} parameters are not read; export S, Z or Y")
    with np.errstate(all="ignore"):
        f, values = _matrices(data)
    if f.min() < 0 or not np.isfinite(f).all() or not abs(values).max() < 1e100:
        raise ValueError("the file has a negative frequency, or a number too large to be meant")
    z0 = _reference(data, len(f))
    if data.parameter == "s":
        values = _completed(values, alike, notes)
    try:
        return f, _at_reference(data, values, z0)
    except np.linalg.LinAlgError:
        raise ValueError("the network is not passive: it would oscillate at 50 Ω") from None


def _matrices(data: Scanned) -> tuple[Real, Complex]:
    """The matrices as written. scikit-rf gets text, as it would try to unpickle a file, and is
    told that they are S, as it would scale version 1 admittances the wrong way."""
    try:
        from skrf.io.touchstone import Touchstone
    except ImportError as error:
        raise ImportError("reading Touchstone files needs scikit-rf: install it") from error
    layout = data.keywords.get("matrix format", "full")
    order = data.keywords.get("two-port data order", "21_12") if layout == "full" else "12_21"
    if layout not in ("full", "lower", "upper") or order not in ("12_21", "21_12"):
        raise ValueError(f"the matrix format {layout!r} or the data order {order!r} is unknown")
    head = f"[Version] 2.0\n# Hz S {data.form} R 50\n[Number of Ports] {data.ports}\n"
    head += f"[Two-Port Data Order] {order}\n[Matrix Format] {layout}\n[Network Data]\n"
    text = io.StringIO(head + "\n".join(" ".join(map(repr, row)) for row in data.rows))
    text.name = "rows.ts"
    f, values = Touchstone(text).get_sparameter_arrays()
    return f * data.unit, values


def _reference(data: Scanned, count: int) -> Complex:
    """Each port's reference impedance at each frequency."""
    n, blocks = data.ports, data.port_impedances
    if blocks and data.parameter == "s":
        if len(blocks) != count or {len(block) for block in blocks} not in ({2 * n}, {2 * n * n}):
            raise ValueError("a 'Port Impedance' comment is missing or cut off: each row needs one")
        z0 = np.array(blocks).view(complex)
        z0 = z0 if z0.shape[1] == n else z0[:, :: n + 1]  # of a whole matrix, the diagonal
    elif "reference" in data.keywords:
        z0 = np.array([numbers(data.keywords["reference"], "[Reference]")], complex)
    else:
        z0 = np.array([data.resistance or [REFERENCE]], complex)
    if z0.shape[1] not in (1, n) or not ((z0.real > 0) & np.isfinite(z0)).all():
        raise ValueError("the reference impedance must be positive, one for all ports or one each")
    return np.broadcast_to(z0, (count, n)).copy()


def _completed(s: Complex, alike: bool, notes: list[str]) -> Complex:
    """S with the second port's column filled in, if a one-path analyser left it empty."""
    one_path = s.shape[-1] == 2 and abs(s[:, :, 1]).max() < 1e-9 < abs(s[:, 1, 0]).max()
    if one_path and not alike:
        raise ValueError(
            "S12 and S22 are zero throughout, as a one-path analyser saves them. Measure both "
            "directions or, if the two antennas are the same, pass alike=True (--alike)"
        )
    if alike:
        notes.append(
            "the antennas are declared alike: S22 = S11 and S12 = S21"
            if one_path
            else "the file holds both directions, so they are used and 'alike' has no effect"
        )
    return np.stack([s[:, :, 0], s[:, ::-1, 0]], axis=-1) if one_path else s


def _at_reference(data: Scanned, values: Complex, z0: Complex) -> Complex:
    """S at 50 Ω, without a detour through Z, which an open circuit or a through line lacks."""
    eye, root = np.eye(data.ports), np.sqrt(z0)[:, :, None]
    # Each column of `volts` and `amps` is one state of the network.
    if data.parameter != "s":
        scale = 1.0 if data.keywords.get("version", "1").startswith("2") else root
        volts, amps = (values, eye) if data.parameter == "z" else (eye, values)
        volts, amps = volts * scale, amps / scale
    elif (z0 == REFERENCE).all():
        return values
    else:
        z = z0[:, :, None]
        waves = data.waves or ("traveling" if data.port_impedances else "power")
        scale = {
            "traveling": root,
            "power": np.sqrt(z.real),
            "pseudo": np.sqrt(z.real) * z / abs(z),
        }[waves]
        incident = z.conj() if waves == "power" else z
        volts, amps = (incident * eye + z * values) / scale, (eye - values) / scale
    return np.linalg.solve((volts + REFERENCE * amps).mT, (volts - REFERENCE * amps).mT).mT
