"""Where messages go: Apprise URLs. They hold passwords, so nothing here shows, logs or stores one."""

import hashlib
import logging
import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from hurstwatch.base.errors import HurstwatchError
from hurstwatch.report.news import Message

if TYPE_CHECKING:
    from apprise import NotifyBase

VARIABLE = "HURSTWATCH_NOTIFY"
_SEND_SECONDS = 30
_HTTP_STATUS = re.compile(r"error=(\d{3})\b")  # as Apprise logs it
_BETWEEN_URLS = re.compile(r"[\s,;]+(?=[a-z0-9]+://)", re.IGNORECASE)  # a comma can also stand within a URL


class NotifyError(HurstwatchError, ValueError):
    """An address is not one that Apprise can send to."""

    exit_status = 2


def _keep_status_only(record: logging.LogRecord) -> bool:
    status = _HTTP_STATUS.search(record.getMessage())
    record.msg, record.args, record.exc_info = status[0] if status else "(withheld)", None, None
    return True


def _withhold_logs() -> None:
    """Apprise and the HTTP library under it quote parts of URLs. Keep those from every log."""
    logging.getLogger("urllib3").setLevel(logging.CRITICAL)
    logging.getLogger("apprise").addFilter(_keep_status_only)
    logging.getLogger("apprise").propagate = False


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
        from apprise import Apprise

        _withhold_logs()
        try:
            service = Apprise.instantiate(self.url)
        except Exception:  # its text could quote the URL
            service = None
        if service is None:
            raise NotifyError(
                f"Apprise cannot use {self} of --notify or {VARIABLE} (not shown, as it may hold a password). "
                "Write it like mailtos://user:password@example.com or ntfys://host/topic."
            )
        return service

    def send(self, message: Message) -> str | None:
        """Why the message was not delivered, or None if it was."""
        from apprise import Apprise, NotifyType, OverflowMode

        try:
            service = self.load_service()
        except NotifyError:
            return "Apprise cannot use the URL"
        if service.overflow_mode == OverflowMode.UPSTREAM:  # a service may refuse a long message at every try
            service.overflow_mode = OverflowMode.TRUNCATE
        kind = NotifyType.FAILURE if message.is_bad else NotifyType.INFO
        with Apprise(service).notify(message.body, message.title, kind, "text", timeout=_SEND_SECONDS) as result:
            if result:
                return None
            status = _HTTP_STATUS.search(" ".join(entry.message for entry in result.logs()))
        cause = f"answered with HTTP status {status[1]}" if status else "did not answer, or refused it"
        return f"{service.service_name} {cause}"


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
