"""What circuits are drawn on. Every circuit stands between two rails, at y = 0 and y = `TOP`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import schemdraw
import schemdraw.elements as parts

from .plots import blank, show

TOP = 2.4
_SCALE = 0.36  # inches for each unit


class Board:
    """Places parts from left to right."""

    def __init__(self, drawing: schemdraw.Drawing) -> None:
        self.drawing, self.x = drawing, 0.0

    def along(self, length: float, part: Any = parts.Line, name: str = "") -> None:
        """A part in the top rail, and a wire in the bottom one."""
        start, self.x = self.x, self.x + length
        self.drawing.add(part().endpoints((start, TOP), (self.x, TOP)).label(name))
        self.drawing.add(parts.Line().endpoints((start, 0), (self.x, 0)))

    def across(self, part: Any, name: str, side: str = "left") -> None:
        """A part between the rails."""
        element = part().endpoints((self.x, 0), (self.x, TOP))
        self.drawing.add(element.label(name, loc="top" if side == "left" else "bottom"))

    def port(self, name: str = "") -> None:
        """Two terminals, and the name of the voltage between them."""
        for y in (0, TOP):
            self.drawing.add(parts.Dot(open=True).at((self.x, y)))
        if name:
            for text, y in (("+", TOP - 0.45), (name, TOP / 2), ("−", 0.45)):
                self.text(text, y)

    def box(self, width: float, text: str) -> None:
        """A network whose inside is not shown."""
        outline = parts.Rect(corner1=(0, -0.4), corner2=(width, TOP + 0.4), fill="#eeeeee")
        self.drawing.add(outline.at((self.x, 0)).right())
        self.text(text, TOP / 2, width / 2)
        self.x += width

    def text(self, text: str, y: float, dx: float = 0) -> None:
        """Words at the height `y`, `dx` to the right of the last part."""
        self.drawing.add(parts.Label().at((self.x + dx, y)).label(text, loc="center", ofst=0))


@contextmanager
def new_board(left: float, right: float, alt: str) -> Iterator[Board]:
    """An empty board, which is shown when the block ends. `alt` says what is on it."""
    fig, ax = blank((left, right), (-1.2, TOP + 1.3), _SCALE, alt)
    drawing = schemdraw.Drawing(canvas=ax, show=False, fontsize=10, lw=1.2)
    yield Board(drawing)
    drawing.draw(show=False)
    ax.set(xlim=(left, right), ylim=(-1.2, TOP + 1.3))
    show(fig)
