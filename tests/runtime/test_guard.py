"""Our servers refuse what a browser sends on behalf of another site's page."""

from urllib.parse import urlsplit

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://127.0.0.1:{port}"}, 200),
        ({"Origin": "http://localhost:8000", "Host": "localhost:8000"}, 200),  # through a tunnel
        ({"Origin": "https://example.com"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "http://example.com:{port}", "Host": "example.com:{port}"}, 403),  # a name that leads here
        ({"Host": "127.0.0.1.example.com"}, 403),
    ],
)
def test_a_request_that_needs_no_preflight(server, headers, status):
    headers = {name: value.format(port=urlsplit(server).port) for name, value in headers.items()}
    assert httpx.post(f"{server}/flows/filter", content="{}", headers=headers, timeout=60).status_code == status


def test_a_websocket(server):
    url = f"{server.replace('http', 'ws')}/events/in"
    with connect(url, origin=server.removesuffix("/api"), subprotocols=["prefect"], open_timeout=60) as socket:
        assert socket.response.status_code == 101
    with pytest.raises(InvalidStatus, match="403"):
        connect(url, origin="https://example.com", subprotocols=["prefect"], open_timeout=60)


def test_no_page_can_frame_ours(server):
    assert httpx.get(f"{server}/health", timeout=60).headers["X-Frame-Options"] == "DENY"
