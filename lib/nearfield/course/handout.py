"""`nearfield notebooks`: a copy of the notebooks and their data to work in."""

from pathlib import Path

from ..files.bundle import DATA, NOTEBOOKS
from ..files.text import make_folder, write_whole


def hand_out(folder: Path, solutions: bool = False) -> tuple[list[Path], list[Path]]:
    """Copy what `folder` lacks. Return the files written, and those that were there already."""
    patterns = ["*.ipynb", "solutions/*.ipynb"] if solutions else ["*.ipynb"]
    notebooks = (path for pattern in patterns for path in NOTEBOOKS.glob(pattern))
    copies = {folder / path.relative_to(NOTEBOOKS): path for path in notebooks}
    for path in DATA.rglob("*"):
        if path.is_file() and not path.parent.name.startswith((".", "__")):
            copies[folder / "data" / path.relative_to(DATA)] = path
    kept = sorted(target for target in copies if target.exists() or target.is_symlink())
    written = sorted(set(copies) - set(kept))
    for target in written:
        make_folder(target.parent)
    for target in written:
        write_whole(target, copies[target].read_bytes())
    return written, kept
