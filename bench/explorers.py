"""From a key press to the new picture, in Chromium: our explorers against `interact`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
from tools import browser

from nearfield.batch import notebook
from nearfield.course.app import with_explorers
from nearfield.files.bundle import lessons

from .timing import Row

PRESSES = 16
# The time from the key's event to the first frame after a new picture has loaded.
_WATCH = """() => { window.lag = new Promise(done => {
    let start;
    document.addEventListener("keydown", e => start = e.timeStamp, {capture: true, once: true});
    document.addEventListener("load", () => requestAnimationFrame(
        () => done(performance.now() - start)), {capture: true, once: true});
})}"""


def usual_way(name: str) -> None:
    """The same explorer with `interact`, which makes the figure anew with inline pyplot."""
    import matplotlib.pyplot as plt
    from IPython.display import display
    from ipywidgets import Button, VBox, interact

    def figure(columns: int) -> Any:
        return plt.subplots(1, columns, figsize=(7.2, 2.8), dpi=120, layout="constrained")

    lesson, space = notebook.read(lessons()[name]), dict[str, Any]()
    exec("\n".join(notebook.tagged(lesson, "parameters", "setup")), space)
    space |= {"figure": figure, "Explorer": lambda fig, update, **controls: controls}
    code = compile("\n".join(notebook.tagged(lesson, "explorer")), name, "exec")

    def draw(**values: Any) -> None:
        exec(code, space)
        print(space["update"](**values))
        for artist in space["fig"].findobj():
            artist.set_animated(False)
        plt.show()

    exec(code, space)
    plt.close()
    controls = {key: control.widget() for key, control in space["explorer"].items()}
    # `interact` can stall a notebook that is run in batch, as Voilà does, so it starts on a click.
    box = VBox([start := Button(description="Start")])
    start.on_click(lambda _: setattr(box, "children", [interact(draw, **controls).widget]))
    display(box)


def explorers() -> Iterator[Row]:
    if not browser.chromium():
        yield Row("explorers", "not measured: Chromium is not on PATH", "100 ms; 3×", False)
        return
    names = with_explorers()
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            _write(Path(folder, f"{name}.ipynb"), name)
        with (
            browser.server("voila", folder, "--no-browser", "--Voila.ip=127.0.0.1") as url,
            browser.page() as page,
        ):
            for name in names:
                page.goto(f"{url}/voila/render/{name}.ipynb")
                ours, theirs = _lags(page)
                measured = (
                    f"{ours:.0f} ms; interact takes {theirs / ours:.1f}× that ({theirs:.0f} ms)"
                )
                yield Row(
                    f"explorer of {name}", measured, "100 ms; 3×", ours <= min(100, theirs / 3)
                )


def _write(path: Path, name: str) -> None:
    root = str(Path(__file__).parents[1])
    sources = [
        f"from nearfield.course.app import present\npresent({name!r})",
        f"import sys\nsys.path.insert(0, {root!r})",
        f"from {__name__} import usual_way\nusual_way({name!r})",
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def _lags(page: Any) -> list[float]:
    """The median for each of the two, pressed in turn on their first slider."""
    boxes = [page.locator(kind) for kind in (".nearfield-explorer", ".widget-interact")]
    page.get_by_text("Start").click()
    for box in boxes:
        box.locator("img").wait_for()
    lags: list[list[float]] = [[], []]
    for press in range(PRESSES):
        for box, taken in zip(boxes, lags, strict=True):
            box.locator(".noUi-handle").first.focus()
            page.wait_for_timeout(250)
            page.evaluate(_WATCH)
            page.keyboard.press("ArrowLeft" if press % 2 else "ArrowRight")
            taken.append(page.evaluate("window.lag"))
    return [median(taken[2:]) for taken in lags]
