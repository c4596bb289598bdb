"""`nearfield figures`, run from a built wheel in a folder whose name is awkward."""

import csv
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from PIL import Image
from pytest import approx

from nearfield.paper.claims import CLAIMS

ROOT = Path(__file__).parents[2]
FIGURES = [f"fig{number:02}" for number in range(8, 14)]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel") / "a {folder} with spaces"
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


def nearfield(folder, *arguments):
    command, environment = (
        [sys.executable, "-m", "nearfield", *arguments],
        {"PYTHONPATH": str(folder)},
    )
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def made(installed):
    run = nearfield(installed, "figures", "--out", "the figures")
    assert run.returncode == 0, run.stderr
    return installed / "the figures"


def table(path):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with path.open(encoding="utf-8", newline="") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def test_every_file_is_made(made):
    names = {f"{name}.{kind}" for name in FIGURES for kind in ("csv", "pdf", "png")}
    assert {path.name for path in made.iterdir()} == names | {"claims.csv"}
    for name in FIGURES:
        assert (made / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        with Image.open(made / f"{name}.png") as picture:
            assert picture.width >= 1500


@pytest.mark.parametrize("name", FIGURES)
def test_the_plotted_data_is_as_stored(made, name):
    stored = table(ROOT / "tests" / "figure_data" / f"{name}.csv")
    for new, old in zip(table(made / f"{name}.csv"), stored, strict=True):
        assert new == {k: v if isinstance(v, str) else approx(v, rel=1e-5) for k, v in old.items()}


def test_the_notebooks_show_every_claim(made):
    rows = table(made / "claims.csv")
    assert list(rows[0])[:2] == ["id", "claim"]
    assert [row["id"] for row in rows] == list(CLAIMS)
    assert all(isinstance(row[key], float) for row in rows for key in ("printed", "kirchhoff"))


def test_a_failing_cell_stops_it_with_the_notebooks_name(installed, tmp_path):
    copy = shutil.copytree(installed / "nearfield", tmp_path / "nearfield")
    broken = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1 / 0")])
    nbformat.write(broken, copy / "bundled" / "notebooks" / "05_optimal_rate.ipynb")
    run = nearfield(tmp_path, "figures")
    assert run.returncode == 1
    assert "05_optimal_rate.ipynb failed: ZeroDivisionError" in run.stderr
    assert "Traceback" not in run.stderr
    assert not list((tmp_path / "figures").iterdir())


def test_notebooks_are_handed_out_without_overwriting(installed, tmp_path):
    (mine := tmp_path / "03_snr.ipynb").write_text("my work")
    assert "kept" in nearfield(installed, "notebooks", tmp_path).stdout
    assert len(list(tmp_path.rglob("*.ipynb"))) == 8
    assert (tmp_path / "data" / "dipoles.s2p").is_file()
    nearfield(installed, "notebooks", tmp_path, "--solutions")
    assert len(list(tmp_path.glob("solutions/*.ipynb"))) == 7
    assert mine.read_text() == "my work"
