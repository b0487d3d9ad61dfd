"""What must hold of our parsers for any bytes at all, for the fuzzer and for seeded tests."""

import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

from app.importing.history import read_history
from app.importing.json.parsing import as_utf8, parse_json
from app.importing.json.quick import quick_order, quick_problem, quick_request
from app.importing.json.requests import read_request
from app.importing.json.shape import shape_of
from app.importing.requests.problems import ImportRequest, import_problem
from app.importing.tables.reading import Reading
from app.jobs.batches.digests import RequestDigest
from app.jobs.batches.splitting import batch_of, chunks_of
from app.schemas.errors import report_of
from app.settings import Settings
from solver import History, Problem, ProblemError
from solver.internal import sales_of, validated

_SETTINGS = Settings()
_ITEMS = b"id;price;unit_cost;facing_width;shelf_life;daily_sales\n"


class _Fields(list[tuple[str, Any]]):
    """An object, with any repeated names."""


def _containers(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        yield value
        for each in value:
            yield from _containers(each[1] if isinstance(value, _Fields) else each)


def _refusable(work: Callable[[], Any]) -> Any:
    """The only failure allowed is a refusal that can be sent."""
    try:
        return work()
    except ProblemError as error:
        report_of(422, error.faults).model_dump_json()
        return None


def json_body(content: bytes) -> None:
    """It reads as the standard library reads it, and is measured rightly."""
    assert 0 <= shape_of(content).end <= len(content)
    parsed = _refusable(lambda: [parse_json(content)])
    if parsed is None:
        assert _refusable(lambda: quick_order(as_utf8(content))) is None
        if quick_problem(content, _SETTINGS.limits) or quick_request(content, _SETTINGS.limits):
            # Of a field that is given twice, the first value is skipped, and may be bad UTF-8.
            assert isinstance(json.loads(content.decode(errors="replace")), dict)
        return
    text = as_utf8(content)
    canonical = json.dumps(json.loads(text.decode()), sort_keys=True)
    digest = RequestDigest("")
    digest.add(parsed[0])
    assert digest.text() == hashlib.sha256(canonical.encode()).hexdigest()
    found = list(_containers(json.loads(text.decode(), object_pairs_hook=_Fields)))
    objects = [len(each) for each in found if isinstance(each, _Fields) and each]
    lists = [each for each in found if not isinstance(each, _Fields)]
    rows = [len(each) for each in lists if any(isinstance(entry, list) for entry in each)]
    shape = shape_of(text)
    assert (shape.end, shape.objects) == (len(text.rstrip()), len(objects))
    assert (shape.fields, shape.rows) == (max(objects, default=0), max(rows, default=0))
    problem = _refusable(lambda: read_request(Problem, parsed[0], _SETTINGS.limits))
    assert problem or not quick_problem(text, _SETTINGS.limits)
    if request := quick_request(text, _SETTINGS.limits):
        read_request(Problem, parsed[0]["problem"], _SETTINGS.limits)
        assert repr(request | {"problem": 0}) == repr(_without_problem(parsed[0]))
    if (quick := quick_order(text)) and (usual := _refusable(lambda: _history_in(parsed[0]))):
        assert sales_of(quick["history"]).ids == usual.ids


def _without_problem(data: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if name != "problem"} | {"problem": 0}


def _history_in(data: Any) -> Any:
    return sales_of(validated(History, data["history"]))


def batch_body(content: bytes) -> None:
    """Its chunks hold exactly its problems, one a line."""
    if batch := _refusable(lambda: batch_of(content, _SETTINGS, digested=True)):
        lines = b"\n".join(store.line for chunk in chunks_of(batch) for store in chunk)
        problems = [json.loads(line.decode()) for line in lines.split(b"\n")]
        field = "problems" if batch.kind == "batch" else "orders"
        assert json.dumps({field: problems}) == json.dumps(json.loads(content))


def item_table(content: bytes) -> None:
    """What is imported can be posted to /solve."""
    asked = ImportRequest(items=content, reading=Reading(), fields={"shelf_width": 10})
    if (imported := _refusable(lambda: import_problem(asked, _SETTINGS))) is not None:
        read_request(Problem, json.loads(imported.model_dump_json())["problem"], _SETTINGS.limits)


def history_table(content: bytes) -> None:
    _refusable(lambda: read_history(content, Reading(), _SETTINGS))


def _cells(content: bytes) -> Iterator[tuple[int, bytes]]:
    return enumerate(b'"%s"' % cell.replace(b'"', b'""') for cell in content.split(b"\n")[:8])


def numbers(content: bytes) -> None:
    """Each line is a cell, of an amount of money, a width and a duration."""
    for row in (b"item %d;%s;1;1;5;9\n", b"item %d;3;1;%s;5;9\n", b"item %d;3;1;1;%s;9\n"):
        item_table(_ITEMS + b"".join(row % cell for cell in _cells(content)))


def dates(content: bytes) -> None:
    """Each line is a cell."""
    history_table(b"quantity;date;id\n" + b"".join(b"%d;%s;a\n" % cell for cell in _cells(content)))


_PROBLEM = (
    b'{"items": [{"id": "a\\"\\u00e4", "price": 5.03e0, "stock": [{"quantity": 2, "days_left": 1}]}'
    b', {"id": 2, "price": 4, "allowed_shelves": null}], "shelf_width": 1, "defaults": {'
    b'"facing_width": 0.1, "unit_cost": 2, "daily_sales": 9, "shelf_life": 7}}'
)

_MORNING = (
    b'{"id": 1, "items": [{"id": "a"}], "history": {"date": ["2025-01-05", "2025-01-06"],\n'
    b'"id": ["a", "\xc3\xa4 \\"b"], "quantity": [3, 1.5e0], "price": null}}'
)

_EVALUATION = (
    b'{"plan": [{"id": "\xc3\xa4", "facings": 2}], "seed": 1, "problem": {"items": [{"id": 1, '
    b'"price": 4, "unit_cost": 2, "facing_width": 0.1, "daily_sales": 9, "shelf_life": 7}], '
    b'"seed": 2, "shelf_width": 1}}'
)

PARSERS: dict[str, tuple[Callable[[bytes], None], list[bytes]]] = {
    "json": (
        json_body,
        [
            _PROBLEM,
            _MORNING,
            _EVALUATION,
            b'[[], [{}, -1, true, NaN, "]\\\\"], {"a": {"a": []}}]',
        ],
    ),
    "batch": (
        batch_body,
        [
            b'{"problems": [{"id": 1, %s,\n{"id": "]}", "a": "\\ud83e"}]}' % _PROBLEM[1:],
            b'{"orders": [%s]}' % _MORNING,
        ],
    ),
    "items": (
        item_table,
        [
            _ITEMS + b'a;1,5;1;10 cm;5;9\n"b\nc";2;1;0,1;1 week;3\nTotal;3,5;2;;;12\n',
            "Report\n\nArtikel,Preis (€),EK,Breite mm,MHD,Absatz\nÄpfel,2.5,1,90,7,12\n".encode(),
        ],
    ),
    "history": (
        history_table,
        [
            b"date,id,quantity,price,store\n2024-03-01,a,4,1.5,n\n2024-03-02,a,(1),1.5,n\n",
            b"item\t01.03.2024\t02.03.2024\tTotal\napple\t3\t4\t7\npear\t1,5\t\t1,5\n",
        ],
    ),
    "numbers": (numbers, ["1.234,5\n€ 2,50\n(3)\n12 %\n1e3\n3 days\n1 1/2\n1'000.5".encode()]),
    "dates": (
        dates,
        [
            b"2024-03-01T10:00Z\n02/03/24\n3 March 2024",
            b"45352\n20240302\nMon 4.3.2024\n2024-W10-2",
        ],
    ),
}
"""Each check, and inputs to start from."""
