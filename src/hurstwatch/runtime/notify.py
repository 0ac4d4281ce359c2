"""Tell the user: one message a run, and only when there is something to say.

News is read from the database and not from the run, so a kill between a commit and its message loses none. A run
under way holds the lock on a mark of its own. A mark that nobody holds was left by a run that crashed.
"""

import sys
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from filelock import BaseFileLock, FileLock, Timeout

from hurstwatch.report.news import (
    CRASH,
    Edition,
    Troubles,
    compose_message,
    describe_editions,
    describe_failure,
    find_troubles,
    list_editions,
)
from hurstwatch.runtime.addresses import NotifyError, list_addresses
from hurstwatch.runtime.outbox import Account, open_outbox
from hurstwatch.storage.connection import DEFAULT_DB, connect_for_findings, is_present, locate
from hurstwatch.storage.damage import explain_damage
from hurstwatch.storage.workspace import locate_workspace

if TYPE_CHECKING:
    from prefect import Flow, State
    from prefect.client.schemas.objects import FlowRun

__all__ = ["NotifyError", "is_under_way", "note_start", "tell_of_crash", "tell_user", "tell_what_waits"]

_OWN_MARKS: dict[Path, BaseFileLock] = {}


def _locate_folder(db: Path) -> Path:
    return locate_workspace(db) / "notifications"


def is_under_way(db: Path) -> bool:
    """Whether this process has noted the start of a run, and has not yet told how it ended."""
    return db in _OWN_MARKS


def note_start(db: Path) -> None:
    """Mark a run as under way, until `tell_user`. For a new address, news begins here."""
    if is_under_way(db) or not list_addresses():
        return
    if len(_list_marks(db)) > 1:  # one crash can wait for this run's message. After two, this run may be killed too
        tell_what_waits(db)
    _OWN_MARKS[db] = FileLock(_locate_folder(db) / f"{uuid4().hex}.running", thread_local=False)
    with suppress(OSError), open_outbox(_locate_folder(db)) as outbox:
        for address in list_addresses():
            outbox.open_account(address)
        outbox.save()
        _OWN_MARKS[db].acquire()


def tell_user(db: Path, failure: str | None = None) -> list[str]:
    """End a run: tell what is new, and why the run stopped if it did. Never raises.

    Returns notes on what could not be sent, for the summary. A run that stopped has none, so they are printed.
    """
    if failure is None:
        return _tell(db, {}, has_run_through=True)
    _tell_and_print(db, describe_failure(failure))
    return []


def tell_what_waits(db: Path) -> bool:
    """Between runs: tell of a crash, and what a crashed run stored. Whether all of it was sent."""
    return _tell_and_print(db, {})


def tell_of_crash(flow: "Flow[..., Any]", flow_run: "FlowRun", state: "State[Any]") -> None:
    """The flows' `on_crashed` hook, which `serve` or a work pool's worker calls when a flow's process has died."""
    _tell_and_print(locate(flow_run.parameters.get("db") or DEFAULT_DB), CRASH)


def _tell_and_print(db: Path, troubles: Troubles) -> bool:
    notes = _tell(db, troubles, has_run_through=False)
    for note in notes:
        print(f"hurstwatch: {note}", file=sys.stderr, flush=True)
    return not notes


def _tell(db: Path, troubles: Troubles, has_run_through: bool) -> list[str]:
    """Only a run that has gone through can show that a trouble is over."""
    try:
        return _settle_accounts(db, troubles, has_run_through) if list_addresses() else []
    except Exception as error:  # no result may be lost over a message. The error's text could quote a URL
        return [f"Could not send notifications ({type(error).__name__}). The next run tries again."]


def _settle_accounts(db: Path, troubles: Troubles, has_run_through: bool) -> list[str]:
    notes = []
    with open_outbox(_locate_folder(db)) as outbox:
        stale_marks = [mark for mark in _list_marks(db) if _is_stale(mark)]
        if stale_marks:
            troubles = CRASH | troubles
        for address in list_addresses():
            account = outbox.open_account(address)
            try:
                editions, news, found = _read_news(db, account)
            except Exception as error:  # the database is unreadable. A run that stopped has said why already
                editions, news = [], []
                found = describe_failure(str(error)) if has_run_through else {}
            account.take_in(troubles | found)
            if has_run_through:  # every trouble is over, but for those that the database still shows
                account.standing = list(found)
            outbox.save()
            if not (news or account.owed):
                continue
            if cause := address.send(compose_message(db, news, *account.split_owed())):
                notes.append(f"Could not notify {address}: {cause}. The next run tries again.")
            else:
                account.settle(editions)
                outbox.save()
        _remove_marks(db, stale_marks)
    return notes


def _read_news(db: Path, account: Account) -> tuple[list[Edition], list[str], Troubles]:
    """The editions that an address has not heard of, the same in words, and the troubles that the database shows."""
    if not is_present(db):
        return [], [], {}
    with explain_damage(db), connect_for_findings(db) as connection:
        editions = list_editions(connection, datetime.fromisoformat(account.since), account.told)
        return editions, describe_editions(connection, editions), find_troubles(connection, date.today())


def _list_marks(db: Path) -> list[Path]:
    return list(_locate_folder(db).glob("*.running"))


def _is_stale(mark: Path) -> bool:
    with suppress(Timeout, OSError), FileLock(mark, timeout=0):
        return True
    return False


def _remove_marks(db: Path, stale_marks: list[Path]) -> None:
    if own := _OWN_MARKS.pop(db, None):
        own.release()
        stale_marks = [*stale_marks, Path(own.lock_file)]
    for mark in stale_marks:
        with suppress(OSError):
            mark.unlink()
