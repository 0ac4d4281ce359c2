"""Notifications, from real runs to real listeners."""

import logging
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from inbox import PASSWORD, Inbox, Mailbox, listen
from samples import drop_a_name, get_vintages, revise

from hurstwatch.cli import main
from hurstwatch.flows.pipeline import monthly_flow
from hurstwatch.report.news import compose_message
from hurstwatch.runtime.addresses import VARIABLE, list_addresses, use_addresses
from hurstwatch.runtime.notify import NotifyError, note_start, tell_user, tell_what_waits
from hurstwatch.storage.workspace import locate_workspace


@pytest.fixture(autouse=True)
def no_address(monkeypatch):
    monkeypatch.setenv(VARIABLE, "")


@pytest.fixture
def inbox():
    with listen(Inbox()) as inbox:
        use_addresses([inbox.url])
        yield inbox


@pytest.fixture
def watched(own_copy, inbox):
    """A database of five vintages, whose user has heard what there was to hear."""
    look(own_copy)
    inbox.take()
    return own_copy


def look(db, failure=None):
    """A run that stores nothing."""
    note_start(db)
    return tell_user(db, failure)


def store(db, label, content=None):
    """Store a vintage without a word, as a run does that is killed after its commit."""
    source = db.parent / f"source of {label}"
    source.mkdir(exist_ok=True)
    (source / f"{label}.csv").write_bytes(content or get_vintages()[label])
    with pytest.MonkeyPatch.context() as patch, suppress(RuntimeError):
        patch.delenv(VARIABLE)
        monthly_flow(str(source), str(db), workers=1)


def crash(db):
    code = "from hurstwatch.runtime.notify import *; import os, pathlib, sys; note_start(pathlib.Path(sys.argv[1]))"
    assert subprocess.run([sys.executable, "-P", "-c", f"{code}; os.kill(os.getpid(), 9)", db]).returncode == -9


def test_a_new_vintage_is_told_once_with_its_findings_and_so_is_a_reissue(watched, inbox):
    store(watched, "2022-10")
    with ThreadPoolExecutor() as pool:  # several runs end at once
        assert list(pool.map(tell_user, [watched] * 3)) == [[], [], []]
    [message] = inbox.take()
    assert message.startswith("hurstwatch: New vintage: 2022-10")
    assert "2022-10 robust: 2 modes" in message
    assert "2022-09" not in message.splitlines()[0]
    assert (look(watched), inbox.take()) == ([], [])

    store(watched, "2022-10", revise(get_vintages()["2022-10"]))
    look(watched)
    [message] = inbox.take()
    assert "Re-issued vintage: 2022-10" in message
    assert "New vintage" not in message


@pytest.mark.slow
def test_a_vintage_that_is_reissued_before_it_is_told_is_still_new(watched, inbox):
    store(watched, "2022-09", revise(get_vintages()["2022-09"]))
    store(watched, "2022-10")
    store(watched, "2022-10", revise(get_vintages()["2022-10"]))
    look(watched)
    [message] = inbox.take()
    assert "New vintage: 2022-10.\nRe-issued vintages: 2022-09 to 2022-10." in message


def test_old_vintages_are_no_news_to_a_new_address_or_after_the_workspace_is_lost(own_copy, inbox):
    for lose in (lambda folder: None, shutil.rmtree, lambda folder: next(folder.rglob("outbox.json")).write_text("[")):
        lose(locate_workspace(own_copy))
        look(own_copy)
        [message] = inbox.take()
        assert "overdue" in message
        assert "New vintage" not in message
        assert (look(own_copy), inbox.take()) == ([], [])


def test_a_failure_is_told_once_and_again_if_it_returns(db, inbox):
    look(db, "Process 123 holds the file.")
    [message] = inbox.take()
    assert "The run stopped: Process 123 holds the file." in message
    look(db, "The site is down.")
    assert len(inbox.take()) == 1
    look(db, "Process 4567 holds the file.")
    tell_what_waits(db)
    look(db, "The site is down.")
    look(db)
    assert inbox.take() == []
    look(db, "The site is down.")
    look(db, str(MemoryError()))
    assert len(inbox.take()) == 2


def test_a_file_that_is_set_aside_is_told_once(watched, inbox):
    store(watched, "2022-10", drop_a_name(get_vintages()["2022-10"]))
    look(watched)
    look(watched)
    [message] = inbox.take()
    assert "Set aside 2022-10 (2022-10.csv)" in message


@pytest.mark.slow
def test_what_cannot_be_sent_waits_for_that_address_alone_and_no_url_leaks(watched, inbox, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    with listen(Inbox()) as flaky:
        use_addresses([inbox.url, flaky.url])
        flaky.status = 503
        note = "Could not notify address 2: JSON answered with HTTP status 503. The next run tries again."
        look(watched, "The site is down.")
        assert capfd.readouterr() == ("", f"hurstwatch: {note}\n")
        store(watched, "2022-10")
        assert look(watched) == [note]
        assert len(inbox.take()) == 2

        flaky.status = 200
        assert look(watched) == look(watched) == []
        [message] = flaky.take()
    assert "New vintage: 2022-10" in message
    assert "Earlier, and over now: The run stopped: The site is down." in message
    assert inbox.take() == []
    look(watched, "The disk is full.")
    printed = "".join(capfd.readouterr())
    assert "did not answer" in printed
    written = b"".join(path.read_bytes() for path in watched.parent.rglob("*") if path.is_file())
    assert PASSWORD.encode() not in written
    assert PASSWORD not in caplog.text + printed


def test_a_crash_is_told_by_whoever_notices_it_first(db, inbox):
    crash(db)
    assert main(["notify", "--waiting", "--db", str(db)]) == 0
    [message] = inbox.take()
    assert "Needs attention\nA run was cut short" in message
    crash(db)
    tell_what_waits(db)
    look(db)
    assert inbox.take() == []

    crash(db)
    look(db)
    [message] = inbox.take()
    assert "over now: A run was cut short" in message
    assert not list(locate_workspace(db).rglob("*.running"))


def test_runs_that_are_all_killed_do_not_stay_silent(db, inbox):
    crash(db)
    crash(db)
    note_start(db)
    [message] = inbox.take()
    assert "cut short" in message
    assert (tell_user(db), inbox.take()) == ([], [])


def test_a_run_under_way_is_no_crash(db, inbox):
    note_start(db)
    done = subprocess.run([sys.executable, "-P", "-m", "hurstwatch", "notify", "--waiting", "--db", db])
    assert (done.returncode, tell_user(db), inbox.take()) == (0, [], [])


def test_a_damaged_database_is_told_once(watched, inbox):
    os.truncate(watched, 5000)
    assert look(watched) == look(watched) == []
    [message] = inbox.take()
    assert "Needs attention" in message
    assert watched.stat().st_size == 5000


def test_a_failure_is_told_even_where_nothing_can_be_written(db, inbox):
    locate_workspace(db).write_text("a file in the folder's place")
    assert look(db, "Cannot write.") == []
    assert len(inbox.take()) == 1


def test_without_an_address_nothing_is_kept(db):
    assert look(db, "The site is down.") == []
    assert not list(db.parent.iterdir())


def test_the_command_sends_a_test_message_by_http_and_by_mail(inbox, capsys):
    with listen(Mailbox()) as mailbox:
        assert main(["notify", "--notify", inbox.url, "--notify", mailbox.url]) == 0
        assert inbox.take()[0].startswith("hurstwatch: test")
        assert [(mail["To"], mail["Subject"]) for mail in mailbox.messages] == [
            ("a@example.com", "hurstwatch: test"),
            ("b@example.com", "hurstwatch: test"),
        ]
        inbox.status = 401
        assert main(["notify"]) == 1
    assert "address 1: JSON answered with HTTP status 401" in capsys.readouterr().err
    os.environ[VARIABLE] = ""
    assert main(["notify"]) == 2


def test_text_stays_text_in_a_mail(db):
    with listen(Mailbox()) as mailbox:
        use_addresses([mailbox.url])
        look(db, "<script>.csv is odd.")
    assert mailbox.messages[0].get_content_type() == "text/plain"
    assert "<script>.csv is odd." in mailbox.messages[0].get_content()


@pytest.mark.parametrize("url", [f"nosuch://me:{PASSWORD}@host", f"slack://{PASSWORD}", PASSWORD, ""])
def test_a_wrong_url_is_refused_without_being_shown(url, caplog):
    with pytest.raises(NotifyError, match="--notify") as refusal:
        use_addresses(["json://127.0.0.1:1", url])
    assert PASSWORD not in str(refusal.value) + caplog.text


@pytest.mark.parametrize("between", [" ", ",", ", ", "\n"])
def test_the_variable_holds_several_urls(between):
    urls = ["json://127.0.0.1:1/a", "mailto://127.0.0.1:1?to=a@example.com,b@example.com"]
    os.environ[VARIABLE] = between.join([*urls, urls[0], ""])
    assert [address.url for address in list_addresses()] == urls


@given(*[st.builds(lambda length, count: ["x" * length] * count, st.integers(1, 5000), st.integers(0, 400))] * 3)
def test_a_message_is_short_whatever_happened(tmp_path, news, standing, past):
    message = compose_message(tmp_path / "results.duckdb", news, standing, past)
    assert len(message.body) < 25_000
    assert len(message.title) < 120
    assert message.is_bad == bool(standing)
