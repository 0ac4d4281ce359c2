"""The watchlist, through the pipeline and into the views."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from samples import backfill, fetch, fetch_column, write

import hurstwatch
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.studies.watchlist import read_watchlist

pytestmark = pytest.mark.usefixtures("server")

STUDIES = """
[studies.none]
series = ["a", "b"]
cointegration = false
method = "paper"
[map]
retired = true
[relations]
"it's mine" = "a - b"
"""


def make_vintage(last, shifted=()):
    """The gap a − b is AR(0.5), and far higher in the months that are shifted."""
    shocks = np.random.default_rng(4).standard_normal((400, 2))
    gap = pd.Series(shocks[:, 1]).ewm(alpha=0.5, adjust=False).mean().to_numpy()
    frame = pd.DataFrame({"b": 100 + shocks[:, 0].cumsum()}, pd.date_range("1990-01", periods=400, freq="MS"))
    frame["a"] = frame["b"] + gap + 6 * frame.index.strftime("%Y-%m").isin(shifted)
    return frame[:last].round(4).to_csv(index_label="date").encode()


@pytest.mark.slow
def test_a_break_is_dated_and_told_once_though_a_revision_hides_it_for_a_month(db, tmp_path):
    shifted = [f"2020-{month:02}" for month in range(1, 13)]
    for month, is_broken in zip(range(3, 10), [0, 1, 0, 1, 0, 0, 0], strict=True):
        write(tmp_path / "source", f"2020-{month + 1:02}.csv", make_vintage(f"2020-{month:02}", shifted * is_broken))
    summary = backfill(tmp_path / "source", db, studies=str(write(tmp_path, "s.toml", STUDIES.encode())))
    assert fetch(db, "SELECT month(vintage), since FROM watch WHERE state = 'broken'") == [
        (5, date(2020, 1, 1)),
        (7, date(2020, 1, 1)),
    ]
    assert fetch(db, "SELECT month(vintage), detail FROM alerts WHERE alert = 'watch'") == [
        (5, "Broken: it's mine (a − b), since 2020-01."),
        (10, "No longer broken: it's mine (a − b)."),
    ]
    assert "Of 1 relation, none is broken.\nFurthest out of line: None is stretched. Of all, it's mine" in str(summary)

    expected = hurstwatch.check_relation(hurstwatch.read_panel(db), "a - b", trend="c")
    assert fetch(db, "SELECT gap, half_life FROM watch WHERE month(vintage) = 10") == [
        (expected.gap, expected.half_life)
    ]


@pytest.mark.slow
def test_relations_are_remembered_changed_and_retired_and_the_studies_own_are_watched_too(own_copy, tmp_path):
    def apply(text):
        return backfill(
            own_copy, own_copy, studies=str(write(tmp_path, "s.toml", f"[relations]\n{text}".encode()))
        ).notes

    assert fetch_column(own_copy, "SELECT count(*) FROM current_watch WHERE source = 'watchlist'") == [5 * 8]
    found = "SELECT DISTINCT vintage, study, relation FROM {} WHERE study IS NOT NULL ORDER BY ALL"
    assert fetch(own_copy, found.format("watch")) == fetch(own_copy, found.format("relations"))
    assert apply('"term spread" = "GS10 - GS5"\n"credit spread" = {retired = true}') == [
        "Changed relation term spread.",
        "Retired relation credit spread.",
    ]
    assert fetch_column(own_copy, "SELECT version FROM watchlist WHERE relation LIKE '% spread'") == [2]
    assert fetch_column(own_copy, "SELECT DISTINCT formula FROM watch WHERE relation LIKE '% spread'") == ["GS10 − GS5"]


@pytest.mark.parametrize(
    ("entry", "message"),
    [("GS10 - TB3M", "TB3MS"), (3, "needs a formula"), ({"formula": "GS10 - GS5", "trend": "up"}, "trend = 'up'")],
)
def test_a_wrong_relation_is_named(entry, message):
    with pytest.raises(hurstwatch.HurstwatchError, match=f"relation 'x': .*{message}"):
        read_watchlist(None, {"x": entry}, FRED_MD)
