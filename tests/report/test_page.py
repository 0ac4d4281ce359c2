import shutil
from datetime import date

import pytest
from samples import get_vintages

import hurstwatch
from hurstwatch.flows.pipeline import backfill_flow
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.report.page import write_report
from hurstwatch.report.status import describe_status
from hurstwatch.storage.writer import open_writer

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
MARKUP = "<a href='x'><img src=x onerror=alert(1)>"


@pytest.fixture
def troubled(own_copy, tmp_path):
    """A store with a gap, a file set aside, and markup in the names of a file, a series and a study."""
    source = tmp_path / "source"
    source.mkdir()
    (source / "2022-11.csv").write_bytes(get_vintages()["2022-11"].replace(b"GS5", MARKUP.encode()))
    backfill_flow(str(source), str(own_copy))
    (source / f"2022-10 {MARKUP}.csv").write_text("<html>")
    (tmp_path / "s.toml").write_text(f'[studies."<b>mine"]\nseries = ["GS10", "AAA", "{MARKUP}"]')
    with pytest.raises(RunFailedError):
        backfill_flow(str(source), str(own_copy), studies=str(tmp_path / "s.toml"), workers=1)
    return own_copy


def test_status_tells_of_gaps_refusals_and_lateness(troubled):
    with hurstwatch.connect(troubled) as connection:
        on_time, late = (describe_status(connection, date(2023, 1, day)) for day in (20, 21))
    assert "Newest vintage: 2022-11" in on_time
    assert "Gaps: 2022-10" in on_time
    assert f"2022-10 (2022-10 {MARKUP}.csv): Line 1: this is an HTML page" in on_time
    assert ("overdue" in on_time, "overdue" in late) == (False, True)


def test_an_empty_store_has_a_report(db, tmp_path):
    with open_writer(db, tmp_path / "work", command="test"):
        write_report(db, tmp_path / "report.html")
    assert "There is no estimate yet." in (tmp_path / "report.html").read_text()


@pytest.mark.skipif(not BROWSER, reason="no Chromium on the PATH")
def test_the_report_in_a_browser(troubled):
    from playwright.sync_api import sync_playwright

    problems, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE).new_context(offline=True).new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", problems.append)
        page.on("dialog", problems.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto((troubled.parent / "results-report.html").as_uri())
        page.wait_for_selector("body[data-ready]")

        def read_histogram():
            return page.evaluate("[histogram.data[0].x.length, histogram.layout.shapes.length]")

        assert page.inner_text("h1").startswith("In vintage 2022-11, the 13 series of study “robust” show more than")
        assert page.locator(".chart .main-svg:first-child").count() == page.locator(".chart").count() == 12
        assert read_histogram() == [13, 1]
        page.select_option("#vintage", "2022-05")
        assert read_histogram() == [14, 0]
        assert page.locator("#screenings tr").count() == 14

        page.locator("#histogram .point").first.hover(force=True)
        page.wait_for_selector("#histogram .hovertext")
        box = page.locator("#histogram .nsewdrag").bounding_box()
        page.mouse.move(box["x"] + 40, box["y"] + 40)
        page.mouse.down()
        page.mouse.move(box["x"] + 160, box["y"] + 160, steps=3)
        page.mouse.up()
        page.wait_for_function("histogram.layout.xaxis.autorange === false")

        page.select_option("#vintage", "2022-11")
        page.select_option("#study", "<b>mine")
        page.wait_for_function("document.getElementById('weights').textContent.includes('onerror')")
        assert page.locator("img, main a[href], main b, #weights svg a").count() == 0
        assert MARKUP in page.inner_text("main .banner")

        page.set_viewport_size({"width": 380, "height": 800})
        page.wait_for_function("document.documentElement.scrollWidth <= 380")
    assert problems == []
    assert [url for url in requests if not url.startswith(("file:", "data:", "blob:"))] == []
