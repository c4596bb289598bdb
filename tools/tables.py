"""The computed parts of the docs. Each stands between <!-- name --> and <!-- /name -->."""

import re
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from nearfield import FrontEnd
from nearfield.paper import audit, readings
from nearfield.paper.verdicts import RULE, markdown, number, table

ROOT = Path(__file__).resolve().parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs" / "reproduction.md")
FRONT_ENDS = {
    "gain 1": FrontEnd(lna_gain=1),
    "gain 10": FrontEnd(),
    "gain 100": FrontEnd(lna_gain=100),
    "R_in/R 0.2": FrontEnd(lna_resistance=10),
    "R_in/R 5": FrontEnd(lna_resistance=250),
    "R_in/R 20": FrontEnd(lna_resistance=1000),
}


def sensitivity(usual: list[dict[str, Any]]) -> str:
    """Each claim's number for each front end, and its verdict where that is not the usual one."""

    def cell(row: dict[str, Any], verdict: str) -> str:
        changed = "" if row["verdict"] == verdict else f", **{row['verdict']}**"
        return number(row["printed"], row["unit"]) + changed

    audits = [audit(front_end=front) for front in FRONT_ENDS.values()]
    rows = [
        [f"`{first['id']}`", first["verdict"], *(cell(row, first["verdict"]) for row in runs)]
        for first, *runs in zip(usual, *audits, strict=True)
    ]
    steady = sum("**" not in "".join(row) for row in rows)
    summary = f"{steady} of the {len(rows)} verdicts hold in every column; changes are in bold."
    return summary + "\n\n" + markdown(["Claim", "Verdict", *FRONT_ENDS], rows)


@cache
def parts() -> dict[str, str]:
    rows = audit()
    count = Counter(row["verdict"] for row in rows)
    ratios = ([name, number(b), number(c)] for name, b, c in readings.best_ratios())
    gains = ([name, number(a, "%"), number(b, "%")] for name, a, b in readings.filling_gains())
    return {
        "count": f"Of {len(rows)} claims, **{count['reproduced']} are reproduced, "
        f"{count['qualified']} are qualified and {count['differs']} differ**.",
        "rule": RULE,
        "claims": table(rows),
        "ratios": markdown(["Reading", "Fig. 12b (paper: 5)", "Fig. 12c (paper: 60)"], ratios),
        "gains": markdown(["Reading", "0.15λ (paper: up to 50 %)", "1000λ (over 200 %)"], gains),
        "sensitivity": sensitivity(rows),
    }


def current(page: Path) -> str:
    """The page with its computed parts up to date."""
    return re.sub(
        r"<!-- (\w+) -->.*?<!-- /\1 -->",
        lambda found: f"<!-- {found[1]} -->\n{parts()[found[1]]}\n<!-- /{found[1]} -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
