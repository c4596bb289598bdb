"""`nearfield rate`: both rates of one link, with the assumptions behind them."""

import json
import re
import warnings
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import nearfield as nf

from ..base.words import hertz, pretty
from ..files.quantities import quantity
from ..files.text import write_whole
from ..frontend.paper import NOISE_MODELS
from ..links.link import BaseLink
from .common import count

SUMMARY = "the rate of a Touchstone file, of a Chu pair, or of both side by side"
_FRONT_UNITS = {
    "source_resistance": "ohm",
    "lna_resistance": "ohm",
    "lna_gain": "",
    "noise_figure_db": "dB",
    "temperature": "K",
}


def rate(args: Namespace) -> dict[str, Any]:
    """The report in SI units, as `--json` prints it. The plot is written on the way."""
    given = {name: quantity(getattr(args, name), unit, name) for name, unit in _FRONT_UNITS.items()}
    front = nf.FrontEnd(**given, noise_model=args.noise_model)
    power = quantity(args.power, "W", "--power")
    links, about, notes = _links(args)
    band = _band(args, next(iter(links.values())))
    tuning = None
    if args.tune:
        q = np.inf if args.q is None else quantity(args.q, "", "--q")
        f0, network = quantity(args.tune, "Hz", "--tune"), args.network or "series"
        links = {name: nf.tuned(link, f0, network=network, q=q) for name, link in links.items()}
        tuning = {"f0": f0, "network": network, "q": q if args.q else None}
    elif args.q or args.network:
        raise ValueError("--q and --network describe a tuning network: give --tune as well")
    best = {name: nf.water_fill(link, band, power, front) for name, link in links.items()}
    rates = [
        {
            "uniform_rate": float(nf.uniform_rate(link, band, power, front)),
            "water_filled_rate": float(best[name].rate),
        }
        for name, link in links.items()
    ]
    if args.plot:
        _plot(links, best, band, power, front, args.plot)
    settings = {"band": band, "power": power, "tuning": tuning, "front_end": asdict(front)}
    return (
        rates[0]
        | {"chu_reference": rates[1] if rates[1:] else None}
        | about
        | settings
        | {"notes": notes}
    )


def describe(report: dict[str, Any]) -> str:
    """The report for a person."""
    front, chu, tuning = report["front_end"], report["chu"], report["tuning"]
    lines = {"file": report["file"]}
    for name, key in (("uniform", "uniform_rate"), ("water-filled", "water_filled_rate")):
        lines[name] = pretty(report[key], "bit/s")
        if beside := report["chu_reference"]:
            chu_pair = "Chu pair, tuned alike" if tuning else "bare Chu pair"
            lines[name] += f"  ({chu_pair}: {pretty(beside[key], 'bit/s')})"
    if chu:
        sizes = [pretty(chu[key], "m") for key in ("tx_radius", "rx_radius", "distance")]
        how = "far field, eq. (19)" if chu["coupling"] == "far" else chu["orientation"]
        lines["Chu pair"] = "radii {} and {}, {} apart, ".format(*sizes) + f"{how}, 50 Ω circuits"
    lines["band"] = " to ".join(map(hertz, report["band"]))
    lines["power"] = f"{pretty(report['power'], 'W')} available"
    lines["tuning"] = "none added"
    if tuning:
        loss = f"Q = {tuning['q']:g}" if tuning["q"] else "lossless"
        lines["tuning"] = f"{tuning['network']} at {hertz(tuning['f0'])}, {loss}"
    lines["front end"] = (
        "source {source_resistance:g} Ω, LNA input {lna_resistance:g} Ω, gain {lna_gain:g}, noise "
        "figure {noise_figure_db:g} dB, {temperature:g} K, {noise_model} noise"
    ).format(**front)
    shown = [(name, text) for name, text in lines.items() if text]
    return "\n".join(
        f"{name:14}{text}" for name, text in shown + [("note", n) for n in report["notes"]]
    )


def _links(args: Namespace) -> tuple[dict[str, BaseLink], dict[str, Any], list[str]]:
    """The file's link, the Chu pair, or both; what they are; and what is in doubt."""
    links: dict[str, BaseLink] = {}
    notes: list[str] = []
    chu: dict[str, Any] | None = None
    if args.file:
        with warnings.catch_warnings(action="ignore", category=nf.DataWarning):
            read = nf.read_touchstone(args.file, tx_ports=args.tx_ports, alike=args.alike)
        links[args.file.name], notes = read, list(read.notes)
    elif args.tx_ports or args.alike:
        raise ValueError("--tx-ports and --alike describe a file, but none is given")
    sizes = args.tx_radius or args.radius, args.rx_radius or args.radius, args.distance
    if any(sizes) or not args.file:
        if any(link.n_tx + link.n_rx > 2 for link in links.values()):
            raise ValueError("a Chu pair is no fair reference for arrays: leave out its sizes")
        if not all(sizes):
            raise ValueError(
                "give a Touchstone file, or both --radius and --distance of a Chu pair"
            )
        names = ("tx_radius", "rx_radius", "distance")
        chu = {name: quantity(size, "m", name) for name, size in zip(names, sizes, strict=True)}
        chu |= {"orientation": args.orientation, "coupling": args.coupling}
        links["Chu pair"] = nf.ChuLink(**chu)
    return links, {"file": args.file and str(args.file), "chu": chu}, notes


def _band(args: Namespace, link: BaseLink) -> tuple[float, float]:
    if args.band:
        low, high = (quantity(end, "Hz", "--band") for end in args.band)
        return low, high
    if not args.file:
        raise ValueError("a Chu pair needs --band, as in --band 22.5GHz 27.5GHz")
    return link.span


def _plot(
    links: dict[str, BaseLink],
    best: dict[str, nf.WaterFill],
    band: tuple[float, float],
    power: float,
    front: nf.FrontEnd,
    path: Path,
) -> None:
    from ..lesson.plots import figure, label, render  # matplotlib is slow to import

    if (kind := path.suffix.lower()[1:]) not in ("png", "pdf", "svg"):
        raise ValueError(f"--plot must end in .png, .pdf or .svg, got {str(path)!r}")
    f, even = np.linspace(*band, 1002)[1:], power / (band[1] - band[0])
    prefix = pretty(band[1], "Hz").split()[1]
    x = f / quantity(f"1 {prefix}", "Hz")
    fig, (left, right) = figure(2)
    for index, (name, link) in enumerate(links.items()):
        ratio = np.maximum(nf.snr(link, f, even, front), 1e-30).reshape(len(f), -1)
        look = {"color": f"C{index}", "linestyle": "--" if index else "-"}
        left.plot(x, 10 * np.log10(ratio), **look)[0].set_label(" " + name.replace("$", r"\$"))
        right.plot(x, best[name].psd(f) / (even or 1), **look)
    label(left, f"frequency ({prefix})", "SNR (dB)", title="With uniform power")
    label(right, f"frequency ({prefix})", "power density / uniform", title="Water-filled")
    right.set_ylim(0, 1.1 * right.get_ylim()[1])
    left.legend()
    write_whole(path, render(fig, kind, dpi=200))


def options(rate: ArgumentParser) -> None:
    # So that -10dBm is no option. argparse has no public way to say so before Python 3.14.
    rate._negative_number_matcher = re.compile(r"-\.?\d")  # noqa: SLF001
    rate.add_argument("--band", nargs=2, metavar=("LOW", "HIGH"), help="(all of a file's range)")
    rate.add_argument("--power", required=True, help="available power, as in 1mW or -10dBm")
    rate.add_argument("--json", action="store_true", help="print JSON, in SI units")
    rate.add_argument("--plot", type=Path, metavar="FILE", help="draw to a .png, .pdf or .svg")

    add = rate.add_argument_group("a file").add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="Touchstone, version 1 or 2")
    add("--tx-ports", type=_ports, metavar="1,2", help="the ports that transmit, of more than two")
    add("--alike", action="store_true", help="the antennas are the same: for a one-path file")

    add = rate.add_argument_group("a Chu pair").add_argument
    add("--radius", help="of both spheres")
    add("--tx-radius", help="if they differ")
    add("--rx-radius", help="if they differ")
    add("--distance", help="between the centres")
    add("--orientation", default="parallel", help="colinear or parallel (parallel)")
    add("--coupling", default="near", choices=("near", "far"), help="eq. (17) or eq. (19) (near)")

    add = rate.add_argument_group("tuning, at every port").add_argument
    add("--tune", metavar="F0", help="the frequency to tune to")
    add("--network", choices=("series", "l-section"), help="(series)")
    add("--q", help="the parts' quality factor (lossless)")

    add = rate.add_argument_group("the front end").add_argument
    for name in nf.FrontEnd.broadcast:
        add(
            "--" + name.replace("_", "-"),
            default=getattr(nf.FrontEnd, name),
            metavar="X",
            help="(%(default)g)",
        )
    add(
        "--noise-model", default=nf.FrontEnd.noise_model, choices=NOISE_MODELS, help="(%(default)s)"
    )


def _ports(text: str) -> list[int]:
    return [count(port) for port in text.split(",")]


def run(args: Namespace) -> None:
    report = rate(args)
    print(json.dumps(report, indent=1) if args.json else describe(report))
