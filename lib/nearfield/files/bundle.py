"""Where the notebooks and their data are: inside an installed package, or in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]
NOTEBOOKS, DATA = ROOT / "notebooks", ROOT / "data"


def lessons() -> dict[str, Path]:
    """The project's notebooks by name, in order."""
    return {path.stem: path for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))}


def data_file(name: str) -> Path:
    """The file at the path `name`, or else the one of that name among the project's data."""
    places = (folder / name for folder in (Path(), Path("data"), DATA))
    return next((path for path in places if path.is_file()), Path(name))
