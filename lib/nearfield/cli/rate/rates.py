"""The uniform and the water-filled rate."""

from argparse import ArgumentParser
from typing import Any

from ...base.progress import progress
from ...base.words import pretty
from ...rates.uniform import uniform_rate
from ...rates.water import water_fill
from . import chu
from .job import Job

KEYS = {"uniform": "uniform_rate", "water-filled": "water_filled_rate"}


def options(parser: ArgumentParser) -> None:
    """Both rates are always given."""


def apply(job: Job) -> None:
    found = {}
    for name, link in job.links.items():
        with progress(f"the rates of {name}"):
            job.best[name] = water_fill(link, job.band, job.power, job.front)
            even = uniform_rate(link, job.band, job.power, job.front)
        found[name] = {"uniform_rate": float(even), "water_filled_rate": float(job.best[name].rate)}
    first = found.pop(next(iter(found)))
    job.report = first | {"chu_reference": found.get(chu.NAME)} | job.report


def lines(report: dict[str, Any]) -> dict[str, str]:
    shown = {name: pretty(report[key], "bit/s") for name, key in KEYS.items()}
    if beside := report["chu_reference"]:
        pair = "Chu pair, tuned alike" if report["tuning"] else "bare Chu pair"
        for name, key in KEYS.items():
            shown[name] += f"  ({pair}: {pretty(beside[key], 'bit/s')})"
    return shown
