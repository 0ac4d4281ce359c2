"""The answer in words and pictures, on the demo's vintages, whose truth is known."""

import base64
import gzip
import json
import re
import shutil
from datetime import date

import duckdb
import numpy as np
import pytest
from samples import fetch, fetch_column

import hurstwatch
from hurstwatch.datasets.table import read_table
from hurstwatch.report.findings import describe_run
from hurstwatch.report.hurst import describe_count
from hurstwatch.report.page import write_report
from hurstwatch.report.relations import read_answers
from hurstwatch.report.status import describe_overdue, describe_status
from hurstwatch.report.suspects import SHOCK
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules

pytestmark = pytest.mark.xdist_group("planted")

TYPO, NEWEST = date(2021, 5, 1), date(2023, 5, 1)


@pytest.fixture
def connection(planted):
    with hurstwatch.connect(planted) as connection:
        yield connection


def alter(planted, db, script):
    shutil.copy(planted, db)
    with duckdb.connect(db) as connection:
        connection.execute(script)
    return hurstwatch.connect(db)


def render(db):
    write_report(db, db.with_suffix(".html"))
    return db.with_suffix(".html").read_text("utf-8").partition("<script")[0]


def test_a_runs_findings_lead_with_the_month_and_the_users_own(connection):
    breaks, furthest, hurst, mapped, first, second, *rest = describe_run(connection, [NEWEST], [])
    assert breaks.startswith("Breaks: No new break. Of ")
    assert "credit spread, since 2021-09" in breaks
    assert re.match(r"Furthest out of line: .*(mine|FEDFUNDS ~ TB3MS)", furthest)
    assert re.search(
        r"Since 2023-04, .* Your studies' largest move is .* of study recent, .* Revisions made \d+% of the movement",
        hurst,
    )
    assert mapped == "Map: 8 tied pairs in 3 families, among 18 series, as in 2023-04."
    assert first.startswith("2023-05 recent: 1 firm long-run relation among 3 series in logs")
    assert second.startswith("2023-05 robust: 1 firm long-run relation among 14 series")
    assert "\n  Firm: " in second
    assert [line.split()[1] for line in rest[:4]] == ["recent:", "robust:", "paper:", "sectors'"]
    assert "Alert, 2023-05 robust: The relation AAA ~ BAA has gone" in "\n".join(rest)
    assert "uspect" not in second


def test_a_new_break_is_the_first_line_and_is_told_once(connection):
    lines = describe_run(connection, [date(2023, 3, 1)], is_brief=True)
    assert lines[0].startswith("Breaks: New: credit spread (BAA − AAA), since 2021-09")
    assert sum(line.count("credit spread") for line in lines) == 1
    assert "\n" not in "".join(lines)


def test_the_share_of_revision_is_that_of_the_view_changes(planted, db):
    script = (
        "UPDATE result_changes SET change = 0.002, from_revisions = -0.001, from_new_months = 0.003, from_panel = 0"
    )
    with alter(planted, db, script) as connection:
        hurst = describe_run(connection, [NEWEST])[2]
    assert "Since 2023-04, no mean or spread moved beyond the uncertainty." in hurst
    assert hurst.endswith(
        "of study recent, of which −0.001 is revision. Revisions made 25% of the movement in all studies."
    )


def test_a_move_that_is_a_change_of_panel_says_so(planted, db):
    script = "UPDATE result_changes SET change = 0.2, from_panel = 0.2, panel_change = 'GS5 joined'"
    with alter(planted, db, script) as connection:
        assert "+0.200 a change of its series" in describe_run(connection, [NEWEST])[2]


def test_a_relation_counts_once_and_not_after_its_series_have_ended(planted, db):
    names = "SELECT count(DISTINCT relation), count(*) FROM watch WHERE vintage = '2023-05-01'"
    [(distinct, rows)] = fetch(planted, names)
    with alter(
        planted, db, "UPDATE result_watch SET last_month = '2010-01-01' WHERE formula = 'BAA − AAA'"
    ) as connection:
        breaks = describe_run(connection, [NEWEST])[0]
    assert distinct < rows
    assert f"Of {distinct - 1} relations" in breaks
    assert "credit spread" not in breaks


def test_a_break_that_raises_no_alert_is_not_denied(planted, db):
    script = """
        UPDATE result_watch SET state = 'holding'
        WHERE formula = 'BAA − AAA' AND result_id IN (SELECT result_id FROM watch WHERE vintage = '2023-04-01')"""
    with alter(planted, db, script) as connection:
        assert describe_run(connection, [NEWEST])[0].startswith("Breaks: An earlier break has spread, or come back.")


@pytest.mark.parametrize(
    ("counts", "words"),
    [([(2, 0.64), (3, 0.36)], "in 36% of tries, so read it as 2 or 3."), ([(3, 0.95), (4, 0.05)], "in 95% of tries.")],
)
def test_a_doubtful_count_of_modes_is_explained(counts, words):
    assert describe_count(3, counts).endswith(words)


def test_the_answer_knows_what_has_changed(connection):
    first, broken, newest = (read_answers(connection, v)[-1] for v in (date(2021, 4, 1), date(2023, 3, 1), NEWEST))
    assert "first vintage" in first.describe_change()
    assert "No longer found: " in broken.describe_change()
    assert "Baa corporate bond yield (BAA)" in broken.describe_change()
    assert newest.describe_change() == "The relations are the same as in vintage 2023-04."
    assert newest.describe_record(newest.relations[0]) == "found in all 6 vintages"


REBASE = """
    UPDATE result_gaps SET family = ['FEDFUNDS', 'GS5', 'TB3MS'] WHERE list_contains(family, 'TB3MS');
    UPDATE result_relations SET relation = 'GS5 ~ TB3MS', series = replace(series, 'FEDFUNDS', 'GS5')
    WHERE relation = 'FEDFUNDS ~ TB3MS'
        AND result_id IN (SELECT test_id FROM cointegration WHERE year(vintage) = 2023);"""


@pytest.mark.parametrize(
    ("script", "alerted"),
    [
        (REBASE, ["AAA ~ BAA"]),
        (f"{REBASE} DELETE FROM result_gaps", ["AAA ~ BAA", "FEDFUNDS ~ TB3MS", "GS5 ~ TB3MS"]),
    ],
    ids=["with families", "as version 1 stored them"],
)
def test_another_basis_of_the_same_relations_is_no_news(planted, db, script, alerted):
    with alter(planted, db, script) as connection:
        change = read_answers(connection, date(2023, 3, 1))[-1].describe_change()
    details = fetch_column(db, "SELECT detail FROM alerts WHERE study = 'robust' AND alert = 'relation'")
    assert [re.search("relation (.*?) has", detail)[1] for detail in details] == alerted
    assert (change.count("No longer found") + change.count("New: ")) == len(alerted)


def test_a_loose_tie_is_not_told_as_cointegration(planted, db):
    script = "UPDATE result_gaps SET kind = 'wandering'; UPDATE result_relations SET is_firm = false, hurst = 0.42"
    with alter(planted, db, script) as connection:
        answer = read_answers(connection, NEWEST)[-1]
    assert answer.describe_count() == "1 loose tie"
    assert "not cointegrated in the usual sense" in answer.describe_test()
    assert "only wanders less than its series, d = 0.92" in answer.summarise()


def test_only_results_whose_panel_holds_the_typo_say_so(connection):
    lines = describe_run(connection, [TYPO], [])
    flagged = [line.partition(":")[0] for line in lines if "suspect values, in GS10" in line and line[0] == "2"]
    assert flagged == ["2021-05 robust", "2021-05 robust", "2021-05 paper"]
    assert sum(line.startswith("Suspect, 2021-05 GS10: ") for line in lines) == 1
    backfill = describe_run(connection, [TYPO, date(2023, 3, 1), date(2023, 4, 1), NEWEST], [])
    assert "1 suspect in 1 vintage: SELECT * FROM suspects" in backfill


def test_status_and_the_page_tell_of_a_suspect_in_the_newest_vintage(planted, db):
    with alter(planted, db, "DELETE FROM file_choices WHERE vintage > '2021-05-01'") as connection:
        status = describe_status(connection, date(2021, 6, 1))
    for text in (status, render(db)):
        assert "The panel holds suspect values, in GS10." in text
        assert "Federal funds rate (FEDFUNDS)" in text


def test_a_shock_takes_one_line(planted, db):
    script = f"""
        INSERT INTO file_suspects SELECT inspection_id, series, '2020-04-01', 'Far.', '{SHOCK}', '2020-04-01', 1
        FROM file_inspections JOIN file_series USING (file_id)"""
    with alter(planted, db, script) as connection:
        lines = describe_run(connection, [NEWEST], [])
    assert [line[:26] for line in lines if line.startswith(("Shock", "Suspect"))] == ["Shock, 2023-05: 18 series "]
    assert "from a shock that hit many series at once" in lines[4]


def test_the_papers_count_is_no_headline(planted, db):
    script = """
        UPDATE results SET n_modes = CASE WHEN last_month < '2022-01-01' THEN 7 ELSE 8 END WHERE reason IS NULL"""
    with alter(planted, db, script) as connection:
        lines = describe_run(connection, [NEWEST], [])
    assert "paper" in fetch_column(db, "SELECT study FROM alerts WHERE alert = 'count'")
    assert [line.partition(":")[0] for line in lines if "count of modes" in line] == ["Alert, 2023-05 recent, robust"]


def test_results_from_before_the_test_say_that_the_next_run_adds_it(planted, db):
    with alter(planted, db, "DELETE FROM result_cointegration") as connection:
        status = describe_status(connection, NEWEST)
    assert "The next run adds it" in status
    assert "The next run adds it" in render(db)
    assert "<h1>Vintage 2023-05" in render(db)


def test_a_number_that_is_not_finite_leaves_the_pages_data_readable(planted, db):
    alter(planted, db, "UPDATE result_relations SET weight_high = 'inf', hurst = 'nan'").close()
    write_report(db, db.with_suffix(".html"))
    packed = re.search(r'octet-stream">(.*?)<', db.with_suffix(".html").read_text("utf-8"))[1]
    data = json.loads(gzip.decompress(base64.b64decode(packed)), parse_constant=pytest.fail)
    assert data["studies"][0]["rows"][0]["relations"][0]["d"] is None


def test_simulated_data_is_never_overdue(connection, planted, db):
    assert describe_overdue(connection, date(2023, 7, 20)) is None
    assert describe_overdue(connection, date(2023, 7, 21)) == "The data is overdue: 2023-06 was due by 2023-07-20."
    with alter(planted, db, "UPDATE files SET file_name = 'simulated-' || file_name") as simulated:
        assert describe_overdue(simulated, date(2030, 1, 1)) is None


@pytest.mark.slow
def test_the_page_draws_each_relation_from_its_own_vintage(planted, open_report):
    page = open_report(planted)
    page.open("relations")
    page.choose("study", "robust")
    assert page.locator("#cards .badge").all_inner_texts() == ["firm", "not found"]
    lasting, broken = page.evaluate("held.data[0].z")
    assert (lasting[:4], lasting[-1], broken[:4], broken[-1]) == ([3, 3, 3, 0], 3, [3, 3, 3, 0], 1)

    page.choose("study", "recent")
    study = PanelRules(("TB3MS", "FEDFUNDS", "GS5"), scale="logs", window=480)
    for label in ("2021-05", "2023-05"):
        page.choose("vintage", label)
        panel = cut_panel(read_table((planted.parent / "source" / f"{label}.csv").read_bytes()), study)
        query = "SELECT weight FROM relations WHERE study = 'recent' AND vintage = ? ORDER BY series DESC"
        drawn = page.evaluate("document.querySelectorAll('#cards .chart')[1].data[0]")
        assert drawn["x"] == [f"{month:%Y-%m}" for month in panel.months]
        assert np.allclose(drawn["y"], panel.values[:, :2] @ fetch_column(planted, query, f"{label}-01"), atol=1e-6)

    page.choose("study", "robust")
    page.choose("vintage", "2021-05")
    assert page.inner_text("#doubts") == "The panel holds suspect values, in GS10."
    page.open("hurst", "quality")
    assert "10-year Treasury yield (GS10)" in page.inner_text("#checks")
    page.set_viewport_size({"width": 640, "height": 800})
    overlaps = """[...document.querySelectorAll('.js-plotly-plot')].filter((chart) => chart.querySelector('.legend'))
        .map((chart) => ['.modebar', '.legend'].map((part) => chart.querySelector(part).getBoundingClientRect()))
        .map(([toolbar, legend]) => toolbar.bottom > legend.top)"""
    assert set(page.evaluate(overlaps)) == {False}


def test_the_page_opens_with_the_month_and_draws_the_map_and_the_sectors(planted, open_report):
    page = open_report(planted)
    assert page.inner_text("h1").startswith("Vintage 2023-05. No new break. Of ")
    assert page.evaluate("document.body.scrollHeight") < 900
    assert "mine" in page.locator("#notable strong").all_inner_texts()[:2]

    page.open("map", "hurst")
    assert page.locator("#families h4").all_inner_texts() == ["housing", "rates"]
    assert "Housing starts in the West" in page.inner_text("#families")
    arcs = page.locator("#families path").all_text_contents()
    assert (len(arcs), [arc[:9] for arc in arcs if "has left its level" in arc]) == (8, ["AAA ~ BAA"])
    assert page.locator("#sector-charts .main-svg:first-child").count() == 3
    page.choose("vintage", "2021-04")
    assert "has left its level" not in page.text_content("#families")
