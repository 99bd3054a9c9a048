"""Headless Chromium, on a service under a sub-path. A console error, a refused request, or a request for anything
outside that sub-path fails the test."""

import fcntl
import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import CHROMIUM_FLAGS, chromium
from page import build
from tests.conftest import running_service
from tests.web.steps import ROOT

PATIENCE = 120_000
NO_GRAPHICS = ("--disable-gpu", "--disable-software-rasterizer")
"""The charts are SVG, and emulating a graphics card is costly."""


@pytest.fixture(scope="module")
def browser():
    with build.LOCK.open() as lock:  # two test processes that install at once would spoil each other's work
        fcntl.flock(lock, fcntl.LOCK_EX)
        build.install(tools=True)
        build.build()
    path = chromium()
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*CHROMIUM_FLAGS, *NO_GRAPHICS])


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    with running_service(data_dir=tmp_path_factory.mktemp("site"), root_path=ROOT) as service:
        yield service


@pytest.fixture
def complaints():
    found = []
    yield found
    assert found == []


@pytest.fixture
def answers():
    """The questions that the page has asked, and how the user answers them."""
    return SimpleNamespace(agree=True, questions=[])


@pytest.fixture
def page(browser, complaints, answers):
    def on_dialog(dialog):
        answers.questions.append(dialog.message)
        dialog.accept() if answers.agree else dialog.dismiss()

    def gate(route):
        if re.match(rf"file:|http://127\.0\.0\.1:\d+{ROOT}(/|$)", route.request.url):
            route.continue_()
        else:
            complaints.append(f"A request to {route.request.url}")
            route.abort()

    def on_response(response):
        if response.status >= 400:
            complaints.append(f"{response.status} for {response.request.method} {response.url}, on {page.url}")

    def on_console(message):
        if message.type == "error" and "the server responded with a status of" not in message.text:
            complaints.append(f"{message.text} ({message.location['url']}, on {page.url})")

    with browser.new_context(viewport={"width": 1360, "height": 900}, locale="en-GB") as context:
        context.set_default_timeout(PATIENCE)
        context.route("**/*", gate)
        page = context.new_page()
        page.on("console", on_console)
        page.on("response", on_response)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", on_dialog)
        yield page
