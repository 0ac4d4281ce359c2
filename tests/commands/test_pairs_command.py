import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hurstwatch

NAMES = ["HOUST", "PERMIT", "INDPRO", "IPFINAL", "FEDFUNDS", "GS10", "T10YFFM"]


@pytest.fixture
def levels(call):
    """A file like FRED-MD's, in which HOUST and PERMIT are tied in logs."""
    rng = np.random.default_rng(0)
    walks = 0.1 * rng.standard_normal((300, 7)).cumsum(axis=0)
    walks[:, 1] = walks[:, 0] + 0.05 * rng.standard_normal(300)
    walks[:, 6] = walks[:, 5] - walks[:, 4]
    frame = pd.DataFrame(walks, pd.date_range("1990-01", periods=300, freq="MS"), NAMES)
    rows = frame.assign(**np.exp(frame[NAMES[:4]])).to_csv(header=False, date_format="%m/%d/%Y")
    Path("fred.csv").write_bytes(f"sasdate,{','.join(NAMES)}\nTransform:,4,4,5,5,2,2,1\n{rows}".encode())
    return frame


def read_json(call, *words):
    status, output, errors = call(*words, "--format", "json")
    assert status == 0, errors
    return json.loads(output)


def test_a_fred_file_is_mapped_without_spreads_and_in_logs_by_its_codes(call, levels):
    found, expected = read_json(call, "pairs", "fred.csv"), hurstwatch.find_pairs(levels[NAMES[:6]]).to_dict()
    assert (found["series"], found["families"]) == (NAMES[:6], [["HOUST", "PERMIT"]])
    pd.testing.assert_frame_equal(pd.DataFrame(found["pairs"]), pd.DataFrame(expected["pairs"]), atol=0)
    assert found["notes"] == [
        "Left out T10YFFM: spreads of other series.",
        "In logs, by their transformation codes: HOUST, PERMIT, INDPRO, IPFINAL.",
    ]
    assert "1 tied pair in 1 family" in call("pairs", "fred.csv")[1]


def test_the_flags_choose_dates_scale_and_form(call, levels):
    found = read_json(call, "pairs", "fred.csv", "--from", "2000", "--levels", "--series", "rates,T10YFFM")
    assert (found["first_month"], found["n_observations"], found["series"]) == ("2000-01", 180, NAMES[4:])
    assert not any("In logs" in note for note in read_json(call, "pairs", "fred.csv", "--levels")["notes"])
    rows = list(csv.DictReader(call("pairs", "fred.csv", "--format", "csv", "--all-pairs")[1].splitlines()))
    assert (len(rows), rows[0]["kind"], rows[1]["kind"]) == (15, "stationary", "")
    for wrong in (["--fdr", "2"], ["--logs", "--levels"], ["--all-pairs"]):
        assert call("pairs", "fred.csv", *wrong)[0] == 2


def test_every_file_command_takes_groups_and_all(call, levels):
    quick = "--draws", 19, "--no-johansen"
    assert read_json(call, "cointegration", "fred.csv", "--series", "Housing,GS10", *quick)["series"] == [
        *NAMES[:2],
        "GS10",
    ]
    assert read_json(call, "estimate", "fred.csv", "--series", "output", "--method", "paper")["series"] == NAMES[2:4]
    assert read_json(call, "cointegration", "fred.csv", "--series", "all", *quick)["series"] == NAMES
    status, _, errors = call("pairs", "fred.csv", "--series", "housng")
    assert status == 2
    assert "Its groups are output, housing, rates, all." in errors


def test_a_column_wins_over_a_group_of_its_name(call, levels):
    levels[NAMES[:3]].set_axis(["all", "x", "y"], axis=1).to_csv("own.csv")
    assert read_json(call, "pairs", "own.csv", "--series", "all,y")["series"] == ["all", "y"]
