"""The link in a Touchstone file."""

import warnings
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ...base.checks import DataWarning
from ...files.touchstone import read_touchstone
from ..common import count
from .job import Job


def options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("a file").add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="Touchstone, version 1 or 2")
    add("--tx-ports", type=_ports, metavar="1,2", help="the ports that transmit, of more than two")
    add("--alike", action="store_true", help="the antennas are the same: for a one-path file")


def apply(job: Job) -> None:
    args = job.args
    job.report["file"] = args.file and str(args.file)
    if args.file:
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            link = read_touchstone(args.file, tx_ports=args.tx_ports, alike=args.alike)
        job.links[args.file.name] = link
        job.notes += link.notes
    elif args.tx_ports or args.alike:
        raise ValueError("--tx-ports and --alike describe a file, but none is given")


def lines(report: dict[str, Any]) -> dict[str, str]:
    return {"file": report["file"]}


def _ports(text: str) -> list[int]:
    return [count(port) for port in text.split(",")]
