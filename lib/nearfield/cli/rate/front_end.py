"""The generators and the amplifiers."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from ...files.quantities import quantity
from ...frontend.paper import NOISE_MODELS, FrontEnd
from .job import Job

_UNITS = {
    "source_resistance": "ohm",
    "lna_resistance": "ohm",
    "lna_gain": "",
    "noise_figure_db": "dB",
    "temperature": "K",
}


def options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the front end").add_argument
    for name in _UNITS:
        flag = "--" + name.replace("_", "-")
        add(flag, default=getattr(FrontEnd, name), metavar="X", help="(%(default)g)")
    add("--noise-model", default=FrontEnd.noise_model, choices=NOISE_MODELS, help="(%(default)s)")


def apply(job: Job) -> None:
    given = {name: quantity(getattr(job.args, name), unit, name) for name, unit in _UNITS.items()}
    job.front = FrontEnd(**given, noise_model=job.args.noise_model)
    job.report["front_end"] = asdict(job.front)


def lines(report: dict[str, Any]) -> dict[str, str]:
    text = (
        "source {source_resistance:g} Ω, LNA input {lna_resistance:g} Ω, gain {lna_gain:g}, noise "
        "figure {noise_figure_db:g} dB, {temperature:g} K, {noise_model} noise"
    )
    return {"front end": text.format(**report["front_end"])}
