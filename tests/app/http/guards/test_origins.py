"""Without keys, on loopback, other sites' pages get nothing."""

import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings
from tests.support.problems import small


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:9", "Origin": "http://localhost:9"}, 200),
        ({"Host": "[::1]:9", "Origin": "http://[::1]:9"}, 200),
        ({"Origin": "https://shop.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:9", "Origin": "http://localhost:10"}, 403),
        ({"Host": "rebound.example:9", "Origin": "http://rebound.example:9"}, 403),
        ({"Host": "127.0.0.1.rebound.example"}, 403),
        ({"Host": "[broken"}, 403),
    ],
)
def test_a_foreign_origin_or_host_is_refused(server, headers, status):
    assert server.http.post("/solve", json=small(), headers=headers).status_code == status
    assert server.http.get("/jobs", headers=headers).status_code == status


def test_a_proxy_can_be_named():
    app = create_app(Settings(allowed_hosts="Shelf.example, other.example:8443"), local_only=True)
    headers = {"Host": "shelf.example", "Origin": "https://other.example:8443"}
    assert TestClient(app).get("/health/live", headers=headers).status_code == 200


def test_allow_unauthenticated_takes_any_name(fleet):
    server = fleet.serve("--no-worker", "--allow-unauthenticated")
    headers = {"Host": "shelf.example", "Origin": "https://shop.example"}
    assert server.http.get("/jobs", headers=headers).status_code == 200
    assert [server.http.head(path).status_code for path in ("/health", "/health/live")] == [200] * 2
