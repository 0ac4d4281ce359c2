import re

import pytest
from processes import run
from samples import list_stored

from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.settings import Settings
from hurstwatch.datasets.fred_md import PAPER_SERIES
from hurstwatch.datasets.table import read_table
from hurstwatch.simulation.demo import simulate_vintages
from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_story_needs_no_lucky_seed(seed):
    first, *_, last = simulate_vintages(30, seed)
    found = []
    for simulated in (first, last):
        panel = cut_panel(read_table(simulated.content), PanelRules(PAPER_SERIES))
        found.append({relation.name for relation in find_relations(panel.values, panel.names, Settings()).relations})
    assert found[0] >= {"FEDFUNDS ~ TB3MS", "AAA ~ BAA"}
    assert found[1] & {"FEDFUNDS ~ TB3MS", "AAA ~ BAA"} == {"FEDFUNDS ~ TB3MS"}


@pytest.mark.slow
def test_the_demo_finds_its_break_quietly_and_keeps_to_its_folder(tmp_path):
    (tmp_path / "home").mkdir()
    demo = run("demo", cwd=tmp_path, HOME=tmp_path / "home")
    assert demo.returncode == 0, demo.stderr
    assert demo.stdout.startswith("SIMULATED DATA")
    rows = [line for line in demo.stdout.splitlines() if line.startswith("20") and " / " in line]
    assert (rows[0].count("holds / firm"), rows[-1].count("holds / firm")) == (2, 1)
    assert "broken / not found" in rows[-1]
    assert "The relation AAA ~ BAA has gone" in demo.stdout
    assert re.search(r"2022-0[1-3]  Broken: .*AAA ~ BAA of study robust, since 2021-09", demo.stdout)
    assert "36  HOUSTMW, HOUSTNE, HOUSTS, HOUSTW" in demo.stdout
    assert "2021-05  GS10: " in demo.stdout
    assert all(line.startswith(("Simulating", "Vintages [")) for line in demo.stderr.splitlines())
    assert len(list_stored(tmp_path / "hurstwatch-demo.duckdb")) == 36
    assert "Simulated data." in (tmp_path / "hurstwatch-demo-report.html").read_text()
    assert list((tmp_path / "home").iterdir()) == []
