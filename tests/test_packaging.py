"""The lists of requirements agree."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import nearfield as nf

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_environment_yml_is_in_step_with_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    python = "python=3.12"  # Binder reads no range
    expected = [*PROJECT["dependencies"], *EXTRAS["notebooks"], python, "pip", "--editable ."]
    assert sorted(conda + pip["pip"]) == sorted(expected)


def test_every_requirement_has_a_pin_that_meets_it():
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("requirements*.txt"))
    pins = dict(re.findall(r"(?m)^(\S+)==(\S+)", text))
    for group in (PROJECT["dependencies"], *EXTRAS.values()):
        for wanted in map(Requirement, group):
            assert pins[wanted.name.lower()] in wanted.specifier


def test_no_later_python_is_turned_away():
    assert PROJECT["requires-python"] == ">=3.11"


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == nf.__version__
