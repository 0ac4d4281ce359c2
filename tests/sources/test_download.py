import socket
import time
from contextlib import ExitStack
from email.utils import formatdate

import pytest
from replica import MEDIA, serve_replica

from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.sources.download import Patience, download
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.site import list_site

BRIEF = Patience(silence=0.5, total=60, pauses=(0.01, 0.02))


@pytest.fixture
def site():
    with serve_replica() as site:
        site.files["a.csv"] = b"1,2\n" * 1000
        site.file_url = f"http://127.0.0.1:{site.server_port}{MEDIA}a.csv"
        yield site


@pytest.mark.parametrize("fault", ["hang", "stall", "reset", "short", 503])
def test_a_passing_fault_is_retried(site, fault):
    site.faults["a.csv"] = [fault]
    assert download(site.file_url, 10**6, BRIEF).body == site.files["a.csv"]
    assert site.requests["a.csv"] >= 2
    assert site.agents == {"hurstwatch"}


def test_retries_end(site):
    site.faults["a.csv"] = ["short"] * 9
    with pytest.raises(SourceError, match="ended after 1,999 of 4,000 bytes"):
        download(site.file_url, 10**6, Patience(30, 60, (0.01, 0.02)))
    assert site.requests["a.csv"] == 3


def test_the_total_time_bounds_a_hang(site):
    site.faults["a.csv"] = ["hang"]
    with pytest.raises(SourceError, match="timed out"):
        download(site.file_url, 10**6, Patience(silence=50, total=0.3))


def test_what_cannot_improve_is_not_retried(site):
    site.faults["a.csv"] = [404]
    with pytest.raises(SourceError, match="HTTP 404"):
        download(site.file_url, 10**6, Patience(30, 60))
    with pytest.raises(SourceError, match="beyond the limit"):
        download(site.file_url, 100, Patience(30, 60))
    assert site.requests["a.csv"] == 2


@pytest.mark.parametrize(("status", "as_date"), [(429, False), (503, True)])
def test_retry_after_is_honoured_beyond_the_total_time(site, status, as_date):
    until = int(time.time()) + 2
    site.faults["a.csv"] = [(status, formatdate(until, usegmt=True) if as_date else "2")]
    assert download(site.file_url, 10**6, Patience(1, 1, (0.01,))).body == site.files["a.csv"]
    assert time.time() >= until
    assert site.requests["a.csv"] == 2


@pytest.mark.parametrize("text", ["soon", "-5", "nan", "", "Sun, 06 Nov 1994 08:49:37 GMT"])
def test_a_retry_after_without_meaning_gets_the_usual_pause(site, text):
    site.faults["a.csv"] = [(429, text)]
    assert download(site.file_url, 10**6, BRIEF).body == site.files["a.csv"]


def test_a_wait_beyond_the_cap_ends_the_tries_and_does_not_blame_the_network(site, tmp_path):
    site.faults["index"] = [(429, "3600")]
    with pytest.raises(SourceError, match=r"HTTP 429.* 3,600 s.* 120 s .* Run again later\.$"):
        list_site(site.url, FRED_MD, tmp_path, lambda *_: True, ExitStack())
    assert site.requests["index"] == 1


def test_a_server_that_took_the_call_gets_longer_than_one_that_did_not(site):
    patience = Patience(silence=50, total=50, unreached=0.5)
    site.faults["a.csv"] = [1.0]
    assert download(site.file_url, 10**6, patience).body == site.files["a.csv"]
    # A listener with a full queue drops further calls, as a dead network does.
    with socket.create_server(("127.0.0.1", 0), backlog=0) as deaf, socket.create_connection(deaf.getsockname()):
        started = time.monotonic()
        with pytest.raises(SourceError, match="timed out"):
            download(f"http://127.0.0.1:{deaf.getsockname()[1]}/", 10**6, patience)
        assert time.monotonic() - started < patience.total / 2


@pytest.mark.slow
def test_a_slow_index_is_read(site, tmp_path):
    site.publish("monthly/2022-01-md.csv", b"1,2\n")
    site.faults["index"] = [13.0]
    files = list_site(site.url, FRED_MD, tmp_path, lambda *_: True, ExitStack())
    assert [file.file_name for file in files] == ["2022-01-md.csv"]
    assert site.requests["index"] == 1
