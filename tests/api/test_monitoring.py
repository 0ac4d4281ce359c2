import json

import pandas as pd
import pytest
from gaps import pair, shift, simulate

import hurstwatch
from hurstwatch.cli import main


def tabulate(gap, walk, frequency="MS"):
    return pd.DataFrame(pair(gap, walk), pd.date_range("1970-01", periods=len(gap), freq=frequency), ["a", "b"])


def test_a_found_relation_says_how_it_stands():
    found = hurstwatch.find_cointegration(tabulate(*shift(2, 400, 396), "QS"), draws=99)
    (relation,) = found.relations
    assert (relation.state, relation.since) == ("broken", pd.Timestamp("2069-01-01"))
    assert relation.half_life_low < 1 < relation.half_life_high
    assert relation.adjustment_low["b"] < 0 < relation.adjustment_high["b"]
    assert "   Broken since 2069Q1. The gap is now" in found.summary()
    assert "quarters (90%" in found.summary()
    assert "These use the dates that held" in found.summary()
    frame = found.to_frame().set_index("series")
    assert frame.adjustment.to_dict() == relation.adjustment
    assert (set(frame.since), set(frame.gap)) == ({relation.since}, {relation.gap})
    level, band = found.plot().layout.shapes
    assert (level.type, pd.Timestamp(band.x0)) == ("line", relation.since)


def test_a_stated_relation_that_its_break_hides_from_the_test_is_called_broken():
    gap, walk = simulate(2, 480, 0.5)
    gap[360:] += range(120)
    stated = hurstwatch.check_relation(tabulate(gap, walk), "a - b", draws=99)
    assert (stated.comes_back, stated.state) == (False, "broken")
    assert abs(stated.since - pd.Timestamp("2000-01")).days < 100
    assert stated.half_life == pytest.approx(1, rel=0.25)
    assert "It does come back once that spell is left out" in stated.summary()
    assert list(stated.to_frame().state) == ["broken"] * 2


def test_without_dates_since_is_a_row():
    stated = hurstwatch.check_relation(pair(*shift(1, 60, 54, size=9)), "x1 - x2", draws=99)
    assert (stated.since, stated.to_dict()["relation"]["since"]) == (54, 54)
    assert "Broken since row 55." in stated.summary()


def test_the_command_gives_the_same_in_json(tmp_path, capsys):
    frame = tabulate(*shift(1, 300, 288))
    frame.to_csv(tmp_path / "pair.csv", index_label="date")
    main(["cointegration", str(tmp_path / "pair.csv"), "--relation", "a - b", "--format", "json"])
    relation = json.loads(capsys.readouterr().out)["relation"]
    assert (relation["state"], relation["since"]) == ("broken", "1994-01")
    assert relation["breaks"] == [{"start": "1994-01", "noticed": "1994-03", "end": None}]
    assert relation["adjustment"] == pytest.approx(hurstwatch.check_relation(frame, "a - b").adjustment)
