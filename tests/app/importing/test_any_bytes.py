"""Seeded damage to good inputs: each parser reads it rightly or refuses it, and never fails."""

import gc
import hashlib
import json
import random
import tracemalloc

import pytest

from app.importing.json.bounds import refuse_wasteful
from app.importing.json.parsing import parse_unbounded
from app.importing.json.shape import shape_of
from app.jobs.batches.digests import RequestDigest
from tests.support.parsers import PARSERS
from tests.support.problems import item

PIECES = [bytes([byte]) for byte in b'[]{}",:;\\\n\t -.e09\x00\xff'] + [b"9" * 30, "🥕".encode()]


def damaged(rng, content):
    for _ in range(rng.randint(1, 3)):
        at, start = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), content[start : start + rng.randint(1, 12)]])
        content = content[:at] + piece + content[at + rng.choice([0, 0, 1, 3]) :]
    return content


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input(name):
    (check, seeds), rng = PARSERS[name], random.Random(name)
    for seed in seeds:
        check(seed)
    for _ in range(2000 if name in ("json", "batch") else 100):
        check(damaged(rng, rng.choice(seeds)))


ROWS = range(30_000)
REAL = {
    "items": {"items": [item(f"item-{number}") for number in ROWS]},
    "bare items": {"items": [{"id": number} for number in ROWS]},
    "own forecasts": {"items": [{"id": n, "forecast": [1.5] * 366} for n in range(3_000)]},
    "lots": {"items": [{"id": n, "stock": [{"quantity": 1, "days_left": 1}] * 5} for n in ROWS]},
    "a history": {
        "date": [f"2024-01-{number % 28 + 1:02}" for number in range(300_000)],
        "id": [str(number % 30_000) for number in range(300_000)],
        **{name: [1.5] * 300_000 for name in "abcdefgh"},
    },
}


@pytest.mark.parametrize("name", REAL)
def test_the_densest_real_requests_pass_and_are_measured_well(name):
    text = json.dumps(REAL[name], separators=(",", ":")).encode()
    shape = shape_of(text)
    refuse_wasteful(shape, len(text), 100_000)
    gc.collect()
    tracemalloc.start()
    data = parse_unbounded(text)
    built = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert data == REAL[name]
    assert 0.9 * built < shape.built < 1.5 * built


def test_a_long_request_has_the_digest_that_stores_already_hold():
    digest = RequestDigest("solve")
    digest.add(REAL["items"])
    whole = f"solve{json.dumps(REAL['items'], sort_keys=True)}"
    assert digest.text() == hashlib.sha256(whole.encode()).hexdigest()
