"""The drawings of the lesson on amplifiers."""

import numpy as np
import schemdraw.elements as parts
from matplotlib.axes import Axes

from .board import TOP, new_board


def two_sources() -> None:
    """A source, and an amplifier whose noise is a voltage and a current at its input."""
    alt = (
        "A source: the noise voltage V_Z in series with the impedance Z. Then the amplifier: a "
        "noise voltage V_n in series, a noise current I_n across it, and a noiseless amplifier."
    )
    with new_board(-1.8, 15, alt) as board:
        board.across(lambda: parts.SourceSin(fill="#dddddd"), "$V_Z$")
        board.text("source", -0.7, 1.5)
        board.along(3.2, parts.RBox, "$Z$")
        board.port()
        board.along(3.6, lambda: parts.SourceSin(fill="#dddddd"), "$V_n$")
        board.text("−", TOP + 0.35, -2.65)
        board.text("+", TOP + 0.35, -0.95)
        board.across(lambda: parts.SourceI(fill="#dddddd"), "$I_n$", "right")
        board.text("a real amplifier", -0.7)
        board.along(3)
        board.box(4.2, "noiseless\namplifier")


def disc(ax: Axes) -> None:
    """Make `ax` the plane of Γ = (Z − 50)/(Z + 50), with its landmarks."""
    edge = np.exp(2j * np.pi * np.linspace(0, 1, 181))
    ax.fill(edge.real, edge.imag, facecolor="#fafafa", edgecolor="0.3", linewidth=0.8)
    ax.plot([-1, 1], [0, 0], color="0.8", linewidth=0.6)
    for text, x, y, turn in (
        ("short", -1.09, 0, 90),
        ("open", 1.09, 0, -90),
        ("inductive", 0, 1.09, 0),
        ("capacitive", 0, -1.09, 0),
    ):
        ax.text(x, y, text, rotation=turn, ha="center", va="center", color="0.35", size=8)
    ax.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    ax.set_axis_off()
