import json
import re
import shutil
from pathlib import Path

import pytest
from samples import backfill, get_vintages, write

from hurstwatch.planning.summary import RunFailedError

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MARKUP = "<img src=x onerror=alert(1)> & [$a](b)"

SUITE = {
    "name": MARKUP,
    "expectations": [
        {"type": "expect_column_max_to_be_between", "kwargs": {"column": "GS10", "max_value": 30}},
        {"type": "expect_column_to_exist", "kwargs": {"column": MARKUP}, "severity": "info"},
        {
            "type": "expect_column_values_to_be_in_set",
            "kwargs": {"column": "AAA", "value_set": [1, MARKUP]},
            "severity": "warning",
            "notes": MARKUP,
        },
        {"type": "expect_column_min_to_be_between", "kwargs": {"column": "BAA", "min_value": 0}, "description": MARKUP},
    ],
}


@pytest.fixture(scope="module")
def strict(filled, tmp_path_factory):
    """A store with a suite that sets 2022-10 aside, and an unreadable 2022-11."""
    folder = tmp_path_factory.mktemp("strict")
    db = Path(shutil.copy(filled, folder))
    write(folder / "source", "2022-10.csv", get_vintages()["2022-10"])
    write(folder / "source", "2022-11.csv", b"<html>")
    with pytest.raises(RunFailedError):
        backfill(folder / "source", db, expectations=str(write(folder, "suite.json", json.dumps(SUITE).encode())))
    return db


def test_the_built_in_suite_is_printed_without_a_database(call):
    status, out, _ = call("expectations", "--built-in")
    assert status == 0
    assert {"calendar", "rebasing"} < {item["meta"]["check"] for item in json.loads(out)["expectations"]}


def test_the_example_is_added_listed_and_shown_and_a_misspelling_gets_a_hint(call, own_copy):
    assert "no suite of yours" in call("expectations", "--db", own_copy)[1]
    Path("suite.json").write_text(call("expectations", "--example")[1].replace("UNRATE", "UNRAET"))
    status, _, errors = call("expectations", "suite.json", "--db", own_copy, "--workers", 1)
    assert (status, "Did you mean UNRATE?" in errors) == (0, True)
    assert call("expectations", "--db", own_copy)[1].splitlines()[-1].split() == ["plausible", "1", "1", "1"]
    shown = call("expectations", "--show", "plausible", "--db", own_copy)[1]
    assert json.loads(shown) == json.loads(Path("suite.json").read_text())
    assert call("expectations", "--show", "other", "--db", own_copy)[0] == 2


def test_a_malformed_suite_is_a_wrong_call(call, filled):
    status, _, errors = call("expectations", "july.csv", "--db", filled)
    assert (status, "july.csv: It is not JSON" in errors) == (2, True)


def test_data_docs_cover_both_suites_load_nothing_and_only_read(call, strict):
    before = strict.read_bytes()
    assert call("datadocs", "--db", strict, "--vintage", "2022-09", "--out", "docs")[::2] == (0, "")
    page = Path("docs/datadocs-2022-09.html").read_text("utf-8")
    assert "Every series of 2022-08 is still there." in page
    assert "maximum value must be less than or equal to" in page  # the library's own words
    assert not re.search(r"<(img|script|link)|https?:|url\(", page)
    assert strict.read_bytes() == before


@pytest.mark.parametrize(("vintage", "words"), [("2022-10", "GS10: Expected max"), ("2022-11", "an HTML page")])
def test_data_docs_say_why_a_vintage_is_set_aside(call, strict, vintage, words):
    assert call("datadocs", "--db", strict, "--vintage", vintage)[0] == 0
    assert re.search(f"This file is set aside. .*{words}", Path(f"datadocs-{vintage}.html").read_text("utf-8"))


def test_data_docs_of_an_unknown_vintage_are_a_wrong_call(call, strict):
    status, _, errors = call("datadocs", "--db", strict, "--vintage", "1999-01")
    assert (status, "1999-01 is neither stored nor set aside" in errors) == (2, True)


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="no Chromium on the PATH")
def test_data_docs_in_a_browser(call, strict):
    from playwright.sync_api import sync_playwright

    call("datadocs", "--db", strict, "--vintage", "2022-09", "--out", "page.html")
    requests = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE).new_context(offline=True).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("page.html").absolute().as_uri(), timeout=120_000)
        text = " ".join(page.locator(".ge-section").all_inner_texts())
    assert len(requests) == 1
    assert text.count(MARKUP) == text.count("onerror") >= 4
