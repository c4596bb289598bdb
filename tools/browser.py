"""Headless Chromium and local servers, for `make test-browser` and `make bench`."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import Page, Request, sync_playwright


def chromium() -> str | None:
    """The browser on PATH, if there is one."""
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@contextmanager
def page() -> Iterator[Page]:
    """A page in a browser that can reach this computer only."""
    if not (path := chromium()):
        raise RuntimeError("Chromium is not on PATH; on Debian, install the package 'chromium'")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=[offline, "--no-proxy-server"]
        )
        opened = browser.new_page(viewport={"width": 1280, "height": 900})
        opened.set_default_timeout(120_000)
        yield opened
        browser.close()


@contextmanager
def server(*arguments: str) -> Iterator[str]:
    """Run `python -m ARGUMENTS --port N`, apart from the user's Jupyter settings. Gives its URL."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as home, open(Path(home, "log"), "w+") as log:
        own = {f"JUPYTER_{name}_DIR": str(Path(home, name)) for name in ("CONFIG", "DATA")}
        own["PATH"] = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
        command = [sys.executable, "-m", *arguments, "--port", str(port)]
        process = subprocess.Popen(command, env=os.environ | own, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 120
            while not _listens(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{arguments} did not start: {Path(log.name).read_text()}")
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait(60)


def app() -> AbstractContextManager[str]:
    """Run `nearfield app`. Gives its URL."""
    return server("nearfield", "app", "--no-browser")


def visit(opened: Page, url: str) -> set[str]:
    """Go to a page of the site and wait for its formulas. Returns all that it asked for."""
    asked: set[str] = set()

    def note(request: Request) -> None:
        asked.add(request.url)

    opened.on("request", note)
    opened.goto(url)
    opened.evaluate(
        "window.MathJax?.startup?.promise.then(() => document.fonts.ready).then(() => 0)"
    )
    opened.remove_listener("request", note)
    return {address for address in asked if not address.startswith("data:")}


def weight(addresses: set[str]) -> int:
    """The size in bytes of the files at these file: addresses."""
    return sum(Path(url2pathname(urlsplit(each).path)).stat().st_size for each in addresses)


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
