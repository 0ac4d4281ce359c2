"""A release of Prefect that moves its private parts must not stop the job."""

import os
import re
from pathlib import Path

import httpx
import pytest
from processes import HURSTWATCH, find_free_port, have_ended, list_descendants, run, start, wait_for
from samples import list_stored, write_vintages

import hurstwatch
from hurstwatch.storage.workspace import locate_workspace

PRIVATE = r"(from|import) prefect\.(\S*\b_|server|events\.(worker|clients)|logging\.handlers)"

MOVE_EVERYTHING = """
import builtins

def find(name, caller=None, *rest, original=builtins.__import__, **named):
    if name.startswith("prefect") and (caller or {}).get("__name__") == "hurstwatch.runtime.internals":
        raise ImportError(f"{name} has moved")
    return original(name, caller, *rest, **named)

builtins.__import__ = find
"""


@pytest.fixture
def moved(tmp_path):
    """The environment of processes in which every name that `internals` asks Prefect for has moved."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(MOVE_EVERYTHING)
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))}


def test_one_file_uses_prefects_private_parts():
    files = [file for folder in Path(hurstwatch.__file__).parent.glob("*/") for file in folder.glob("*.py")]
    assert [file.name for file in files if re.search(PRIVATE, file.read_text("utf-8"))] == ["internals.py"]


@pytest.mark.slow
def test_a_backfill_falls_back_and_minds_no_exported_password(db, tmp_path, moved):
    source = write_vintages(tmp_path / "source", *(f"2021-0{month}" for month in range(1, 7)))
    words = ["backfill", "--source", source, "--db", db, "--workers", 2]
    done = run(*words, PREFECT_SERVER_API_AUTH_STRING="me:word", **moved)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert len(list_stored(db)) == 6
    assert "has moved" in (locate_workspace(db) / "prefect" / "embedded.log").read_text()


@pytest.mark.slow
def test_serve_falls_back(db, tmp_path, moved):
    port = find_free_port()
    words = ["serve", "--source", tmp_path, "--db", db, "--port", port, "--cron", "0 0 29 2 *"]
    with start(*HURSTWATCH, *words, **moved) as serve:
        assert "Serving" in serve.stdout.readline()
        assert "first look" not in serve.stdout.readline()
        assert "<html" in httpx.get(f"http://127.0.0.1:{port}/", timeout=60).text
        foreign = {"Origin": "https://example.com"}
        assert httpx.post(f"http://127.0.0.1:{port}/api/flows/filter", headers=foreign, timeout=60).status_code == 403
        descendants = list_descendants(serve)
        serve.terminate()
        assert serve.wait(60) == 0
        wait_for(lambda: have_ended(descendants), 30)
