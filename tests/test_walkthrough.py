"""The walk-through's commands, typed into one shell."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from inbox import Inbox, listen
from processes import make_environment
from samples import list_stored

PAGE = Path(__file__).parents[1] / "docs" / "walkthrough.md"


@pytest.mark.slow
def test_the_walkthrough_does_what_it_says(tmp_path):
    commands = "".join(re.findall(r"```sh\n(.*?)```", PAGE.read_text("utf-8"), re.S))
    with listen(Inbox()) as inbox:
        script, count = re.subn('HURSTWATCH_NOTIFY=".*"', f'HURSTWATCH_NOTIFY="{inbox.url}"', commands)
        assert count == 1
        script = f'hurstwatch() {{ "{sys.executable}" -P -m hurstwatch "$@"; }}\n{script}'
        done = subprocess.run(
            ["bash", "-ec", script], cwd=tmp_path, env=make_environment(), capture_output=True, text=True
        )
        messages = inbox.take()
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"FEDFUNDS ~ TB3MS +2021-01-01 +2023-12-01", done.stdout)
    assert re.search(r"AAA ~ BAA +2021-01-01 +2022-", done.stdout)
    assert "Nothing new." in done.stdout
    assert len(list_stored(tmp_path / "hurstwatch.duckdb")) == 6
    _test_message, news = messages
    assert "2023-12 rates: 1 firm" in str(news)
