"""A client that offers an upgrade, as Java's HttpClient and `curl --http2` do, is served."""

import json
import re
import shutil
import subprocess

import pytest

from app.examples import example_problem

BODY = json.dumps(example_problem("paper-item")).encode()
OFFER = b"Upgrade: h2c\r\nHTTP2-Settings: AAEAAEAA\r\nConnection: Upgrade, HTTP2-Settings"
SIZED = b"Content-Length: %d\r\n\r\n%s" % (len(BODY), BODY)
CHUNKED = b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(BODY), BODY)


def request(body, last=False):
    return b"POST /solve HTTP/1.1\r\n%s%s\r\n%s" % (OFFER, b", close" * last, body)


@pytest.mark.parametrize("piece", [7, 100_000])
def test_requests_that_offer_an_upgrade_keep_their_bodies(server, piece):
    sent = request(SIZED) + request(CHUNKED) + request(SIZED, last=True)
    with server.connect() as connection:
        for start in range(0, len(sent), piece):
            connection.sendall(sent[start : start + piece])
        answers = connection.makefile("rb").read()
    assert re.findall(rb"HTTP/1.1 (\d+)", answers) == [b"200"] * 3
    assert answers.count(b'"order_quantity":81') == 3


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
@pytest.mark.parametrize("padding", [0, 2_000_000])
def test_curl_can_post_with_http2(server, padding):
    """Before a large body, it also waits for 100 Continue."""
    command = ["curl", "-sS", "--noproxy", "*", "--http2", "--data-binary", "@-"]
    body = b" " * padding + BODY
    run = subprocess.run([*command, f"{server.url}/solve"], input=body, capture_output=True)
    assert json.loads(run.stdout)["items"][0]["order_quantity"] == 81
