"""A backtest is a job like any other."""

import io

import openpyxl

from tests.support.files import content_of
from tests.support.processes import eventually
from tests.support.stores import past_sales


def under_way(server, job_id):
    eventually(lambda: 0 < server.job(job_id)["progress"]["done"] < 1)


def timeless(result):
    return {name: value for name, value in result.items() if name != "seconds"}


def test_it_shows_progress_survives_a_kill_and_can_be_cancelled(fleet):
    server, asked = fleet.serve(), past_sales(40, 120)
    job_id = server.submit(asked, "/backtest")
    under_way(server, job_id)
    server.kill()
    assert fleet.stored("SELECT status FROM freshshelf_jobs") == [("running",)]
    server = fleet.serve()
    job, undisturbed = (
        server.job(each, 80) for each in (job_id, server.submit(asked, "/backtest"))
    )
    assert (job["kind"], job["status"], job["progress"]["done"]) == ("backtest", "succeeded", 1)
    assert timeless(job["result"]) == timeless(undisturbed["result"])
    assert server.results(job_id) == [{"id": job_id, "result": job["result"]}]

    workbook, picture = (server.http.get(f"/jobs/{job_id}?format={f}") for f in ("xlsx", "svg"))
    assert 'filename="backtest.xlsx"' in workbook.headers["content-disposition"]
    assert openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames
    assert b"<svg" in picture.content

    under_way(server, job_id := server.submit(past_sales(100, 700), "/backtest"))
    server.http.post(f"/jobs/{job_id}/cancel")
    job = server.job(job_id, wait=60)
    assert (job["status"], job["result"]["complete"]) == ("cancelled", False)


def test_one_from_files_keeps_their_account_and_warnings(fleet):
    server = fleet.serve()
    names = {"items": "items", "history": "sales-rows-twice"}
    files = {part: content_of(f"morning/{name}.csv") for part, name in names.items()}
    job = server.job(server.http.post("/backtest", files=files).json()["id"], 80)
    warnings = {each["code"]: each["message"] for each in job["result"]["warnings"]}
    assert "840 units. Left out: 28 repeated." in warnings["account"]
    assert "counted once" in warnings["repeated_rows"]
