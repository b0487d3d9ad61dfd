import re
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
def width():
    """A tablet's. `at_both_widths` gives a phone's and a desk's."""
    return 820


@pytest.fixture
def visit(browser, width):
    """Opens a page. It may log no error but those named, and ask no other origin."""
    devices, complaints = {}, []

    def open_page(server, path="/", refusals=(), device="first", day=None):
        def on_console(message):
            expected = any(str(cause) in message.text for cause in refusals)
            if message.type == "error" and not expected:
                complaints.append(message.text)

        def on_elsewhere(route):
            complaints.append(route.request.url)
            route.abort()

        if device not in devices:
            viewport = {"width": width, "height": 844}
            devices[device] = browser.new_context(locale="en-GB", viewport=viewport)
        page = devices[device].new_page()
        page.on("console", on_console)
        page.on("pageerror", complaints.append)
        page.route(re.compile(f"^(?!{re.escape(server.url)}/)"), on_elsewhere)
        if day:
            page.clock.set_fixed_time(f"{day}T07:00:00")
        page.goto(server.url + path)
        return page

    yield open_page
    for context in devices.values():
        context.close()
    assert complaints == []
