"""The shelf plan, in a real browser."""

import json
import zipfile

from playwright.sync_api import expect

from app.examples import example_problem
from benchmarks.layout.instances import paper_like
from solver import Problem, curves, simulate, solve
from tests.support.browsing import at_both_widths, go, points_in, press, tab_to, template, upload
from tests.support.problems import item

EXAMPLE = example_problem("produce-department")


def expect_profit(page, problem):
    profit = solve(Problem(**problem)).profit
    expect(page.locator("#headline dd").first).to_have_text(f"{profit:,.2f}")
    return profit


@at_both_widths
def test_the_keyboard_alone_gets_from_the_example_to_a_plan(visit, server):
    page = visit(server)
    for name in ("Shelf plan", "Plan the example"):
        tab_to(page, name)
        page.keyboard.press("Enter")
    expect_profit(page, EXAMPLE)
    expect(page.locator("#result-title")).to_be_focused()
    expect(page.locator("#headline")).to_contain_text("Proven optimal")
    expect(page.locator("#planogram")).to_contain_text("Strawberries")
    expect(page.locator("#width-story")).to_contain_text("A tenth more")
    assert points_in(page, "facings-chart")[0] == 6
    assert points_in(page, "width-chart")[0] == len(curves(Problem(**EXAMPLE)).profit_by_width)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    # The picture is drawn for this width, so its text is not shrunk.
    scale = "svg => svg.getBoundingClientRect().width / svg.viewBox.baseVal.width"
    assert 0.98 < page.locator("#planogram svg").evaluate(scale) < 1.02
    expect(page.locator("#change-list li")).to_have_count(len(solve(Problem(**EXAMPLE)).moves))
    expect(page.locator("#change-list")).to_contain_text("Bananas (bunch): widen from 2 to 4")
    assert "default-src 'none'" in server.http.get("/").headers["content-security-policy"]


def test_a_bad_cell_is_corrected_and_the_workbook_downloaded(visit, server):
    page = visit(server, "/#/shop", refusals=[422])
    upload(page, "items", template(server, "items").replace(b"2.79", b"2.7x", 1))
    cell = page.get_by_label("Price, row 4", exact=True)
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(cell).to_have_value("2.7x")
    cell.fill("2,79")
    page.get_by_label("Remove row 4", exact=True).evaluate("link => link.scrollIntoView()")
    expect(page.get_by_label("Name, row 4", exact=True)).to_be_in_viewport(ratio=0.99)
    go(page, "shelf")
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
    page = visit(server, "/#/shop")
    for table, content in files.items():
        upload(page, table, content)
    go(page, "shelf")
    page.get_by_label("Shelf width", exact=True).fill("9")
    press(page, "Find the best plan")
    expect_profit(page, server.http.post("/import?shelf_width=9", files=files).json()["problem"])


def test_a_pin_shows_its_cost_and_can_be_lifted(visit, server):
    page = visit(server, "/#/shelf")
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


def test_a_pin_above_the_most_facings_wins_and_shows_its_gain(visit, server):
    problem = {"items": [item("pears", max_facings=2)], "shelf_width": 1}
    page = visit(server, "/#/shop")
    upload(page, "items", json.dumps(problem), "store.json")
    go(page, "shelf")
    press(page, "Find the best plan")
    free = expect_profit(page, problem)
    page.get_by_label("Keep it at").fill("5")
    press(page, "Pin and plan again")
    pinned = expect_profit(page, problem | {"items": [item("pears", max_facings=5)]})
    expect(page.locator("#pins")).to_contain_text(f"Your pin gains {pinned - free:.2f} a day")


def test_the_limit_on_refills_is_offered_and_a_refusal_marks_it(visit, server):
    page = visit(server, "/#/shelf", refusals=[422])
    press(page, "Plan the example")
    expect_profit(page, EXAMPLE)
    limit = page.locator("#problem").get_by_label("Most refills a day")
    limit.fill("1")
    press(page, "Find the best plan")
    expect(limit).to_have_attribute("aria-invalid", "true")
    limit.fill("")
    press(page, "Find the best plan")
    expect_profit(page, EXAMPLE | {"defaults": EXAMPLE["defaults"] | {"max_refills": None}})
    expect(page.locator("#plan-notes")).to_contain_text("more than 3 refills a day")


def next_order(page):
    with page.expect_request(lambda request: request.url.endswith("/orders")) as asked:
        go(page, "order")
    return {line["id"] for line in asked.value.response().json()["items"]}


def test_an_applied_plan_is_what_the_order_and_the_next_plan_start_from(visit, server):
    plan, page = solve(Problem(**EXAMPLE)), visit(server, "/#/shelf")
    press(page, "Plan the example")
    expect_profit(page, EXAMPLE)
    press(page, "Apply this plan")
    press(page, "Undo applying it")
    assert len(next_order(page)) == len(plan.items)
    go(page, "shelf")
    press(page, "Apply this plan")
    expect(page.locator("#stale")).to_be_hidden()
    assert next_order(page) == {row.id for row in plan.items if row.facings}
    expect(page.locator("#count-dropped")).to_contain_text("Radishes (bunch) and Fennel")
    go(page, "shelf")
    page.reload()
    press(page, "Find the best plan")
    # The same display earns the same, since the sales a day were restated for its facings.
    earned = plan.profit + plan.totals.change_cost_per_day
    expect(page.locator("#headline dd").first).to_have_text(f"{earned:,.2f}")
    expect(page.locator("#headline")).to_contain_text("Nothing changes")


def test_shelves_are_listed_whole_until_their_places_are_known(visit, server):
    page = visit(server, "/#/shelf")
    press(page, "Plan it on four shelves")
    expect(page.locator("#places-unknown")).to_be_visible()
    expect(page.locator("#change-list li")).to_have_count(len(EXAMPLE["items"]))
    steps = page.locator("#change-list li:has-text('put it here') strong").all_text_contents()
    expect(page.locator("#planogram [data-item]").first).to_be_visible()
    titles = page.locator("#planogram [data-item] title").all_text_contents()
    assert set(steps) == {title.split(":")[0] for title in titles}
    press(page, "Apply this plan")
    page.get_by_label("Most items to change").fill("0")
    press(page, "Find the best plan")
    expect(page.locator("#headline")).to_contain_text("Nothing changes")
    expect(page.locator("#places-unknown")).to_be_hidden()
    expect(page.locator("#change-list p")).to_have_count(4)


def test_a_job_is_watched_and_cancelled(visit, server):
    page = visit(server, "/#/shelf")
    press(page, "Plan the example")
    page.get_by_text("For analysts").click()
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
    page = visit(server, "/#/shelf")
    press(page, "Plan it on four shelves")
    expect(page.locator("#planogram")).to_contain_text("eye-level")
    with page.expect_download() as download:
        press(page, "CSV")
    assert "eye-level" in download.value.path().read_text()


def test_the_table_sorts_and_filters_a_thousand_items(visit, server):
    problem = paper_like(1000, 1)
    page = visit(server, "/#/shop")
    upload(page, "items", problem.model_dump_json(exclude_none=True), "store.json")
    go(page, "shelf")
    press(page, "Find the best plan")
    names = page.locator("#plan-table tbody th")
    expect(names).to_have_count(100)
    press(page, "Profit a day")
    expect(names.first).to_have_text(max(solve(problem).items, key=lambda row: row.profit).id)
    page.locator("#plan-search").fill("item-99")
    expect(names).to_have_count(11)


def test_the_tidy_rules_are_kept_and_priced(visit, server):
    page = visit(server, "/#/shelf")
    press(page, "Plan the example")
    expect_profit(page, EXAMPLE)
    order = ["Roots", "Vegetables", "Salad", "Berries", "Fruit"]
    page.get_by_label("Keep each category together").check()
    page.get_by_label("Categories from the left").fill(", ".join(order))
    expect(page.locator("#stale")).to_be_visible()
    press(page, "Find the best plan")
    expect(page.locator("#plan-story")).to_contain_text("The tidy-shelf rules cost nothing")
    press(page, "Count in this order each morning")
    go(page, "order")
    expect(page.locator("#count-list h3")).to_have_text([*order, "Not in the shelf plan"])


def test_the_profit_on_real_days_stands_beside_that_of_an_average_day(visit, server):
    problem = {"items": [item("pears", delivery_interval=1)], "shelf_width": 1}
    page = visit(server, "/#/shop")
    upload(page, "items", json.dumps(problem), "store.json")
    go(page, "shelf")
    press(page, "Find the best plan")
    expect_profit(page, problem)
    played = simulate({"problem": problem, "days": 91})
    expect(page.locator("#real-days dd").first).to_have_text(f"{played.daily.profit:,.2f}")
    expect(page.locator("#real-days")).to_contain_text(f"{played.standing.profit:,.2f}")
