"""Suppliers' terms in the work that runs as jobs."""

import json

from app.cli import main

ITEM = {"price": 2, "unit_cost": 1, "shelf_life": 5, "case_size": 6, "supplier": "farm"}
MORNING = {"date": "2026-03-02", "items": [ITEM | {"id": "a", "daily_sales": 9, "stock": 0}]}


def test_a_store_in_a_batch_gets_the_terms_that_it_gets_alone(server):
    good, bad = (MORNING | {"suppliers": [{"id": "farm", "min_cases": n}]} for n in (5, -1))
    good["shop"] = {"name": "North"}
    job = server.submit({"orders": [good | {"id": "n"}, bad | {"id": "s"}]}, "/batches")
    north, south = server.results(job)
    assert north["result"] == server.http.post("/orders", json=good).json()
    assert north["result"]["suppliers"][0]["cases"] == 5
    assert "Supplier 'farm'" in south["error"]["detail"]


def test_a_chain_shares_one_file_of_suppliers(server, tmp_path):
    own = {"suppliers": [{"id": "farm", "max_cases": 1}]}
    stores = [MORNING | {"id": "north"}, MORNING | {"id": "south"}, MORNING | own, MORNING]
    (tmp_path / "stores.jsonl").write_text("\n".join(map(json.dumps, stores)))
    (tmp_path / "s.csv").write_text("store,id,min_cases\nnorth,farm,5\nsouth,farm,6\n")
    flags = [f"--url={server.url}", f"--suppliers={tmp_path}/s.csv", "-o", f"{tmp_path}/o.jsonl"]
    assert main(["batch", f"{tmp_path}/stores.jsonl", *flags]) == 1
    *good, unknown = map(json.loads, (tmp_path / "o.jsonl").read_text().splitlines())
    assert [line["result"]["suppliers"][0]["cases"] for line in good] == [5, 6, 1]
    assert "no row is of the store 'line-4'" in unknown["error"]["detail"]


def test_a_backtest_from_files_pays_the_fee(server):
    days = [f"2026-0{month}-{day:02}" for month in (1, 2) for day in range(1, 29)]
    days += [f"2026-01-{day}" for day in (29, 30, 31)]
    files = {
        "items": f"id,{','.join(ITEM)}\na,{','.join(map(str, ITEM.values()))}\n",
        "history": "date,id,quantity\n" + "".join(f"{d},a,{7 + int(d[-1]) % 5}\n" for d in days),
    }
    profits = []
    for more in ({}, {"suppliers": "id,delivery_fee\nfarm,6\n"}):
        job = server.http.post("/backtest", files=files | more).json()["id"]
        profits.append(server.job(job, wait=60)["result"]["freshshelf"]["profit"])
    assert profits[1] < profits[0] - 1
