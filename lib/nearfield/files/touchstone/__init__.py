"""Touchstone files as links, and links as Touchstone files.

A file goes through `scan` (is it whole?), `network` (which S-matrices does it mean?) and
`mend` (can passive antennas have given them?).
"""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...base.checks import DataWarning, positive
from ...links.foreign import as_link
from ...links.link import Link
from ...links.sampled import REFERENCE, SampledLink, spline, to_scattering
from ..text import FilePath, read_text, write_whole
from . import mend
from .network import scattering
from .scan import Scanned, scan

MAX_BYTES = 32 * 2**20


def read_touchstone(
    path: FilePath, *, tx_ports: Sequence[int] | None = None, alike: bool = False
) -> SampledLink:
    """The link in a Touchstone file of version 1 or 2, of at most 32 MiB. Needs scikit-rf.

    Small errors of measurement are mended. Each repair is a `DataWarning` and one of the link's
    `notes`; what cannot be mended is a `ValueError`.

    Parameters
    ----------
    tx_ports : the ports that transmit, numbered from 1 as in the file. All others receive.
        A two-port needs none: port 1 transmits.
    alike : for a one-path analyser's file, which lacks S12 and S22. It declares the two
        antennas the same, so that S22 = S11 and S12 = S21.
    """
    try:
        data = load(path)
        order, n_tx = _port_order(data.ports, tx_ports)
        notes = data.notes
        f, s = mend.ordered(*scattering(data, alike, notes), notes)
        s = mend.passive(f, s, notes)
        notes += mend.coarseness(f, s)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    for note in notes:
        warnings.warn(f"{Path(path).name}: {note}", DataWarning, stacklevel=2)
    s = s[:, order][:, :, order]
    return SampledLink(f, spline(f, s), tuple(notes), (n_tx, data.ports - n_tx))


def write_touchstone(link: Link, f: ArrayLike, path: FilePath) -> None:
    """Write one link's S-parameters at 50 Ω and at the frequencies `f` in Hz, to all digits.

    A `path` that ends in .sNp, for N ports, gives version 1; one that ends in .ts gives version 2.
    """
    frequency = np.unique(positive("f", f))
    if np.ndim(f) > 1 or not frequency.size:
        raise ValueError(f"f must be a list of frequencies, got shape {np.shape(f)}")
    single = as_link(link, frequency)
    if single.shape:
        raise ValueError(f"link must be a single link, got a batch of shape {single.shape}")
    ports, second = single.n_tx + single.n_rx, Path(path).suffix.lower() == ".ts"
    if not second and _ports_in_name(path) != ports:
        raise ValueError(f"path must end in .s{ports}p or .ts, got {str(path)!r}")
    s = to_scattering(single.impedance(frequency))
    lines = [f"! Written by nearfield. Transmit ports: 1 to {single.n_tx}."]
    lines += ["[Version] 2.0"] * second + [f"# Hz S RI R {REFERENCE:g}"]
    if second:
        lines += [f"[Number of Ports] {ports}"] + ["[Two-Port Data Order] 21_12"] * (ports == 2)
        lines += [f"[Number of Frequencies] {frequency.size}", "[Network Data]"]
    for at, matrix in zip(frequency.tolist(), s, strict=True):
        # A two-port is one line, by columns. Larger matrices go by rows, four entries a line.
        rows = [matrix.T.ravel()] if ports == 2 else matrix
        parts = [row[i : i + 4].tolist() for row in rows for i in range(0, len(row), 4)]
        text = [" ".join(f"{z.real!r} {z.imag!r}" for z in part) for part in parts]
        lines.append(f"{at!r} " + "\n  ".join(text))
    write_whole(path, "\n".join(lines + ["[End]"] * second) + "\n")


def load(path: FilePath) -> Scanned:
    """What the file says, before any of it is judged."""
    return scan(read_text(path, MAX_BYTES), _ports_in_name(path))


def _ports_in_name(path: FilePath) -> int | None:
    match = re.search(r"\.[syzhg](\d{1,6})p(\.txt)?$", Path(path).name.lower())
    return int(match[1]) if match else None


def _port_order(ports: int, tx_ports: Sequence[int] | None) -> tuple[list[int], int]:
    """The file's ports with those that transmit first, and the number of those."""
    if ports < 2:
        raise ValueError("the file has 1 port, but a link needs at least 2 ports")
    if tx_ports is None and ports > 2:
        raise ValueError(
            f"the file has {ports} ports, not 2; if it holds arrays, say which ports transmit, "
            "as in tx_ports=[1, 2] (--tx-ports 1,2)"
        )
    given = np.atleast_1d([1] if tx_ports is None else tx_ports)
    tx = [port - 1 for port in given.ravel().tolist()] if given.dtype.kind in "iu" else []
    if not (0 < len(tx) == len(set(tx)) and set(tx) < set(range(ports))):
        raise ValueError(
            f"tx_ports must be some of the ports 1 to {ports}, each once, and leave one to "
            f"receive, got {tx_ports!r}"
        )
    return tx + [port for port in range(ports) if port not in tx], len(tx)
