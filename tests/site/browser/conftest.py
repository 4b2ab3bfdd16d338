"""Chromium, on the site that `make site` built."""

import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

from replication import ROOT

expect.set_options(timeout=30_000)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def site():
    if "CHROMIUM" not in os.environ or not (ROOT / "build" / "site").is_dir():
        pytest.exit("Run these tests with make test-site.", 1)
    return ROOT / "build" / "site"


@pytest.fixture(scope="session")
def served(site):
    """Serve the site under a folder's name, as GitHub Pages does."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parent)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser(site):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=os.environ["CHROMIUM"])


@pytest.fixture
def page(browser, served):
    """A tab that fails its test on any error, or on any request outside the site."""
    faults = []

    def is_outside(url):
        return not url.startswith((served, "file:", "data:"))

    def refuse(route):
        faults.append(f"asked for {route.request.url}")
        route.abort()

    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.route(is_outside, refuse)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    yield page
    page.close()
    assert faults == []
