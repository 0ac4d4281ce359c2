import pytest
from replica import MEDIA, serve_replica

from hurstwatch.fredmd.download import Patience, download
from hurstwatch.fredmd.errors import SourceError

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
