"""`make figures` against as many empty notebooks, each from a new process."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import nbformat

from nearfield.batch import figures

from .timing import Row, at_most, side_by_side

# The real command, told to look for its notebooks in another folder if one is named.
_COMMAND = """
import sys, pathlib, nearfield.files.bundle, nearfield.cli
if sys.argv[2]:
    nearfield.files.bundle.NOTEBOOKS = pathlib.Path(sys.argv[2])
sys.exit(nearfield.cli.main(["figures", "--out", sys.argv[1]]))
"""


def make_figures() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for number in range(figures.SECTIONS):
            empty = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("pass")])
            nbformat.write(empty, Path(folder, f"{number}.ipynb"))
        commands = (
            [sys.executable, "-c", _COMMAND, folder, notebooks] for notebooks in ("", folder)
        )
        jobs = (partial(subprocess.run, c, check=True, capture_output=True) for c in commands)
        real, nothing = side_by_side(*jobs, rounds=3)
    yield at_most("make figures over five empty notebooks", real, nothing, 3)
