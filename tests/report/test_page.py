import shutil
from datetime import date
from pathlib import Path

import duckdb
import pytest
from samples import get_vintages, tie

import hurstwatch
from hurstwatch.flows.pipeline import backfill_flow
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.report.page import write_report
from hurstwatch.report.status import describe_status

pytestmark = pytest.mark.xdist_group("troubled")

MARKUP = "<a href='x'><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def troubled(filled, tmp_path_factory):
    """A store with a gap, a file set aside, and markup in the names of a file, a series and a study."""
    tmp_path = tmp_path_factory.mktemp("troubled")
    own_copy = Path(shutil.copy(filled, tmp_path))
    source = tmp_path / "source"
    source.mkdir()
    (source / "2022-11.csv").write_bytes(tie(get_vintages()["2022-11"]).replace(b"GS5", MARKUP.encode()))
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


def test_a_store_without_a_vintage_has_a_report(own_copy, tmp_path):
    with duckdb.connect(own_copy) as connection:
        connection.execute("DELETE FROM file_choices")
    write_report(own_copy, tmp_path / "report.html")
    assert "There is no estimate yet." in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_the_report_in_a_browser(troubled, open_report):
    page = open_report(troubled)

    def read_histogram():
        return page.evaluate("[histogram.data[0].x.length, histogram.layout.shapes.length]")

    assert page.inner_text("h1").startswith("Vintage 2022-11. ")
    assert "1 file set aside" in page.inner_text("header")
    page.open("relations", "map", "hurst", "quality")
    page.choose("hurst-study", "robust")
    assert "In vintage 2022-11, the 13 series of study “robust” show more than" in page.inner_text("main")
    assert page.locator(".chart .main-svg:first-child:visible").count() == page.locator(".chart:visible").count() >= 9
    assert read_histogram() == [13, 1]
    page.choose("vintage", "2022-05")
    assert read_histogram() == [14, 0]
    assert page.locator("#screenings tr").count() == 14
    assert "PCE prices of nondurables" in page.inner_text("#screenings")

    ticks = page.locator("#exponents .xtick").all_text_contents()
    assert ticks == ["2022-05", "2022-07", "2022-09", "2022-11"]

    page.locator("#histogram .point").first.hover(force=True)
    page.wait_for_selector("#histogram .hovertext")
    box = page.locator("#histogram .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 40, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + 160, box["y"] + 160, steps=3)
    page.mouse.up()
    page.wait_for_function("histogram.layout.xaxis.autorange === false")

    page.choose("vintage", "2022-11")
    page.choose("hurst-study", "paper")
    assert page.is_visible("#path")
    assert page.locator("#study option").all_inner_texts() == ["<b>mine", "robust"]
    assert "onerror" in page.text_content("#cards .legend")
    assert MARKUP in page.inner_text("#families")
    assert MARKUP in page.inner_text("#cards .formula")
    assert page.locator("img, a[href], b, svg a").count() == 0
    assert MARKUP in page.inner_text("#quality .banner")

    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 380")
