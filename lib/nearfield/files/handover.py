"""How a running notebook and the program that runs it tell each other things."""

import json
from typing import Any

FIGURES = "NEARFIELD_FIGURES"  # environment variable: the folder for the paper's figures
UNSEEN = "NEARFIELD_UNSEEN"  # environment variable: the notebook is not kept, so it shows nothing
KEY = "nearfield"  # in an output's metadata
WIDGET = "application/vnd.jupyter.widget-view+json"


def outputs(notebook: Any) -> list[Any]:
    """Every output of an executed notebook, in order."""
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def carrying(kind: str, content: Any) -> dict[str, Any]:
    """Metadata for an output. The content goes as text, because notebooks sort their keys."""
    return {KEY: {kind: json.dumps(content)}}


def handed_over(notebook: Any, kind: str) -> list[Any]:
    """The "results" or the "claims" that an executed notebook's outputs carry."""
    carried = (output.get("metadata", {}).get(KEY, {}) for output in outputs(notebook))
    return [json.loads(each[kind]) for each in carried if kind in each]
