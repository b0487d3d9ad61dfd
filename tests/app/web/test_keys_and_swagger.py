"""API keys in the page, and Swagger UI, in a real browser."""

from playwright.sync_api import expect

from tests.support.browsing import press, settled


def test_the_page_asks_for_a_key_and_swagger_can_authorize(visit, fleet):
    guarded = fleet.serve("--no-worker", api_keys="right")
    page = visit(guarded, refusals=[401])
    press(page, "Order for the example")
    for key, message in (("wrong", "Ask whoever"), ("right", "not accepted")):
        expect(page.locator("#key-dialog[open]")).to_contain_text(message)
        page.locator("#key").fill(key)
        press(page, "Use this key")
    settled(page)

    docs = visit(guarded, "/docs")
    docs.locator("button.authorize").first.click()
    docs.locator(".modal-ux input").fill("right")
    docs.locator(".modal-ux button.authorize").click()
    docs.locator(".modal-ux .btn-done").click()
    try_it_out(docs, "solve_problem", '"optimal"')


def try_it_out(page, operation, words):
    block = page.locator(f".opblock[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text(words)


def test_try_it_out_works_unedited(visit, server):
    page = visit(server, "/docs")
    try_it_out(page, "solve_problem", '"optimal"')
    try_it_out(page, "evaluate_plan", "54.509")
    try_it_out(page, "submit_batch", '"batch"')
    try_it_out(page, "get_example", '"bananas"')
