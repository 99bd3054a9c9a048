"""Headless Chromium, on a service of its own. Any console error, or request to another host, fails the test."""

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import CHROMIUM_FLAGS, chromium
from tests.conftest import running_service

PATIENCE = 120_000
NO_GRAPHICS = ("--disable-gpu", "--disable-software-rasterizer")
"""The charts are SVG, and emulating a graphics card is costly."""


@pytest.fixture(scope="module")
def browser():
    path = chromium()
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*CHROMIUM_FLAGS, *NO_GRAPHICS])


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    with running_service(data_dir=tmp_path_factory.mktemp("site")) as service:
        yield service


@pytest.fixture
def complaints():
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(browser, complaints):
    def gate(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            complaints.append(f"A request to {route.request.url}")
            route.abort()

    def on_console(message):
        if message.type == "error":
            complaints.append(f"{message.text} ({message.location['url']}, on {page.url})")

    with browser.new_context(viewport={"width": 1360, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        context.route("**/*", gate)
        page = context.new_page()
        page.on("console", on_console)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: dialog.accept())
        yield page
