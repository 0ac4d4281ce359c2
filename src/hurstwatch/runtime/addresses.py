"""Where messages go: Apprise URLs. They hold passwords, so nothing here shows, logs or stores one."""

import hashlib
import logging
import os
import re
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.report.news import Message

if TYPE_CHECKING:
    from apprise import NotifyBase

VARIABLE = "HURSTWATCH_NOTIFY"
_SEND_SECONDS = 30
_MOST_PARTS = 12  # of full length. Apprise splits at line ends, so there can be twice as many, and sends one a second
_LEFT_OUT = "\n… the middle is left out, for this service's limit …\n"
_BETWEEN_URLS = re.compile(r"[\s,;]+(?=[a-z0-9]+://)", re.IGNORECASE)  # a comma can also stand within a URL
_SOCKET_CAUSES = {
    "CERTIFICATE_VERIFY_FAILED": "has a certificate that this machine does not trust",
    "SSL": "could not agree on TLS",
    "NameResolutionError|Name or service not known|name resolution|nodename nor": "has a host name that was not found",
    "Connection refused": "did not answer: the connection was refused",
    "timed out": "did not answer in time",
}


class NotifyError(HurstwatchError, ValueError):
    """An address is not one that Apprise can send to."""

    exit_status = 2


def _name_cause(record: logging.LogRecord) -> str:
    """What a line of Apprise's log says of a failure, in words of ours. Empty if nothing."""
    text = record.getMessage()
    if record.levelno >= logging.WARNING and (code := re.search(r"error=(\d+)", text)):
        if len(code[1]) == 3:
            return f"answered with HTTP status {code[1]}"
        if text.startswith("Failed to send ntfy"):  # its codes begin with the status
            return f"answered with HTTP status {code[1][:3]} (its error code {code[1]})"
        return f"answered with error code {code[1]}"
    if not text.startswith("Socket Exception"):  # other lines quote our own message
        return ""
    if reply := re.search(r"\(([45]\d\d), b?['\"]", text):
        return f"answered with SMTP status {reply[1]}"
    return next((cause for sign, cause in _SOCKET_CAUSES.items() if re.search(sign, text)), "did not answer")


def _keep_cause_only(record: logging.LogRecord) -> bool:
    record.msg, record.args, record.exc_info = _name_cause(record), None, None
    return bool(record.msg)


def _withhold_logs() -> None:
    """Apprise and the HTTP library under it quote parts of URLs. Keep those from every log."""
    logging.getLogger("urllib3").setLevel(logging.CRITICAL)
    logger = logging.getLogger("apprise")
    logger.setLevel(logging.DEBUG)  # only there does it say why a connection failed
    logger.addFilter(_keep_cause_only)
    logger.propagate = False


def _fit(body: str, longest_part: int) -> str:
    """A message with too many parts would never arrive in time. Troubles come first in it, and alerts last."""
    half = _MOST_PARTS * longest_part // 2
    return body[:half] + _LEFT_OUT + body[-half:] if 0 < 2 * half < len(body) else body


def _deliver(service: "NotifyBase", message: Message) -> str | None:
    from apprise import Apprise, NotifyType, OverflowMode

    for name in ("socket_connect_timeout", "socket_read_timeout"):  # 4 s, unless the URL has set its own
        vars(service).setdefault(name, _SEND_SECONDS + 1)
    if service.overflow_mode == OverflowMode.UPSTREAM:  # a service may refuse a long message at every try
        service.overflow_mode = OverflowMode.SPLIT
    body = _fit(message.body, service.body_maxlen)
    kind = NotifyType.FAILURE if message.is_bad else NotifyType.INFO
    with Apprise(service).notify(body, message.title, kind, "text", log_level=logging.DEBUG) as result:
        return None if result else next((entry.message for entry in result.logs()), "did not take the message")


@dataclass(frozen=True)
class Address:
    """One URL, known to the user by its place among those given."""

    place: int
    url: str = field(repr=False)

    def __str__(self) -> str:
        return f"address {self.place}"

    @cached_property
    def fingerprint(self) -> str:
        """A name to keep on disk. The hash is a slow one, so that a weak password is not quickly guessed from it."""
        return hashlib.pbkdf2_hmac("sha256", os.fsencode(self.url), b"hurstwatch", 100_000).hex()[:16]

    def load_service(self) -> "NotifyBase":
        from apprise import Apprise, AppriseAsset

        _withhold_logs()
        try:
            service = Apprise.instantiate(self.url, asset=AppriseAsset(service_timeout=0))  # see `send`
        except Exception:  # its text could quote the URL
            service = None
        if service is None:
            raise NotifyError(
                f"Apprise cannot use {self} of --notify or {VARIABLE} (not shown, as it may hold a password). "
                "Write it like mailtos://user:password@example.com or ntfys://host/topic."
            )
        return service

    def send(self, message: Message) -> str | None:
        """Why the message was not delivered, or None if it was.

        Apprise's own deadline leaves a thread that Python waits for at exit, so this keeps the time itself.
        """
        try:
            service = self.load_service()
        except NotifyError:
            return "Apprise cannot use the URL"
        outcome: list[str | None] = [f"did not answer within {_SEND_SECONDS} s"]

        def deliver() -> None:
            try:
                outcome.append(_deliver(service, message))
            except Exception as error:  # its text could quote the URL
                outcome.append(f"failed in Apprise ({type(error).__name__})")

        sender = threading.Thread(target=deliver, daemon=True)
        sender.start()
        sender.join(_SEND_SECONDS)
        cause = outcome[-1]
        return cause and f"{service.service_name} {cause}"


def list_addresses() -> list[Address]:
    urls = _BETWEEN_URLS.split(os.environ.get(VARIABLE, "").strip(" ,;\t\r\n"))
    return [Address(place, url) for place, url in enumerate(dict.fromkeys(filter(None, urls)), 1)]


def use_addresses(urls: list[str] | None) -> None:
    """Check the URLs of --notify, or else of the variable, and make them this process's and its children's.

    They travel in the environment because Prefect stores and shows a flow's parameters.
    """
    if urls:
        if not all(re.match(r"\s*\w+://", url) for url in urls):
            raise NotifyError("--notify takes URLs, such as mailtos://user:password@example.com or ntfys://host/topic.")
        os.environ[VARIABLE] = "\n".join(urls)
    for address in list_addresses():
        address.load_service()
