"""A client in a few lines: python examples/client.py [URL], with any key in FRESHSHELF_API_KEY."""

import json
import os
import sys

import httpx

url = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8000"
key = os.environ.get("FRESHSHELF_API_KEY")
headers = {"Authorization": f"Bearer {key}"} if key else {}

with httpx.Client(base_url=url, headers=headers, timeout=60) as api:
    problem = api.get("/examples/produce-department").raise_for_status().json()

    # One store, answered at once.
    plan = api.post("/solve", json=problem).raise_for_status().json()
    print(f"{plan['status']}: {plan['profit']:.2f} a day")

    # Many stores as one job. The smallest has no room for its items, and fails alone.
    stores = [{**problem, "id": f"store-{width}", "shelf_width": width} for width in (1, 6, 12)]
    job = api.post("/batches", json={"problems": stores}).raise_for_status().json()
    while job["finished_at"] is None:
        job = api.get(f"/jobs/{job['id']}", params={"wait": 30}).raise_for_status().json()
    with api.stream("GET", f"/jobs/{job['id']}/results") as results:
        for store in map(json.loads, results.raise_for_status().iter_lines()):
            outcome = (
                f"{store['result']['profit']:.2f}" if "result" in store else store["error"]["code"]
            )
            print(f"{store['id']}: {outcome}")
