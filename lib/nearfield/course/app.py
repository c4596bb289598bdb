"""`nearfield app`: the notebooks' explorers on one page, without their code."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from IPython.display import display

from ..batch import notebook
from ..files.bundle import lessons


def with_explorers() -> list[str]:
    """The names of the notebooks that have an explorer."""
    return [n for n, path in lessons().items() if notebook.tagged(notebook.read(path), "explorer")]


def explorer(name: str) -> Any:
    """The explorer of one notebook, built by that notebook's own cells."""
    space: dict[str, Any] = {}
    for source in notebook.tagged(
        notebook.read(lessons()[name]), "parameters", "setup", "explorer"
    ):
        exec(compile(source, name, "exec"), space)
    return space["explorer"]


def present(name: str) -> None:
    """Show that explorer."""
    display(explorer(name))


def page() -> Any:
    """A notebook that holds each explorer under its notebook's title and its own guide."""
    new = nbformat.v4
    cells = [new.new_markdown_cell("# nearfield\nHow many bits can two small antennas exchange?")]
    for name, path in lessons().items():
        lesson = notebook.read(path)
        for guide in notebook.tagged(lesson, "guide"):
            cells.append(new.new_markdown_cell(f"## {notebook.title(lesson)}\n{guide}"))
            cells.append(new.new_code_cell(f"from {__name__} import present\npresent({name!r})"))
    return new.new_notebook(cells=cells, metadata={"kernelspec": lesson.metadata.kernelspec})


def serve(port: int, browser: bool) -> None:
    """Serve the page with Voilà, to this computer only, until interrupted."""
    from voila.app import Voila

    # The kernel spec says "python", and that must be this one.
    os.environ["PATH"] = str(Path(sys.executable).parent) + os.pathsep + os.environ.get("PATH", "")
    with tempfile.TemporaryDirectory(prefix="nearfield-") as folder:
        nbformat.write(page(), path := Path(folder, "nearfield.ipynb"))
        options = [f"--port={port}", "--Voila.ip=127.0.0.1", f"--Voila.open_browser={browser}"]
        Voila.launch_instance([str(path), *options])
