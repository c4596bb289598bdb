"""`make test-browser`: the explorers in real Chromium, in the app and in JupyterLab."""

import io
import shutil
import time

import pytest
from cases import BAND, pair
from PIL import Image
from playwright.sync_api import expect
from tools import browser

import nearfield as nf
from nearfield.course import app
from nearfield.files.bundle import lessons
from nearfield.lesson.explorer import OVERLAP

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)
BYTES = "async img => [...new Uint8Array(await (await fetch(img.src)).arrayBuffer())]"


@pytest.fixture(scope="module")
def page():
    with browser.page() as opened:
        yield opened


@pytest.fixture(scope="module")
def boxes(page):
    with browser.server("nearfield", "app", "--no-browser") as url:
        page.goto(url)
        found = page.locator(".nearfield-explorer")
        expect(found).to_have_count(len(app.with_explorers()))
        yield dict(zip(app.with_explorers(), found.all(), strict=True))


def assert_shows(box, twin):
    """The page shows the read-out and the very pixels that the same explorer gives here."""
    bundle = twin._repr_mimebundle_()
    expect(box.locator(".nearfield-readout")).to_have_text(bundle["text/plain"])
    wanted, deadline = Image.open(io.BytesIO(bundle["image/png"])).tobytes(), time.monotonic() + 30
    while Image.open(io.BytesIO(bytes(box.locator("img").evaluate(BYTES)))).tobytes() != wanted:
        assert time.monotonic() < deadline, "the picture is not the one for these values"


def move_every_control(box, name):
    twin = app.explorer(name)
    assert_shows(box, twin)
    controls = box.locator(".widget-slider, .widget-dropdown").all()
    for control, widget in zip(controls, twin._controls.values(), strict=True):
        before = bytes(twin._picture.value)
        if control.locator("select").count():
            control.locator("select").select_option(index=1)
        else:
            control.locator(".noUi-handle").press("ArrowRight")
        if hasattr(widget, "index"):
            widget.index += 1
        else:
            widget.value += widget.step
        assert bytes(twin._picture.value) != before
        assert_shows(box, twin)
    box.get_by_role("button", name="Reset").click()
    assert_shows(box, app.explorer(name))


@pytest.mark.parametrize("name", app.with_explorers())
def test_every_control_in_the_app(boxes, name):
    move_every_control(boxes[name], name)


def test_the_app_shows_no_code(boxes, page):
    assert "import" not in page.locator("body").inner_text()


def test_keys_overlap_and_the_librarys_value(boxes):
    box = boxes["04_uniform_rate"]
    distance, readout = box.locator(".widget-slider").nth(1), box.locator(".nearfield-readout")
    distance.locator(".noUi-handle").press("Home")
    expect(readout).to_have_text(OVERLAP)
    distance.locator(".noUi-handle").press("End")
    rate = nf.uniform_rate(pair(3, "colinear"), BAND, 10e-3, nf.FrontEnd(noise_model="printed"))
    expect(readout).to_contain_text(f"{rate / 1e9:.4g} Gbit/s")
    box.get_by_role("button", name="Reset").click()


def test_a_fast_drag_leaves_no_queue_of_frames(boxes):
    box = boxes["05_optimal_rate"]
    box.evaluate(
        """async box => {
            const handle = box.querySelector(".noUi-handle"), img = box.querySelector("img");
            const {x, y} = handle.getBoundingClientRect();
            const send = (type, dx) => handle.dispatchEvent(new MouseEvent(type,
                {bubbles: true, clientX: x + dx, clientY: y, buttons: +(type != "mouseup")}));
            send("mousedown", 0);
            for (let dx = 0; dx > -170; dx -= 2) {
                send("mousemove", dx);
                await new Promise(next => setTimeout(next));
            }
            send("mouseup", -170);
            img.late = 0;
            new MutationObserver(() => img.late++).observe(img, {attributeFilter: ["src"]});
        }"""
    )
    twin = app.explorer("05_optimal_rate")
    twin.set(milliwatts=1e-3)
    assert_shows(box, twin)
    assert box.locator("img").evaluate("img => img.late") <= 2  # the one under way, and the last


def test_a_notebook_in_jupyterlab(page, tmp_path):
    name = "02_mutual_impedance"
    shutil.copy(lessons()[name], tmp_path)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--IdentityProvider.token=test"]
    options += ["--expose-app-in-browser", "--LabApp.news_url=None", f"--notebook-dir={tmp_path}"]
    with browser.server("jupyterlab", *options) as url:
        lab = page.context.browser.new_page(viewport={"width": 1280, "height": 9000})
        lab.goto(f"{url}/lab/tree/{name}.ipynb?token=test")
        cell = lab.locator(".jp-CodeCell", has_text="explorer = Explorer")
        expect(cell.locator(".jp-RenderedImage img")).to_be_visible()  # before anything has run
        expect(lab.get_by_text("| Idle")).to_be_visible()
        lab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        move_every_control(lab.locator(".nearfield-explorer"), name)
        lab.close()
