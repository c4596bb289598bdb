"""`nearfield figures`: the paper's figures and claims.csv, from the five section notebooks."""

from pathlib import Path

from ..files import handover
from ..files.bundle import NOTEBOOKS, lessons
from ..files.text import csv_text, make_folder, write_whole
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
    with running([_job(path) for path in paths], jobs) as runs:
        for run in runs:
            if run.error:
                raise ValueError(f"{run.job.name} failed: {run.error}")
            files |= run.files
            for rows in handover.handed_over(run.notebook, "claims"):
                claims |= {row["id"]: row for row in rows}
    rows = [claims[name] for name in CLAIMS if name in claims]
    files["claims.csv"] = csv_text(rows, digits=6).encode()
    for name, content in files.items():
        write_whole(out / name, content)
    return sorted(files)


def _job(path: Path) -> Job:
    """The executed notebook is not kept, so its explorer and its on-screen pictures are spared."""
    lesson = notebook.read(path)
    lesson.cells = [
        cell for cell in lesson.cells if "explorer" not in cell.metadata.get("tags", [])
    ]
    return Job(path.name, lesson, NOTEBOOKS, seen=False)
