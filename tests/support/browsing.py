"""What a person does in the page."""

import pytest
from playwright.sync_api import expect

at_both_widths = pytest.mark.parametrize("width", [390, 1360])


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go(page, view):
    """To a view, or to a step of the order."""
    link = page.locator(f"#step-{view}" if view in ("count", "check", "send") else f"#to-{view}")
    link.click()
    expect(link).not_to_have_attribute("aria-current", "false")


def tab_to(page, name):
    """Presses Tab until the control with that label or text has the focus."""
    focused = "(e => e.ariaLabel ?? e.textContent)(document.activeElement).trim()"
    page.wait_for_selector("header [aria-current=page]")
    page.evaluate("new Promise(requestAnimationFrame)")
    for _ in range(120):
        page.keyboard.press("Tab")
        if page.evaluate(focused).startswith(name):
            return
    raise AssertionError(f"Tab does not reach {name!r}")


def choose(page, field, content, name):
    content = content.encode() if isinstance(content, str) else content
    page.wait_for_selector("header [aria-current=page]")
    page.set_input_files(field, {"name": name, "mimeType": "text/plain", "buffer": content})


def upload(page, table, content, name=None):
    """A file that is read without a question."""
    name = name or f"{table}.csv"
    choose(page, f"#{table}-file", content, name)
    expect(page.locator("#news")).to_contain_text(f"Read {name}")


def template(server, table):
    return server.http.get("/import/template", params={"table": table, "example": True}).content


def count_of(page, name):
    return page.locator("#count-list").get_by_label(f"Count of {name}", exact=True)


def settled(page):
    """Waits until the order has caught up with the counts."""
    page.evaluate("new Promise(requestAnimationFrame)")
    expect(page.locator("#order-status")).to_have_text("Up to date")


def points_in(page, chart):
    return page.evaluate(
        "id => Chart.getChart(id)?.data.datasets.map(each => each.data.length)", chart
    )
