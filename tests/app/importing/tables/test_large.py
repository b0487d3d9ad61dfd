import csv
import io
import random

from app.importing.tables.grid import Row
from app.importing.tables.text.large import regular_body


def test_the_quick_reader_splits_as_the_csv_module_does_or_declines():
    chance, taken = random.Random(0), 0
    for _ in range(2000):
        sizes = [chance.choices([0, 1, 3, 8, 9, 17], k=3) for _ in range(4)]
        rows = [["".join(chance.choices('ab é,"1', k=size)) for size in row] for row in sizes]
        stream = io.StringIO()
        csv.writer(stream, lineterminator=chance.choice(["\n", "\r\n", "\n\n"])).writerows(rows)
        text = stream.getvalue()
        for _ in range(chance.randrange(3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice('",\n\r ') + text[at + chance.randrange(2) :]
        body = regular_body(f"\n{text}\n".encode() + bytes(8), ",", Row(0, "abc"), range(3))
        if body:
            taken += 1
            records = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
            assert {n: cells for n, cells in enumerate(records, 1) if "".join(cells).strip()} == {
                n: [column.cell(at) for column in body.columns] for at, n in enumerate(body.rows)
            }
    assert taken > 600
