"""Circuit diagrams. Every circuit stands between two rails, at y = 0 and y = `_TOP`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import schemdraw
import schemdraw.elements as parts

from .plots import blank, show

_TOP = 2.4
_SCALE = 0.36  # inches for each unit


class _Board:
    """Places parts from left to right."""

    def __init__(self, drawing: schemdraw.Drawing) -> None:
        self.drawing, self.x = drawing, 0.0

    def along(self, length: float, part: Any = parts.Line, name: str = "") -> None:
        """A part in the top rail, and a wire in the bottom one."""
        start, self.x = self.x, self.x + length
        self.drawing.add(part().endpoints((start, _TOP), (self.x, _TOP)).label(name))
        self.drawing.add(parts.Line().endpoints((start, 0), (self.x, 0)))

    def across(self, part: Any, name: str, side: str = "left") -> None:
        """A part between the rails."""
        element = part().endpoints((self.x, 0), (self.x, _TOP))
        self.drawing.add(element.label(name, loc="top" if side == "left" else "bottom"))

    def port(self, name: str = "") -> None:
        for y in (0, _TOP):
            self.drawing.add(parts.Dot(open=True).at((self.x, y)))
        if name:
            for text, y in (("+", _TOP - 0.45), (name, _TOP / 2), ("−", 0.45)):
                self.text(text, y)

    def box(self, width: float, text: str) -> None:
        outline = parts.Rect(corner1=(0, -0.4), corner2=(width, _TOP + 0.4), fill="#eeeeee")
        self.drawing.add(outline.at((self.x, 0)).right())
        self.text(text, _TOP / 2, width / 2)
        self.x += width

    def text(self, text: str, y: float, dx: float = 0) -> None:
        self.drawing.add(parts.Label().at((self.x + dx, y)).label(text, loc="center", ofst=0))


@contextmanager
def _board(left: float, right: float) -> Iterator[_Board]:
    fig, ax = blank((left, right), (-1.2, _TOP + 1.3), _SCALE)
    drawing = schemdraw.Drawing(canvas=ax, show=False, fontsize=10, lw=1.2)
    yield _Board(drawing)
    drawing.draw(show=False)
    ax.set(xlim=(left, right), ylim=(-1.2, _TOP + 1.3))
    show(fig)


def two_port() -> None:
    """A link as an impedance matrix, as in Fig. 1."""
    with _board(-1, 12) as board:
        board.port("$V_T$")
        board.along(2.5, _current, "$I_T$")
        board.box(6, "$V_T = Z_T I_T + Z_{TR} I_R$\n\n$V_R = Z_{RT} I_T + Z_R I_R$")
        board.along(2.5, lambda: parts.Line(arrow="<-"), "$I_R$")
        board.port("$V_R$")


def chu() -> None:
    """The TM1 circuit, as in Fig. 2."""
    with _board(-1, 11) as board:
        board.port("$V_1$")
        board.along(1.5, _current, "$I_1$")
        board.along(3.5, parts.Capacitor, "$C = a/(cR)$")
        board.across(parts.Inductor2, "$L = aR/c$")
        board.along(2.5)
        board.across(parts.Resistor, "$R$: the\nradiation", "right")


def coupled(far: bool = False) -> None:
    """Two Chu circuits and the sources that couple them, as in Fig. 4 or, if `far`, Fig. 5."""
    with _board(-0.8, 20.6) as board:
        board.port("$V_T$")
        board.along(2.4, parts.Capacitor, "$C_1$")
        board.across(parts.Inductor2, "$L_1$")
        board.along(2.2)
        board.across(parts.Resistor, "$R_1$")
        board.text("transmitter", -0.7, -1)
        if not far:
            board.along(1.8)
            board.across(parts.SourceControlledI, r"$\propto I_{R_2}$", "right")
        board.x = 13.2
        board.text("far field: one way" if far else "near field: both ways", _TOP + 0.7, -3.4)
        board.across(parts.SourceControlledI, r"$\propto I_{R_1}$")
        board.along(1.8)
        board.across(parts.Resistor, "$R_2$", "right")
        board.text("receiver", -0.7, 1)
        board.along(2.2)
        board.across(parts.Inductor2, "$L_2$", "right")
        board.along(2.4, parts.Capacitor, "$C_2$")
        board.port("$V_R$")


def front_end() -> None:
    """The generator, the noisy link and the LNA, as in Fig. 3."""
    with _board(-1.8, 20.2) as board:
        board.across(parts.SourceSin, "$V_T$")
        board.text("generator", -0.7, 1)
        board.along(2.4, parts.Resistor, "$R$")
        board.along(2.4, _noise, "$V_{N,T}$")
        board.box(3, "the link,\n$Z$")
        board.along(3, _noise, "$V_{N,R}$")
        board.across(parts.Resistor, "$R_{in}$")
        board.along(1)
        board.port("$V$")
        board.text("low-noise amplifier (LNA)", -0.7, 3)
        board.x += 3.4
        board.across(parts.SourceControlledV, "$gV$")
        board.along(3.8, _noise, "$V_{N,LNA}$")
        board.port("$V_R$")


def tuning() -> None:
    """The two networks that `tuned` can put at a port."""
    with _board(-0.8, 19.4) as board:
        board.port()
        board.text('"series"', -0.7, 3)
        board.along(2.4, parts.Inductor2, "$X$")
        board.along(2.4, parts.Resistor, "$|X|/Q$")
        board.box(2.4, "antenna")
        board.x += 2
        board.port()
        board.text('"l-section"', -0.7, 4)
        board.along(2)
        board.across(parts.Inductor2, "$B$")
        board.along(2.4, parts.Inductor2, "$X$")
        board.along(2.4, parts.Resistor, "$|X|/Q$")
        board.box(2.4, "antenna")


def t_network() -> None:
    """A reciprocal link as three impedances, which a circuit simulator can take."""
    with _board(-1, 10) as board:
        board.port("$V_T$")
        board.along(4.5, parts.RBox, "$Z_T - Z_{RT}$")
        board.across(parts.RBox, "$Z_{RT}$")
        board.along(4.5, parts.RBox, "$Z_R - Z_{RT}$")
        board.port("$V_R$")


def _current() -> Any:
    return parts.Line(arrow="->")


def _noise() -> Any:
    return parts.Source(fill="#cccccc")
