"""The `nearfield` command. Each subcommand imports what it needs only when it runs."""

import argparse
import json
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from . import FrontEnd, __version__
from .frontend.front_end import NOISE_MODELS
from .run import TIMEOUT


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        return args.run(args) or 0
    except ValueError as error:
        print(error, file=sys.stderr)
    except ImportError as error:
        print(f"{error}. This command needs the extra: nearfield[notebooks]", file=sys.stderr)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    return 1


def _figures(args: argparse.Namespace) -> None:
    from .run.figures import make_figures

    _stop_cleanly()
    print(f"wrote {len(make_figures(args.out, args.jobs))} files to {args.out}")


def _notebooks(args: argparse.Namespace) -> None:
    from .run.handout import hand_out

    written, kept = hand_out(args.dir, args.solutions)
    for path in kept:
        print(f"kept {path}, which was there already")
    print(f"wrote {len(written)} files to {args.dir}")


def _sweep(args: argparse.Namespace) -> int:
    from .run.spec import read_spec

    spec = read_spec(args.spec)  # a bad one is refused before papermill has loaded
    from .run.sweep import sweep

    _stop_cleanly()
    points, ran, failures = sweep(spec, args.out, args.jobs, args.timeout)
    for failure in failures:
        print(f"failed: {failure}", file=sys.stderr)
    done = f"{points - len(failures)} of {points} points are in {args.out / 'results.csv'}"
    print(f"{done} ({ran} run, {points - ran} kept from before)")
    return 1 if failures else 0


def _rate(args: argparse.Namespace) -> None:
    from .run.rate import describe, rate

    report = rate(args)
    print(json.dumps(report, indent=1) if args.json else describe(report))


def _app(args: argparse.Namespace) -> None:
    from .run.app import serve

    serve(args.port, not args.no_browser)


def _site(args: argparse.Namespace) -> None:
    from .run.site import build_site

    print(f"wrote {len(build_site(args.out))} pages; start at {args.out / 'index.html'}")


def _stop_cleanly() -> None:
    """Let both signals unwind the run and end its kernels, even in a shell's background job."""
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, signal.default_int_handler)


def _count(text: str) -> int:
    if not text.strip().isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, got {text!r}")
    return int(text)


def _ports(text: str) -> list[int]:
    return [_count(port) for port in text.split(",")]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "nearfield", description="Achievable rate between antennas of a given size."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: object, text: str, more: str | None = None) -> argparse.ArgumentParser:
        name = getattr(run, "__name__", "").lstrip("_")
        added = commands.add_parser(
            name, help=text, description=text, epilog=more, allow_abbrev=False
        )
        added.set_defaults(run=run)
        return added

    figures = command(_figures, "make the paper's Figs. 8 to 13 and claims.csv")
    figures.add_argument("--out", type=Path, default="figures", metavar="DIR", help="(figures)")

    notebooks = command(_notebooks, "copy the notebooks and their data, overwriting nothing")
    notebooks.add_argument("dir", type=Path, metavar="DIR")
    notebooks.add_argument("--solutions", action="store_true", help="add the worked solutions")

    sweep = command(
        _sweep,
        "run a notebook at every point of a grid; run it again to resume",
        "A point takes seconds. If you need numbers and no notebooks, one broadcast call such as "
        "nearfield.uniform_rate(link, band, powers) is far quicker.",
    )
    sweep.add_argument("spec", type=Path, metavar="SPEC", help="YAML with notebook, grid and fixed")
    sweep.add_argument("--out", type=Path, required=True, metavar="DIR")
    sweep.add_argument(
        "--timeout", type=_count, default=TIMEOUT, help=f"seconds for one cell ({TIMEOUT})"
    )
    for each in (figures, sweep):
        each.add_argument("--jobs", type=_count, help="notebooks at a time (one for each core)")

    _rate_options(
        command(
            _rate,
            "the rate of a Touchstone file, of a Chu pair, or of both side by side",
            "Example: nearfield rate --radius 0.6mm --distance 6mm --band 22.5GHz 27.5GHz "
            "--power 10dBm",
        )
    )

    app = command(_app, "serve the explorers as one page, to this computer only")
    app.add_argument("--port", type=_count, default=8866, help="(8866)")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    site = command(_site, "write the notebooks as static web pages")
    site.add_argument("--out", type=Path, default="site", metavar="DIR", help="(site)")
    return parser


def _rate_options(rate: argparse.ArgumentParser) -> None:
    rate._negative_number_matcher = re.compile(r"-\.?\d")  # so that -10dBm is no option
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
    for name in FrontEnd._fields:
        add(
            "--" + name.replace("_", "-"),
            default=getattr(FrontEnd, name),
            metavar="X",
            help="(%(default)g)",
        )
    add("--noise-model", default=FrontEnd.noise_model, choices=NOISE_MODELS, help="(%(default)s)")
