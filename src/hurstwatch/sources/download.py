"""One patient HTTP GET. It uses urllib, which the Fed's site is known to answer."""

import http.client
import logging
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import Any

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.sources.errors import SourceError

_CONNECT_SECONDS = 5
"""For each of a host's addresses, so that a dead one leaves time for the next."""


@dataclass(frozen=True)
class Patience:
    """How long to wait, in seconds.

    Attributes:
        silence: for the next byte from a server that has taken the call.
        total: for all tries together, the waits that the server asks for aside.
        pauses: between tries.
        unreached: for a first connection. Without a network there is no slow server to wait for.
        asked: for all the waits together that the server asks for with Retry-After.
    """

    silence: float
    total: float
    pauses: tuple[float, ...] = (0.5, 1, 2, 4)
    unreached: float = 12
    asked: float = 120


@dataclass(frozen=True)
class Page:
    """A body, the address that gave it after redirects, and whether the server vouched for its length."""

    url: str
    body: bytes
    sized: bool


class BadBodyError(HurstwatchError):
    """The answer is not the file that was asked for. Another try may do better."""


class BusyError(SourceError):
    """The server is there, and wants to be asked later."""


class _Http(http.client.HTTPConnection):
    """Connects briskly, says that it has, and from then on bears the server's silence."""

    reached: Future[None]
    silence: float

    def connect(self) -> None:
        super().connect()
        self.sock.settimeout(self.silence)
        if not self.reached.done():
            self.reached.set_result(None)


class _Https(http.client.HTTPSConnection, _Http):
    pass


class _Handler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    def __init__(self, silence: float) -> None:
        super().__init__()
        self.silence = silence
        self.reached: Future[None] = Future()

    def do_open(self, http_class: Any, req: urllib.request.Request, **options: Any) -> http.client.HTTPResponse:
        def prepare(host: str, **settings: Any) -> _Http:
            connection = (_Https if req.type == "https" else _Http)(host, **settings)
            connection.reached, connection.silence = self.reached, self.silence
            return connection

        return super().do_open(prepare, req, **options)


def _get(url: str, limit: int, handler: _Handler) -> Page:
    request = urllib.request.Request(url, headers={"User-Agent": f"hurstwatch/{version('hurstwatch')}"})
    with urllib.request.build_opener(handler).open(request, timeout=_CONNECT_SECONDS) as response:
        promised = response.length
        body = b"" if (promised or 0) > limit else response.read(limit + 1)
        if max(promised or 0, len(body)) > limit:
            raise SourceError(f"{url} is beyond the limit of {limit // 2**20} MiB. Check the address.")
        if len(body) < (promised or 0):
            raise BadBodyError(f"the connection ended after {len(body):,} of {promised:,} bytes")
        return Page(response.url, body, promised is not None or response.chunked)


def _start(work: Callable[[], Page]) -> Future[Page]:
    """Socket time-outs bound neither a name look-up nor a trickle of bytes. Waiting for a thread bounds both."""
    outcome: Future[Page] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


def _parse_time(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _read_retry_after(error: urllib.error.HTTPError) -> float:
    """The seconds that the server asks for, or 0. A date is held against the server's own clock."""
    text = error.headers.get("Retry-After", "").strip()
    if text.replace(".", "", 1).isdecimal():
        return float(text)
    if until := _parse_time(text):
        now = _parse_time(error.headers.get("Date", "")) or datetime.now(UTC)
        return max((until - now).total_seconds(), 0)
    return 0


def download(url: str, limit: int, patience: Patience, check: Callable[[Page], None] = lambda page: None) -> Page:
    """Fetch at most `limit` bytes, trying again after a hang, a reset, a short body or a failed `check`."""
    handler = _Handler(patience.silence)
    started, granted = time.monotonic(), 0.0
    pauses = list(patience.pauses)

    def time_left() -> float:
        allowed = patience.total + granted if handler.reached.done() else min(patience.unreached, patience.total)
        return started + allowed - time.monotonic()

    while True:
        asked = 0.0
        try:
            outcome = _start(lambda: _get(url, limit, handler))
            signs_of_life: list[Future[Any]] = [outcome, handler.reached]
            wait(signs_of_life, time_left(), "FIRST_COMPLETED")
            page = outcome.result(time_left())
            check(page)
            return page
        except urllib.error.HTTPError as error:
            reason = f"HTTP {error.code} {error.reason}"
            final = error.code < 500 and error.code not in (408, 429)
            asked = 0 if final else _read_retry_after(error)
        except (OSError, http.client.HTTPException, BadBodyError) as error:
            reason, final = str(getattr(error, "reason", error)) or "timed out", False
        except ValueError as error:
            reason, final = str(error), True
        granted += asked
        if asked and (granted > patience.asked or not pauses):
            raise BusyError(
                f"Could not download {url}: {reason}. The site asks for a wait of {asked:,.0f} s, and one file "
                f"gets {len(patience.pauses) + 1} tries and {patience.asked:g} s of such waits. Run again later."
            )
        if final or not pauses or pauses[0] >= time_left():
            raise SourceError(f"Could not download {url}: {reason}.")
        if asked:
            logging.getLogger(__name__).warning("The site is busy (%s). Waiting %.0f s, as it asks.", reason, asked)
        time.sleep(max(pauses.pop(0), asked))
