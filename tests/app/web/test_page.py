"""The planner's page and Swagger UI, in a real browser at a tablet's width."""

import json
import zipfile

from playwright.sync_api import expect

from app.examples import example_problem
from benchmarks.instances import paper_like
from solver import Problem, solve
from tests.support.problems import item

EXAMPLE = example_problem("produce-department")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def upload(page, name, content, field="#items-file"):
    page.set_input_files(field, {"name": name, "mimeType": "text/plain", "buffer": content})
    expect(page.locator("#problem")).to_be_visible()


def expect_profit(page, problem):
    profit = solve(Problem(**problem)).profit
    expect(page.locator("#headline dd").first).to_have_text(f"{profit:,.2f}")
    return profit


def points_in(page, chart):
    return page.evaluate(
        "id => Chart.getChart(id)?.data.datasets.map(each => each.data.length)", chart
    )


def template(server, table):
    return server.http.get("/import/template", params={"table": table, "example": True}).content


def test_the_keyboard_alone_gets_from_the_example_to_a_plan(visit, server):
    page = visit(server)
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect_profit(page, EXAMPLE)
    expect(page.locator("#result-title")).to_be_focused()
    expect(page.locator("#headline")).to_contain_text("Proven optimal")
    expect(page.locator("#planogram")).to_contain_text("Strawberries")
    expect(page.locator("#width-story")).to_contain_text("A tenth more")
    assert points_in(page, "facings-chart")[0] == 6
    assert points_in(page, "width-chart")[0] == 21
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("#planogram").evaluate("box => box.scrollWidth <= box.clientWidth")
    assert "default-src 'none'" in server.http.get("/").headers["content-security-policy"]


def test_a_bad_cell_is_corrected_and_the_workbook_downloaded(visit, server):
    page = visit(server, refusals=[422])
    upload(page, "items.csv", template(server, "items").replace(b"2.79", b"2.7x", 1))
    cell = page.get_by_label("Price, row 4", exact=True)
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(cell).to_have_value("2.7x")
    cell.fill("2,79")
    page.get_by_label("Remove row 4", exact=True).focus()
    expect(page.get_by_label("Name, row 4", exact=True)).to_be_in_viewport(ratio=0.99)
    press(page, "Find the best plan")
    width = page.get_by_label("Shelf width", exact=True)
    expect(width).to_have_attribute("aria-invalid", "true")
    width.fill("9")
    width.press("Enter")
    expect_profit(page, EXAMPLE | {"shelf_cost": 0, "change_cost": 0})
    with page.expect_download() as download:
        press(page, "Download for Excel")
    with zipfile.ZipFile(download.value.path()) as workbook:
        assert any(b"Navel oranges" in workbook.read(name) for name in workbook.namelist())


def test_a_history_gives_the_plan_that_the_api_gives(visit, server):
    files = {table: template(server, table) for table in ("items", "history")}
    page = visit(server)
    upload(page, "items.csv", files["items"])
    upload(page, "sales.csv", files["history"], "#history-file")
    page.get_by_label("Shelf width", exact=True).fill("9")
    press(page, "Find the best plan")
    expect_profit(page, server.http.post("/import?shelf_width=9", files=files).json()["problem"])


def test_a_pin_shows_its_cost_and_can_be_lifted(visit, server):
    page = visit(server)
    press(page, "Plan the example")
    free = expect_profit(page, EXAMPLE)
    press(page, "Strawberries (400 g)")
    page.get_by_label("Keep it at").fill("1")
    press(page, "Pin and plan again")
    pin = {"min_facings": 1, "max_facings": 1}
    items = [each | pin if each["id"] == "strawberries" else each for each in EXAMPLE["items"]]
    pinned = expect_profit(page, EXAMPLE | {"items": items})
    expect(page.locator("#pins")).to_contain_text(f"Your pin costs {free - pinned:.2f} a day")
    press(page, "Unpin Strawberries (400 g)")
    expect_profit(page, EXAMPLE)


def test_a_job_is_watched_and_cancelled(visit, server):
    page = visit(server)
    press(page, "Plan the example")
    for method in ("GRASP", "Tabu and annealing"):
        page.get_by_label(method, exact=True).uncheck()
    page.get_by_label("Moves in each search").fill("1000000000000")
    press(page, "Run them")
    greedy, annealing = (page.locator("#race-table tbody tr").nth(row) for row in (0, 1))
    expect(greedy).to_contain_text("Done")
    expect(annealing).to_contain_text("Running")
    expect(annealing.locator("td").nth(2)).not_to_be_empty()
    assert len(points_in(page, "race-chart")) == 3
    press(page, "Cancel Annealing")
    expect(annealing).to_contain_text("Cancelled")


def test_several_shelves_are_drawn(visit, server):
    page = visit(server)
    press(page, "Plan it on four shelves")
    expect(page.locator("#planogram")).to_contain_text("eye-level")
    with page.expect_download() as download:
        press(page, "CSV")
    assert "eye-level" in download.value.path().read_text()


def test_the_order_sheet_sorts_and_filters_a_thousand_items(visit, server):
    problem = paper_like(1000, 1)
    page = visit(server)
    upload(page, "store.json", problem.model_dump_json(exclude_none=True).encode())
    press(page, "Find the best plan")
    names = page.locator("#order-table tbody th")
    expect(names).to_have_count(100)
    press(page, "Profit a day")
    expect(names.first).to_have_text(max(solve(problem).items, key=lambda row: row.profit).id)
    page.locator("#order-search").fill("item-99")
    expect(names).to_have_count(11)


def test_markup_in_a_name_stays_text(visit, server):
    name = '<img src=x onerror="throw 1"></text><script>throw 2</script>'
    items = [item(name, name=name, category=name, discount_price=9)]
    page = visit(server)
    upload(page, "store.json", json.dumps({"items": items, "shelf_width": 1}).encode())
    press(page, "Find the best plan")
    for place in ("#order-table", "#planogram", "#warnings", "#item-title"):
        expect(page.locator(place)).to_contain_text(name)
    expect(page.locator("main img, main script")).to_have_count(0)


def test_the_page_asks_for_a_key_and_swagger_can_authorize(visit, fleet):
    guarded = fleet.serve("--no-worker", api_keys="right")
    page = visit(guarded, refusals=[401])
    press(page, "Plan the example")
    for key, message in (("wrong", "Ask whoever"), ("right", "not accepted")):
        expect(page.locator("#key-dialog[open]")).to_contain_text(message)
        page.locator("#key").fill(key)
        press(page, "Use this key")
    expect_profit(page, EXAMPLE)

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
