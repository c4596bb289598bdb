"""The strokes that sketches share."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

FIELD = "#009E73"  # the colour of an electric field

Point = tuple[float, float]


def write(ax: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Words centred on (x, y)."""
    ax.text(x, y, text, ha="center", va="center", size=10).set(**style)


def arrow(ax: Axes, start: Point, end: Point, **style: Any) -> None:
    """A straight arrow."""
    line = FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=9, shrinkA=0, shrinkB=0)
    ax.add_artist(line).set(**{"color": "k"} | style)


def measure(ax: Axes, start: float, end: float, y: float, name: str) -> None:
    """A named length along x."""
    arrow(ax, (start, y), (end, y), arrowstyle="<->", linewidth=0.8)
    write(ax, (start + end) / 2, y, name, backgroundcolor="white")
