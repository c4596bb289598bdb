"""A picture of the SNR and of the water-filled power."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np

from ...base.words import pretty
from ...files.quantities import quantity
from ...files.text import write_whole
from ...frontend.channel import snr
from .job import Job


def options(parser: ArgumentParser) -> None:
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw to a .png, .pdf or .svg")


def apply(job: Job) -> None:
    if not (path := job.args.plot):
        return
    from ...lesson.plots import figure, label, render  # matplotlib is slow to import

    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf", "svg"):
        raise ValueError(f"--plot must end in .png, .pdf or .svg, got {str(path)!r}")
    low, high = job.band
    f, even = np.linspace(low, high, 1002)[1:], job.power / (high - low)
    prefix = pretty(high, "Hz").split()[1]
    x = f / quantity(f"1 {prefix}", "Hz")
    fig, (left, right) = figure(2)
    for index, (name, link) in enumerate(job.links.items()):
        ratio = np.maximum(snr(link, f, even, job.front), 1e-30).reshape(len(f), -1)
        look = {"color": f"C{index}", "linestyle": "--" if index else "-"}
        left.plot(x, 10 * np.log10(ratio), **look)[0].set_label(" " + name.replace("$", r"\$"))
        right.plot(x, job.best[name].psd(f) / (even or 1), **look)
    label(left, f"frequency ({prefix})", "SNR (dB)", title="With uniform power")
    label(right, f"frequency ({prefix})", "power density / uniform", title="Water-filled")
    right.set_ylim(0, 1.1 * right.get_ylim()[1])
    left.legend()
    write_whole(path, render(fig, kind, dpi=200))


def lines(report: dict[str, Any]) -> dict[str, str]:
    return {}
