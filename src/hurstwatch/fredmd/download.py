"""One patient HTTP GET. It uses urllib, which the Fed's site is known to answer."""

import http.client
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import version

from hurstwatch.fredmd.errors import SourceError


@dataclass(frozen=True)
class Patience:
    """Seconds of silence to bear, seconds for all tries together, and the pauses between tries."""

    silence: float
    total: float
    pauses: tuple[float, ...] = (0.5, 1, 2, 4)


@dataclass(frozen=True)
class Page:
    """A body, the address that gave it after redirects, and whether the server vouched for its length."""

    url: str
    body: bytes
    sized: bool


class BadBodyError(Exception):
    """The answer is not the file that was asked for. Another try may do better."""


def _get(url: str, limit: int, silence: float) -> Page:
    request = urllib.request.Request(url, headers={"User-Agent": f"hurstwatch/{version('hurstwatch')}"})
    with urllib.request.urlopen(request, timeout=silence) as response:
        promised = response.length
        body = b"" if (promised or 0) > limit else response.read(limit + 1)
        if max(promised or 0, len(body)) > limit:
            raise SourceError(f"{url} is beyond the limit of {limit // 2**20} MiB. Check the address.")
        if len(body) < (promised or 0):
            raise BadBodyError(f"the connection ended after {len(body):,} of {promised:,} bytes")
        return Page(response.url, body, promised is not None or response.chunked)


def _within(seconds: float, work: Callable[[], Page]) -> Page:
    """Socket time-outs bound neither a name look-up nor a trickle of bytes. A thread bounds both."""
    outcome: Future[Page] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result(seconds)


def download(url: str, limit: int, patience: Patience, check: Callable[[Page], None] = lambda page: None) -> Page:
    """Fetch at most `limit` bytes, trying again after a hang, a reset, a short body or a failed `check`."""
    deadline = time.monotonic() + patience.total
    pauses = list(patience.pauses)
    while True:
        try:
            page = _within(deadline - time.monotonic(), lambda: _get(url, limit, patience.silence))
            check(page)
            return page
        except urllib.error.HTTPError as error:
            reason, final = (
                f"HTTP {error.code} {error.reason}",
                error.code < 500 and error.code not in (408, 429),
            )
        except (OSError, http.client.HTTPException, BadBodyError) as error:
            reason, final = str(getattr(error, "reason", error)) or "timed out", False
        except ValueError as error:
            reason, final = str(error), True
        if final or not pauses or time.monotonic() + pauses[0] >= deadline:
            raise SourceError(f"Could not download {url}: {reason}.")
        time.sleep(pauses.pop(0))
