"""What nbval does not check: that outputs are stored, and that parameters do something."""

import pytest
from cases import pair

import nearfield as nf
from nearfield.batch import notebook
from nearfield.files.bundle import NOTEBOOKS, lessons
from nearfield.files.handover import UNSEEN, WIDGET, outputs
from nearfield.files.quantities import quantity
from nearfield.lesson import report

EVERY = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("solutions/*.ipynb")])


@pytest.mark.parametrize("path", EVERY, ids=lambda path: str(path.relative_to(NOTEBOOKS)))
def test_it_is_committed_as_run_from_the_top(path):
    content = notebook.read(path)
    code = [cell for cell in content.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in content.metadata
    for output in outputs(content):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        assert WIDGET not in output.get("data", {})
    for cell in code:
        if any(call in cell.source for call in ("show(fig)", "publish(fig", "Explorer(")):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)


def results(content, changes):
    """Each result that the notebook records, as it comes."""
    found, space = [], {}
    for cell in content.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code" and "explorer" not in tags:
            exec(cell.source, space)
            space |= changes if "parameters" in tags else {}
            space["record"] = lambda **values: found.extend(values.values())
            space["claims"] = lambda *_: None
            while found:
                yield found.pop(0)


@pytest.mark.parametrize("name", lessons())
def test_every_parameter_changes_a_result(name, monkeypatch, tmp_path):
    monkeypatch.setenv(UNSEEN, "1")
    content = notebook.read(lessons()[name])
    nf.write_touchstone(pair(1), [n * 1e9 for n in range(20, 31)], tmp_path / "other.s2p")
    others = {"file": str(tmp_path / "other.s2p"), "carrier": "2.3 GHz", "bandwidth": "90 MHz"}
    usual = list(results(content, {}))
    for key, parameter in notebook.parameters(content).items():
        if parameter.choices:
            other = next(choice for choice in parameter.choices if choice != parameter.default)
        elif parameter.default is None or key == "file":
            other = others[key]
        else:
            other = f"{quantity(parameter.default, parameter.unit) * 0.8} {parameter.unit}"
        changed = zip(results(content, {key: other}), usual, strict=True)
        assert any(new != pytest.approx(old, rel=1e-6) for new, old in changed), key


def test_a_result_must_be_one_value():
    with pytest.raises(ValueError, match="result rates must be one real number"):
        report.record(rates=[1, 2])


def test_a_failed_check_stops_the_notebook():
    with pytest.raises(AssertionError, match="the law: the error is nan"):
        report.confirm("the law", [0, float("nan")], 1e-3)
