"""`nearfield site`: the executed notebooks as static pages that need no script and no network."""

import html
import re
from pathlib import Path
from typing import Any

from nbconvert import HTMLExporter
from pygments.formatters import HtmlFormatter
from ziamath.zmath import Latex

from ..batch import notebook
from ..files.bundle import lessons
from ..files.text import make_folder, write_whole

_MATH = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<style>{style}</style></head>
<body><nav><a href="index.html">nearfield</a></nav><main>{body}</main></body></html>
"""
_INDEX = """<h1>nearfield</h1>
<p>How many bits a second can two antennas of a given size exchange? These lessons follow
“Achievable Rate of Near-Field Communications Based on Physically Consistent Models” by Akrout,
Shyianov, Bellili, Mezghani and Heath (arXiv:2111.08928), in an independent implementation.</p>
<p>The explorers show their first picture here. To move their sliders, run the notebooks.</p>
<ul>{items}</ul>
"""


def build_site(out: Path) -> list[str]:
    """Write a page for each notebook and an index, and return their names."""
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    exporter.log.setLevel("ERROR")  # it warns of every plot that has no alternative text
    pages, items = {}, []
    for name, path in lessons().items():
        lesson = notebook.read(path)
        title = html.escape(notebook.title(lesson))
        pages[f"{name}.html"] = title, _body(lesson, exporter)
        items.append(f'<li><a href="{name}.html">{title}</a></li>')
    pages["index.html"] = "nearfield", _INDEX.format(items="".join(items))
    style = Path(__file__).with_name("site.css").read_text()
    style += HtmlFormatter().get_style_defs(".highlight")
    make_folder(out)
    for name, (title, body) in pages.items():
        write_whole(out / name, _PAGE.format(title=title, style=style, body=body))
    return list(pages)


def _body(lesson: Any, exporter: HTMLExporter) -> str:
    """The notebook as HTML. Its formulas are kept from Markdown, and come back as drawings."""
    formulas: list[str] = []

    def lift(match: re.Match[str]) -> str:
        formulas.append(_drawn(match[1] or match[2], inline=not match[1]))
        return f"FORMULA{len(formulas) - 1}X"

    for cell in lesson.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(
                r"(\]\(\d\d_\w+)\.ipynb\)", r"\1.html)", _MATH.sub(lift, cell.source)
            )
    body, _ = exporter.from_notebook_node(lesson)
    return re.sub(r"FORMULA(\d+)X", lambda match: formulas[int(match[1])], body)


def _drawn(latex: str, inline: bool) -> str:
    formula = Latex(" ".join(latex.split()), size=18, inline=inline)
    label = f'role="img" aria-label="{html.escape(latex)}"'
    if not inline:
        return f'<span class="formula" {label}>{formula.svg()}</span>'
    svg = formula.svgxml()
    _, top, _, height = map(float, svg.attrib["viewBox"].split())
    drop = f"vertical-align: {-(top + height):.1f}px"
    drawing = formula.svg().replace("<svg ", f'<svg style="{drop}" ', 1)
    return f"<span {label}>{drawing}</span>"
