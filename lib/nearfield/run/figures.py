"""`nearfield figures`: the paper's figures and claims.csv, from the five section notebooks."""

from pathlib import Path

from .. import _handover
from .._bundle import NOTEBOOKS, lessons
from .._files import csv_text, make_folder, write_whole
from ..paper.claims import CLAIMS
from . import notebook
from .execute import Job, running

SECTIONS = 5


def make_figures(out: Path, jobs: int | None = None) -> list[str]:
    """Run the notebooks and return the names of the files. None is written unless all succeed."""
    make_folder(out)
    files: dict[str, bytes] = {}
    claims: dict[str, dict[str, object]] = {}
    # The later notebooks take longer, so they start first.
    paths = reversed(list(lessons().values())[:SECTIONS])
    with running([Job(path.name, notebook.read(path), NOTEBOOKS) for path in paths], jobs) as runs:
        for run in runs:
            if run.error:
                raise ValueError(f"{run.job.name} failed: {run.error}")
            files |= run.files
            for rows in _handover.handed_over(run.notebook, "claims"):
                claims |= {row["id"]: row for row in rows}
    rows = [claims[name] for name in CLAIMS if name in claims]
    files["claims.csv"] = csv_text(rows, digits=6).encode()
    for name, content in files.items():
        write_whole(out / name, content)
    return sorted(files)
