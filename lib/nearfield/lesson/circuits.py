"""Circuit diagrams."""

from typing import Any

import schemdraw.elements as parts

from .board import TOP, Board, new_board


def two_port() -> None:
    """A link as an impedance matrix, as in Fig. 1."""
    alt = (
        "A box with two ports. The transmit port has the voltage V_T and the current I_T, the "
        "receive port V_R and I_R. Both currents flow into the box."
    )
    with new_board(-1, 12, alt) as board:
        board.port("$V_T$")
        board.along(2.5, _current, "$I_T$")
        board.box(6, "$V_T = Z_T I_T + Z_{TR} I_R$\n\n$V_R = Z_{RT} I_T + Z_R I_R$")
        board.along(2.5, _back, "$I_R$")
        board.port("$V_R$")


def chu(subscripts: bool = False) -> None:
    """The TM1 circuit, as in Fig. 2, with R, C and L or, if `subscripts`, R₀, C₀ and L₀."""
    zero = "_0" if subscripts else ""
    alt = (
        "Chu's circuit: from the port, a capacitor in series, then an inductor and a resistor in "
        "parallel. The resistor stands for the radiation."
    )
    with new_board(-1, 11, alt) as board:
        board.port("$V_1$")
        board.along(1.5, _current, "$I_1$")
        board.along(3.5, parts.Capacitor, f"$C{zero} = a/(cR{zero})$")
        board.across(parts.Inductor2, f"$L{zero} = aR{zero}/c$")
        board.along(2.5)
        board.across(parts.Resistor, f"$R{zero}$: the\nradiation", "right")


def coupled(far: bool = False) -> None:
    """Two Chu circuits and the sources that couple them, as in Fig. 4 or, if `far`, Fig. 5."""
    alt = (
        "Two Chu circuits, back to back. Across the receiver's resistor is a current source that "
        "follows the current in the transmitter's resistor. "
    )
    alt += "Nothing acts the other way." if far else "A second source acts the other way."
    with new_board(-0.8, 20.6, alt) as board:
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
        board.text("far field: one way" if far else "near field: both ways", TOP + 0.7, -3.4)
        board.across(parts.SourceControlledI, r"$I_s \propto I_{R_1}$")
        board.along(1.8)
        board.across(parts.Resistor, "$R_2$", "right")
        board.text("receiver", -0.7, 1)
        board.along(2.2)
        board.across(parts.Inductor2, "$L_2$", "right")
        board.along(2.4, parts.Capacitor, "$C_2$")
        board.port("$V_R$")


def front_end() -> None:
    """The generator, the noisy link and the LNA, as in Fig. 3."""
    alt = (
        "From left to right: a generator V_G with its resistance R; the link, with a noise source "
        "in series with each port; an amplifier with the input resistance R_in, the gain g and a "
        "noise source at its output."
    )
    with new_board(-1.6, 21, alt) as board:
        board.across(parts.SourceSin, "$V_G$")
        board.text("generator", -0.7, 1)
        board.along(2, parts.Resistor, "$R$")
        board.along(1, _current, "$I_T$")
        board.along(0.3)
        board.port("$V_T$")
        _noise(board, 2.2, "$V_{N,T}$", "+ −")
        board.box(2.4, "the link")
        _noise(board, 2.2, "$V_{N,R}$")
        board.port("$V_R$")
        board.along(0.3)
        board.along(1.2, _back, "$I_R$")
        _amplifier(board)


def thevenin() -> None:
    """The same circuit, with all that is before the LNA as one source and one impedance."""
    alt = (
        "One source, A times V_G, in series with the antennas' noise and the impedance Z_out, "
        "drives the same amplifier."
    )
    with new_board(-2.2, 15.7, alt) as board:
        board.across(parts.SourceSin, "$AV_G$")
        board.text("generator and link", -0.7, 2.4)
        _noise(board, 2.4, "$V_{ant}$")
        board.along(2.8, parts.RBox, "$Z_{out}$")
        board.port("$V_R$")
        board.along(0.3)
        board.along(1.2, _back, "$I_R$")
        _amplifier(board)


def tuning() -> None:
    """The two networks that `tuned` can put at a port."""
    alt = (
        "Two networks before an antenna. Series: a reactance X with its loss resistance. "
        "L-section: the same, with a susceptance B across the port."
    )
    with new_board(-0.8, 19.4, alt) as board:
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
    alt = (
        "A T of three impedances between two ports: Z_T − Z_RT and Z_R − Z_RT in the arms, and "
        "Z_RT in the leg."
    )
    with new_board(-1, 10, alt) as board:
        board.port("$V_T$")
        board.along(4.5, parts.RBox, "$Z_T - Z_{RT}$")
        board.across(parts.RBox, "$Z_{RT}$")
        board.along(4.5, parts.RBox, "$Z_R - Z_{RT}$")
        board.port("$V_R$")


def _amplifier(board: Board) -> None:
    board.along(0.4)
    board.across(parts.Resistor, "$R_{in}$", "right")
    board.text("low-noise amplifier (LNA)", -0.7, 3.6)
    board.x += 4.2
    board.across(parts.SourceControlledV, "$gV_R$")
    _noise(board, 3.4, "$V_{N,LNA}$")
    board.port("$V_{out}$")


def _back() -> Any:
    return parts.Line(arrow="<-")


def _current() -> Any:
    return parts.Line(arrow="->")


def _noise(board: Board, length: float, name: str, signs: str = "− +") -> None:
    board.along(length, lambda: parts.Source(fill="#cccccc"), name)
    board.text(signs, TOP, -length / 2 - 0.1)  # a label sits 0.1 right of its place
