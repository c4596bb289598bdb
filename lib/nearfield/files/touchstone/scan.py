"""Split a Touchstone file into settings and whole rows, or name the line that is wrong.

scikit-rf assumes a well-formed file. It takes a row out of order for the start of the noise
block, and drops the rest; so it is only given what has passed through here.
"""

import math
import re
from dataclasses import dataclass, field

from ...links.link import check_ports

_UNITS = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_KEYWORDS = (
    *("version", "number of ports", "two-port data order", "number of frequencies"),
    *("number of noise frequencies", "reference", "matrix format", "network data"),
)
Line = tuple[int, list[float]]  # its number in the file, and the values on it


@dataclass
class Scanned:
    """What a file says. Without an option line it would be GHz, S, MA and 50 Ω."""

    ports: int = 0
    unit: float = 1e9
    parameter: str = "s"
    form: str = "ma"
    resistance: list[complex] = field(default_factory=list)
    keywords: dict[str, str] = field(default_factory=dict)
    port_impedances: list[list[float]] = field(default_factory=list)  # a field solver's comments
    waves: str = ""  # the definition of S at a complex reference, if the file names one
    rows: list[list[float]] = field(default_factory=list)
    noise: list[tuple[int, str]] = field(default_factory=list)  # line numbers and their text
    notes: list[str] = field(default_factory=list)


def scan(text: str, ports_in_name: int | None) -> Scanned:
    """Read the text of a file whose name gives `ports_in_name` ports, or none."""
    data, lines = Scanned(), list[Line]()
    section, options, in_impedance = "", False, False
    for at, line in enumerate(text.replace("−", "-").split("\n"), start=1):
        content, _, comment = (part.strip() for part in line.lower().partition("!"))
        in_impedance = _comment(data, comment, in_impedance and not content)
        if content.startswith("["):
            name, _, value = content[1:].partition("]")
            name = " ".join(name.split())
            if section != "begin information" or name == "end information":
                section = _keyword(data, name, value.strip(), at)
        elif not content or section == "begin information":
            continue
        elif section == "noise data":
            data.noise.append((at, content))
        elif content.startswith("#"):
            if not options:  # by the specification, only the first one counts
                _options(data, content[1:], at)
            options = True
        elif section == "end":
            raise ValueError(f"line {at} holds data after [End]")
        elif not options:
            raise ValueError(f"line {at} comes before any option line ('# GHz S MA R 50')")
        elif section == "reference" and len(data.keywords[section].split()) < data.ports:
            data.keywords[section] += " " + content
        else:
            lines.append((at, numbers(content, f"line {at}")))
    if not lines:
        raise ValueError("the file holds no data rows: it is empty or cut off")
    data.ports = data.ports or ports_in_name or {3: 1, 9: 2}.get(len(lines[0][1]), 0)
    if not data.ports:
        raise ValueError("the number of ports is not stated; name the file .sNp, for N ports")
    check_ports(data.ports)
    _rows(data, lines)
    return data


def numbers(text: str, where: str) -> list[float]:
    """The finite numbers in `text`, which may have decimal commas.

    >>> numbers("1,5  -2,5E-3", "here"), numbers("1.5, 2.5", "here")
    ([1.5, -0.0025], [1.5, 2.5])
    """
    values = []
    commas_divide = "." in text and re.search(r",\s|\..*,.*\.", text) and not _GROUPED.search(text)
    for word in text.replace(",", " " if commas_divide else ".").split():
        try:
            values.append(math.nan if "_" in word else float(word))
        except ValueError:
            values.append(math.nan)
        if values[-1] == -math.inf:  # how zero is written in dB
            values[-1] = -1e300
        if not math.isfinite(values[-1]):
            raise ValueError(f"{where} has {word[:30]!r} where a finite number should be")
    return values


_GROUPED = re.compile(r"(^|\s)[-+]?\d+,\d")  # a comma inside a number, not after one


def _comment(data: Scanned, comment: str, in_impedance: bool) -> bool:
    """Take what a comment says about the ports. Return whether the next may continue it."""
    if match := re.search(r"s-parameter uses the (power|pseudo|traveling) definition", comment):
        data.waves = match[1]
    starts = re.match(r"port impedance", comment)
    if not (starts or in_impedance):
        return False
    try:
        values = numbers(comment[starts.end() :] if starts else comment, "")
    except ValueError:
        return False
    if starts and values:
        data.port_impedances.append([])
    if values:
        data.port_impedances[-1] += values
    return bool(values)


def _keyword(data: Scanned, name: str, value: str, at: int) -> str:
    if name == "mixed-mode order":
        raise ValueError("mixed-mode parameters are not read; export single-ended ports")
    if name not in (*_KEYWORDS, "noise data", "begin information", "end information", "end"):
        raise ValueError(f"line {at} has the unknown keyword [{name[:40]}]")
    if name.startswith("number of") and not value.isdecimal():
        raise ValueError(f"line {at}: [{name}] must be a whole number, got {value[:30]!r}")
    if name == "number of ports":
        data.ports = int(value)
    data.keywords[name] = value
    return name


def _options(data: Scanned, line: str, at: int) -> None:
    after_r = False
    for word in line.split():
        if word in _UNITS:
            data.unit = _UNITS[word]
        elif word in ("s", "z", "y", "h", "g"):
            data.parameter = word
        elif word in ("ri", "ma", "db"):
            data.form = word
        elif word == "r":
            after_r = True
        else:
            try:
                data.resistance.append(complex(word.replace(",", ".") if after_r else ""))
            except ValueError:
                raise ValueError(f"line {at} has the unknown option {word[:30]!r}") from None


def _rows(data: Scanned, lines: list[Line]) -> None:
    """Join the lines into one row for each frequency."""
    n, full = data.ports, data.keywords.get("matrix format", "full") == "full"
    length = 1 + (2 * n * n if full else n * (n + 1))
    if n == 2 and "version" not in data.keywords:
        lines = _without_noise(data, lines)
    row: list[float] = []
    began = 0
    for at, values in lines:
        began, row = began if row else at, row + values
        if len(row) > length:
            break
        if len(row) == length:
            data.rows.append(row)
            row = []
    if row:
        raise ValueError(
            f"the row at line {began} does not have the {length} numbers that {n} ports need: "
            "the file is cut off or damaged, or has another number of ports"
        )
    if (stated := int(data.keywords.get("number of frequencies", 0))) not in (0, len(data.rows)):
        raise ValueError(
            f"the file states {stated} frequencies but has {len(data.rows)}: it may be cut off"
        )


def _without_noise(data: Scanned, lines: list[Line]) -> list[Line]:
    """In version 1, noise rows have five numbers and start again at a frequency already passed."""
    end = len(lines)
    while end and len(lines[end - 1][1]) == 5:
        end -= 1
    whole = [values[0] for _, values in lines[:end] if len(values) % 2]
    if end == len(lines) or not whole or lines[end][1][0] > max(whole):
        return lines
    data.noise = [(at, " ".join(map(repr, values))) for at, values in lines[end:]]
    data.notes.append(
        f"the noise parameters from line {lines[end][0]} on are not used: a passive link's noise "
        "follows from its impedance"
    )
    return lines[:end]
