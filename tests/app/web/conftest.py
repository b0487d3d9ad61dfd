import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a page. It may log no error but the refusals named, and ask no other origin."""
    context = browser.new_context(locale="en-GB", viewport={"width": 820, "height": 1100})
    complaints = []

    def open_page(server, path="/", refusals=()):
        def on_console(message):
            expected = any(f"status of {status}" in message.text for status in refusals)
            if message.type == "error" and not expected:
                complaints.append(message.text)

        def on_request(route):
            if route.request.url.startswith(f"{server.url}/"):
                route.continue_()
            else:
                complaints.append(route.request.url)
                route.abort()

        page = context.new_page()
        page.on("console", on_console)
        page.on("pageerror", complaints.append)
        page.route("**/*", on_request)
        page.goto(server.url + path)
        return page

    yield open_page
    context.close()
    assert complaints == []
