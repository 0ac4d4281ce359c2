from dataclasses import replace
from datetime import date

import pytest

from hurstwatch.datasets.catalogue import GROUPS
from hurstwatch.studies.config import EXAMPLES, read_studies
from hurstwatch.studies.study import BUILT_IN, Study, StudyError
from hurstwatch.wrmsm import Settings

PAIR = '[studies.x]\nseries = ["GS10", "GS5"]\n'


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "studies.toml").write_text(text, encoding)
        return read_studies(tmp_path / "studies.toml", {"mine"})

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_setting(read, encoding):
    text = """
        [studies.x]
        series = ["ppicrm", "MINE"]
        groups = [3]
        exclude = ["HOUST"]
        scale = "logs"
        window = 480
        start = "1970-01"
        stationary = "drop"
        method = "paper"
        octaves = [1, 4]
        transform = "decimated"
        [studies.y]
        retired = true"""
    series = ("WPSID62", "mine", *GROUPS["housing"][1:])
    expected = Study("x", series, "logs", 480, date(1970, 1, 1), "drop", Settings("paper", (1, 4), "decimated"))
    assert read(text, encoding) == {"x": expected, "y": None}
    assert Study.from_json("x", expected.to_json()) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[studies.x", "not valid TOML"),
        ("[study.x]", "'study' stands outside any study"),
        ("[studies.x]", "study 'x': it names no series"),
        ('[studies.x]\nseries = "GS10"', "must be a list"),
        ('[studies.x]\nseries = ["GS10"]', "it has 1 series"),
        ('[studies.x]\nseries = ["GS10", "FEDFUND"]', "'FEDFUND' is not in FRED-MD.*Did you mean 'FEDFUNDS'"),
        ('[studies.x]\ngroups = ["housng"]', "Did you mean 'housing'"),
        (PAIR + "windw = 9", "'windw' is no setting. Did you mean 'window'"),
        (PAIR + 'window = "rolling"', "length in months"),
        (PAIR + "window = 60", "at least 129 observations"),
        (PAIR + 'scale = "log"', "must be 'levels' or 'logs'"),
        (PAIR + 'start = "1970"', "YYYY-MM"),
        (PAIR + "octaves = [5, 2]", "1 ≤ j1 ≤ j2"),
        (PAIR + "level = 5", "such as 0.05"),
        (PAIR + "draws = 9", "can never reject"),
        (PAIR + 'method = "paper"\ndraws = 99', "method 'paper' has no use for draws"),
    ],
)
def test_mistakes_get_exact_messages(read, text, message):
    with pytest.raises(StudyError, match=message):
        read(text)


def test_the_examples_are_valid():
    assert list(read_studies(EXAMPLES)) == ["prices", "housing", "rates"]


def test_the_key_follows_what_decides_a_result():
    paper, robust = BUILT_IN
    assert replace(paper, name="other", settings=Settings("paper", seed=5)).settings_hash == paper.settings_hash
    assert replace(robust, settings=Settings(seed=5)).settings_hash != robust.settings_hash
