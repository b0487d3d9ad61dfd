"""API keys in the page, and Swagger UI, in a real browser."""

from playwright.sync_api import expect

from app.main import create_app
from tests.support.browsing import press, settled
from tests.support.processes import ROOT

OPERATIONS = [each for path in create_app().openapi()["paths"].values() for each in path.values()]
JSON_EXAMPLES = {
    each["operationId"]: list(content["examples"])
    for each in OPERATIONS
    if (content := each.get("requestBody", {}).get("content", {}).get("application/json"))
}
"""From the spec, so that a new route is tried too. One that takes JSON must have an example."""
EXAMPLE_PICKER = ".opblock-section-request-body .examples-select select"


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
    assert executed(opened(docs, "solve_problem")).json()["status"] == "optimal"


def opened(page, operation):
    page.set_default_timeout(120_000)  # Resolving the schemas takes seconds, even when idle.
    block = page.locator(f".opblock[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.locator("button", has_text="Try it out").click()
    return block


def executed(block):
    with block.page.expect_response(lambda answer: answer.request.resource_type == "fetch") as sent:
        block.locator("button", has_text="Execute").click()
    status = block.locator(".live-responses-table tbody .response-col_status")
    expect(status).to_contain_text(str(sent.value.status))
    assert sent.value.ok, sent.value.text()
    return sent.value


def query_options(block):
    rows = block.locator("tr[data-param-in=query]:visible")
    return [row.get_attribute("data-param-name") for row in rows.all()]


def test_every_json_example_works_as_swagger_fills_it_in(visit, server):
    page, answers = visit(server, "/docs"), {}
    for operation, examples in JSON_EXAMPLES.items():
        block, bodies = opened(page, operation), set()
        expect(block.locator("textarea.body-param__text")).to_be_visible()
        assert len(query_options(block)) <= 2, operation
        for example in examples:
            if bodies:
                block.locator(EXAMPLE_PICKER).select_option(example)
            answers[operation, example] = (answer := executed(block)).text()
            bodies.add(answer.request.post_data)
            if answer.status == 202:
                assert server.job(answer.json()["id"], wait=60)["status"] == "succeeded"
        assert len(bodies) == len(examples)
        block.locator(".opblock-summary-control").click()
    assert '"optimal"' in answers["solve_problem", "produce-department"]
    assert "54.509" in answers["evaluate_plan", "paper-item"]
    assert '"batch"' in answers["submit_batch", "two-stores"]
    assert '"bananas"' in executed(opened(page, "get_example")).text()


def test_the_search_among_the_examples_leads_to_its_plan(visit, server):
    page = visit(server, "/docs")
    solve = opened(page, "solve_problem")
    solve.locator(EXAMPLE_PICKER).select_option("search")
    job_id = executed(solve).json()["id"]
    expect(solve).to_contain_text("Give its id to GET /jobs/{id}, with wait=60")
    job = opened(page, "get_job")
    job.locator("tr[data-param-name=id] input").fill(job_id)
    job.locator("tr[data-param-name=wait] input").fill("60")
    assert executed(job).json()["result"]["algorithm"] == "sa"


def test_the_options_for_files_appear_with_the_form(visit, server):
    block = opened(visit(server, "/docs"), "order_today")
    assert query_options(block) == ["format"]
    block.locator(".body-param-content-type select").select_option("multipart/form-data")
    assert {"date", "column", "history_sheet"} < set(query_options(block))
    for part, name in (("items", "items"), ("history", "sales"), ("counts", "counts")):
        picker = block.locator(f"tr[data-property-name={part}] input[type=file]")
        picker.set_input_files(ROOT / f"app/examples/produce-{name}.csv")
    assert any(line["order_quantity"] for line in executed(block).json()["items"])
