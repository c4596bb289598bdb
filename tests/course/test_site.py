"""The static site."""

import re

from nearfield.batch import notebook
from nearfield.cli import main
from nearfield.files.bundle import lessons
from nearfield.files.handover import outputs


def test_every_page_stands_alone_with_its_pictures_and_formulas(tmp_path):
    assert main(["site", "--out", str(tmp_path)]) == 0
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    for name, path in lessons().items():
        page = (tmp_path / f"{name}.html").read_text(encoding="utf-8")
        pictures = [o for o in outputs(notebook.read(path)) if "image/png" in o.get("data", {})]
        assert f'href="{name}.html"' in index
        assert page.count("data:image/png") == len(pictures)
        assert "<svg" in page
        assert not re.search(r"<script|\$|FORMULA", page)
        assert all((tmp_path / link).exists() for link in re.findall(r'<a href="(.*?)"', page))
