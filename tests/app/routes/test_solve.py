"""POST /solve and POST /evaluate, with clean and with awkward input."""

import gzip
import json

import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings
from tests.support.problems import item

PROBLEM = {"items": [item("Äpfel")], "shelf_width": 0.5}
TEXT = json.dumps(PROBLEM, ensure_ascii=False)


def refused(response, status=422):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    return response.json()["errors"]


def test_every_example_solves_and_its_plan_can_be_sent_back(client):
    for example in client.get("/examples").json():
        problem = client.get(f"/examples/{example['id']}").json()
        plan = client.post("/solve", json=problem).json()
        assert plan["gap"] <= 1e-3
        verdict = client.post("/evaluate", json={"problem": problem, "plan": plan["items"]}).json()
        assert verdict["feasible"]
        assert verdict["profit"] == pytest.approx(plan["profit"])


@pytest.mark.parametrize(
    ("content", "headers"),
    [
        (TEXT.encode("utf-8-sig"), {"content-type": "application/json"}),
        (TEXT.encode("utf-16"), {}),
        (TEXT.encode(), {"content-type": "application/x-www-form-urlencoded"}),
        (gzip.compress(TEXT.encode()), {"content-encoding": "gzip"}),
        (TEXT.replace("}]", ', "max_facings": 12.0, "name": null}]').encode(), {}),
    ],
)
def test_json_gives_the_same_plan_however_it_was_sent(client, content, headers):
    plans = (
        client.post("/solve", content=content, headers=headers),
        client.post("/solve", json=PROBLEM),
    )
    found, clean = ([(r["id"], r["profit"]) for r in plan.json()["items"]] for plan in plans)
    assert found == clean


@pytest.mark.parametrize("price", ["NaN", '"NaN"', "1e999", "true", '"4"', "-1", "[]", "9" * 400])
def test_a_bad_price_names_the_item_and_the_field(client, price):
    [error] = refused(client.post("/solve", content=TEXT.replace("5.03", price)))
    assert error["path"] == "items[0].price"
    assert error["message"].startswith("Item 'Äpfel': price must be")


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        (
            {"items": [item(), item("b"), item()]},
            "items[2].id",
            "'apple' is used twice: at items[0]",
        ),
        ({"items": [item(12), item("12")]}, "items[1].id", "'12' is used twice"),
        ({"items": [item(prize=1)]}, "items[0].prize", "Did you mean price?"),
        ({"shelfWidth": 1}, "shelfWidth", "Did you mean shelf_width?"),
        ({"defaults": {"shelflife": 1}}, "defaults.shelflife", "Did you mean shelf_life?"),
        ({"items": [item(price=None)]}, "items[0].price", "'apple': price is missing"),
        ({"items": [item(daily_sales=3)]}, "items[0].daily_sales", "not both"),
        ({"items": [item(min_facings=13)]}, "items[0].min_facings", "13, above max_facings of 12"),
        ({"items": [item(case_size=2.5)]}, "items[0].case_size", "whole number, but is 2.5"),
        ({"items": [item(case_size=True)]}, "items[0].case_size", "but is true"),
        ({"items": [item(space_elasticity=1)]}, "items[0].space_elasticity", "below 1"),
        ({"items": [item(True)]}, "items[0].id", "must be text"),
        ({"items": [item(max_facings=201)]}, "items[0].max_facings", "201; the limit is 200"),
        ({"items": []}, "items", "at least 1"),
        ({"items": [7]}, "items[0]", "must be an object"),
        ({"shelf_width": None}, "shelf_width", "Give shelf_width or shelves"),
        ({"shelves": [{"id": "a", "width": 1}]}, "shelves", "not both"),
        ({"algorithm": "best"}, "algorithm", "'exact'"),
        ({"time_limit": 31}, "time_limit", "31 s; the limit for an answer at once is 30 s"),
        ({"shelf_width": 0.05}, "shelf_width", "shortfall of 0.05"),
    ],
)
def test_a_fault_is_named(client, change, path, words):
    [error] = refused(client.post("/solve", json=PROBLEM | change))
    assert error["path"] == path
    assert words in error["message"]


def test_many_faults_are_counted_and_not_listed(client):
    items = [item(str(number), price=-1) for number in range(500)]
    errors = refused(client.post("/solve", json=PROBLEM | {"items": items}))
    assert (len(errors), errors[-1]["message"]) == (101, "There are 400 more.")


@pytest.mark.parametrize("content", [b"", b"{", b"\xff\x01\x02", b"[" * 9999, b'"\\ud800"'])
def test_what_is_not_json(client, content):
    assert refused(client.post("/solve", content=content), 400)[0]["code"] == "malformed_json"


def test_faults_in_an_evaluation_keep_their_place(client):
    body = {"problem": PROBLEM | {"items": [item(price=None)]}, "plan": [{"id": "a", "facing": 1}]}
    paths = [error["path"] for error in refused(client.post("/evaluate", json=body))]
    assert paths == ["problem.items[0].price", "plan[0].facings", "plan[0].facing"]


def test_other_errors_are_problem_documents_too(client):
    assert refused(client.get("/nowhere"), 404)[0]["code"] == "not_found"
    assert refused(client.get("/solve"), 405)[0]["code"] == "method_not_allowed"
    assert refused(client.post("/solve?format=pdf", json=PROBLEM))[0]["path"] == "format"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"items": [{}] * 100_001}, "100,001 items; the limit is 100,000"),
        ({"shelves": [{}] * 101}, "101 shelves; the limit is 100"),
        (
            {"items": [item(str(n), max_facings=200, units_per_facing=10_000) for n in range(9)]},
            "1,809,000,000 steps of table work; the limit is 1,000,000,000",
        ),
    ],
)
def test_the_default_limits(client, change, words):
    [error] = refused(client.post("/solve", json=PROBLEM | change))
    assert (error["code"], words in error["message"]) == ("limit", True)


def test_the_body_limit_holds_for_plain_chunked_and_gzipped_bodies():
    small, body = TestClient(create_app(Settings(max_body_bytes=1000))), b" " * 5000
    for response in (
        small.post("/solve", content=body),
        small.post("/solve", content=iter([body[:900], body[900:]])),
        small.post("/solve", content=gzip.compress(body), headers={"content-encoding": "gzip"}),
    ):
        assert "the limit is 1,000" in refused(response, 413)[0]["message"]
