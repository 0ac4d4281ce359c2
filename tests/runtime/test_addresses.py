"""One message to one address: how long it may take, how long it may be, and why it failed."""

import json
import subprocess
import sys

import pytest
from inbox import PASSWORD, Inbox, Mailbox, listen
from processes import find_free_port

from hurstwatch.report.news import TEST_MESSAGE, Message
from hurstwatch.runtime.addresses import Address


@pytest.fixture
def inbox():
    with listen(Inbox()) as inbox:
        yield inbox


@pytest.fixture
def teams(inbox, monkeypatch):
    """Teams' own plug-in, but without TLS and without its second between parts."""
    from apprise.plugins import workflows

    post = workflows.requests.post
    monkeypatch.setattr(workflows.requests, "post", lambda url, **rest: post(url.replace("https", "http", 1), **rest))
    monkeypatch.setattr(workflows.NotifyWorkflows, "request_rate_per_sec", 0)
    return Address(1, f"workflows://127.0.0.1:{inbox.server_port}/workflow/signature")


@pytest.mark.slow
def test_a_slow_answer_counts(inbox):
    inbox.pause = 5  # Apprise by itself waits 4 s
    assert Address(1, inbox.url).send(TEST_MESSAGE) is None


def test_a_time_out_in_the_url_holds(inbox):
    inbox.pause = 1
    assert Address(1, inbox.url + "?rto=0.05").send(TEST_MESSAGE) == "JSON did not answer in time"


def test_an_answer_without_end_does_not_keep_the_process(inbox):
    inbox.pause, inbox.answer = 0.1, b" " * 6000
    code = "from hurstwatch import cli; from hurstwatch.runtime import addresses; addresses._SEND_SECONDS = 1; "
    code += f"raise SystemExit(cli.main(['notify', '--notify', {inbox.url!r}]))"
    done = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True, timeout=120)
    assert (done.returncode, "JSON did not answer within 1 s" in done.stderr) == (1, True), done.stderr


def test_a_long_message_arrives_in_parts(inbox, teams):
    lines = [f"Finding{number:02} " + "word " * 40 for number in range(25)]
    assert teams.send(Message("News", "\n".join(lines))) is None
    parts = list(map(json.dumps, inbox.messages))
    assert [sum(line[:9] in part for part in parts) for line in lines] == [1] * 25
    assert f"{len(parts)}/{len(parts)}" in parts[-1]


def test_a_message_of_too_many_parts_loses_its_middle_and_says_so(inbox, teams):
    assert teams.send(Message("News", "\n".join(["Trouble", *["word " * 101] * 60, "Newest alert"]))) is None
    assert len(inbox.messages) <= 25
    assert all(words in json.dumps(inbox.messages) for words in ("Trouble", "left out", "Newest alert"))


def test_the_cause_is_the_true_one(inbox):
    misleading = Message("News", "Socket Exception: error=404, SSL timed out")
    inbox.status, inbox.answer = 403, b'{"code": 40301, "http": 403, "error": "forbidden"}'
    with listen(Mailbox()) as mailbox:
        mailbox.refuses = b"RCPT"
        causes = {
            f"ntfy://127.0.0.1:{inbox.server_port}/topic": "ntfy answered with HTTP status 403 (its error code 40301)",
            inbox.url.replace("json:", "jsons:"): "JSON could not agree on TLS",
            f"json://127.0.0.1:{find_free_port()}/{PASSWORD}": "JSON did not answer: the connection was refused",
            mailbox.url: "E-Mail answered with SMTP status 550",
        }
        assert {url: Address(1, url).send(misleading) for url in causes} == causes
