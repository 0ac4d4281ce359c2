"""The manual's examples run."""

import re
import shlex
from pathlib import Path

import pytest
from samples import fetch, fetch_column, get_vintages, slip_a_decimal, tie, write_vintages

from hurstwatch.cli import build_parser
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.flows.pipeline import backfill_flow
from hurstwatch.studies.config import read_studies
from hurstwatch.studies.file import load_studies_file
from hurstwatch.studies.map_rules import MapRules, read_map_rules
from hurstwatch.studies.watchlist import read_watchlist

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def list_blocks(language, pages=PAGES):
    return [block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)]


def test_every_question_has_an_answer(own_copy, tmp_path):
    """In a store with a re-issue, a rebasing, a change of panel, a typo and a relation, no query is empty."""
    source = write_vintages(tmp_path / "source", "2021-08")
    (source / "2022-09.csv").write_bytes(
        slip_a_decimal(tie(get_vintages()["2022-09"]), "AAA").replace(b"BAA", b"other")
    )
    backfill_flow(str(source), str(own_copy), workers=1)
    queries = list_blocks("sql")
    assert len(queries) >= 11
    assert [query for query in queries if not fetch(own_copy, query)] == []


def test_every_view_is_described(filled):
    views = fetch_column(filled, "SELECT view_name FROM duckdb_views() WHERE NOT internal")
    assert [view for view in views if f"`{view}`" not in (ROOT / "docs" / "tables.md").read_text("utf-8")] == []


def test_every_command_line_parses():
    lines = [
        line
        for block in list_blocks("sh")
        for line in block.replace("\\\n", "").splitlines()
        if line.startswith("hurstwatch ")
    ]
    assert len(lines) > 10
    for line in lines:
        assert build_parser().parse_args(shlex.split(line.split(" > ")[0], comments=True)[1:]).command


def test_the_studies_and_python_examples_run(own_copy, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    own_copy.rename("hurstwatch.duckdb")
    for block in list_blocks("toml", [page for page in PAGES if page.stem != "datasets"]):  # its own test runs that
        Path("studies.toml").write_text(block)
        file = load_studies_file(Path("studies.toml"))
        watchlist = read_watchlist(None, file.relations, FRED_MD)
        assert read_studies(file, FRED_MD, []) or watchlist or read_map_rules(file, FRED_MD) != MapRules()
    for page in PAGES:
        notebook = {}
        for block in list_blocks("python", [page]):
            exec(block, notebook)
    assert Path("hurst.tex").read_text("utf-8").startswith(r"\begin{table}")
    assert Path("relations.html").exists()
    assert "2 modes" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
