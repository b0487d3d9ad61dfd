"""An item table without prices takes them from the history, and an offer's is not the usual one."""

import json

import numpy as np
import pytest

from app.cli import main
from tests.support.histories import around, as_csv, columns


def test_an_offer_that_has_just_ended_gives_the_order_of_the_regular_price(tmp_path, capsys):
    offer = np.arange(56) >= 39
    history = columns({"a": around(20 + 20 * offer, 56)}, price=2 - 0.6 * offer, promotion=offer)
    (tmp_path / "sales.csv").write_bytes(as_csv(history))

    def line(table):
        (tmp_path / "items.csv").write_text(table)
        files = [str(tmp_path / "items.csv"), "--history", str(tmp_path / "sales.csv")]
        main(["order", *files, "--format", "json"])
        return json.loads(capsys.readouterr().out)["items"][0]

    found = line("id,unit_cost,shelf_life,stock\na,1.20,4,20")
    assert found == line("id,price,unit_cost,shelf_life,stock\na,2.00,1.20,4,20")
    assert found["demand"] == pytest.approx(20, rel=0.15)
