"""The page in real Chromium. Every test also fails on a script error, or a request to another host."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import PATIENCE_S

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE_MS = PATIENCE_S * 1000 / 5


@pytest.fixture(scope="session", autouse=True)
def chromium():
    named = os.environ.get("CCTTP_TEST_BROWSER")
    found = named or next(filter(None, map(shutil.which, NAMES)), None)
    if not found:
        pytest.skip("the browser tests need Chromium on PATH, or its path in CCTTP_TEST_BROWSER")
    return found


# Not for the session: while Playwright runs, this thread cannot start another event loop.
@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS, timeout=PATIENCE_MS)


@pytest.fixture
def visit(browser):
    """Opens an address of a service in a new profile."""
    faults, contexts = [], []

    def visit(client, path="", **options):
        home = str(client.base_url).rstrip("/") + "/"
        contexts.append(browser.new_context(base_url=home, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        own = (home, "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(home + path)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def solved(api):
    """The path of a job that has ended."""
    path = api.submit(scenarios={"kind": "shifted", "set": "B"}, algorithm={"name": "s5"})
    assert api.ended(path)["status"] == "succeeded"
    return path
