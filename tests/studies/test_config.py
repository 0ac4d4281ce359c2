from dataclasses import replace
from datetime import date

import pytest

from hurstwatch.cointegration.settings import Settings as OfTest
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.studies.config import list_built_in, read_studies
from hurstwatch.studies.file import EXAMPLES, load_studies_file
from hurstwatch.studies.study import PanelRules, Study, StudyError
from hurstwatch.wrmsm import Settings
from hurstwatch.wrmsm.settings import METHOD_VERSIONS

BUILT_IN = list(list_built_in(FRED_MD).values())
PAIR = '[studies.x]\nseries = ["GS10", "GS5"]\n'


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "studies.toml").write_text(text, encoding)
        return read_studies(load_studies_file(tmp_path / "studies.toml"), replace(FRED_MD, seen={"mine"}), read.notes)

    read.notes = []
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
    series = ("WPSID62", "mine", *FRED_MD.groups["housing"][1:])
    expected = Study(
        "x", PanelRules(series, "logs", 480, date(1970, 1, 1), "drop"), Settings("paper", (1, 4), "decimated")
    )
    assert read(text, encoding) == {"x": expected, "y": None}
    assert Study.from_json("x", expected.definitions["hurst"].settings, is_tested=True) == expected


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
        (PAIR + "window = 60\noctaves = [2, 5]", "at least 129 observations.*hurst = false"),
        (PAIR + "window = 60\ncointegration = false", "at least 129 observations"),
        (PAIR + "window = 20", "too few observations for the test"),
        (PAIR + "hurst = false\ncointegration = false", "both analyses are off"),
        (PAIR + "hurst = false\noctaves = [2, 4]", "octaves belongs to an analysis that is off"),
        (PAIR + "cointegration = {octaves = [2, 4]}", "'octaves' is no setting of cointegration"),
        (PAIR + "cointegration = {draws = 20000}", "limit of 9,999"),
        (PAIR + 'scale = "log"', "must be 'levels' or 'logs'"),
        (PAIR + 'start = "1970"', "YYYY-MM"),
        (PAIR + "octaves = [5, 2]", "1 ≤ j1 ≤ j2"),
        (PAIR + "level = 5", "such as 0.05"),
        (PAIR + "draws = 9", "can never reject"),
        (PAIR + 'method = "paper"\ncointegration = false\ndraws = 99', "method 'paper' has no use for draws"),
    ],
)
def test_mistakes_get_exact_messages(read, text, message):
    with pytest.raises(StudyError, match=message):
        read(text)


def test_the_examples_are_valid():
    assert list(read_studies(load_studies_file(EXAMPLES), FRED_MD, [])) == ["prices", "housing", "rates"]


@pytest.mark.parametrize(
    ("text", "hurst", "test"),
    [
        ("level = 0.01", Settings(level=0.01), OfTest(level=0.01)),
        ('method = "paper"\nlevel = 0.01', Settings("paper"), OfTest(level=0.01)),
        ("level = 0.1\ncointegration = {level = 0.01}", Settings(level=0.1), OfTest(level=0.01)),
        ("hurst = {seed = 3}", Settings(seed=3), OfTest()),
        ("draws = 20000", Settings(draws=20000), OfTest(draws=9999)),
        ("hurst = false\nwindow = 120", None, OfTest()),
    ],
)
def test_each_analysis_has_its_own_settings(read, text, hurst, test):
    study = read(PAIR + text)["x"]
    assert (study.hurst, study.cointegration, read.notes) == (hurst, test, [])


def test_a_window_too_short_for_the_default_octaves_gets_the_test_alone(read):
    study = read(PAIR + "window = 120\nlevel = 0.01")["x"]
    assert (study.hurst, study.cointegration) == (None, OfTest(level=0.01))
    assert "no Hurst distribution" in read.notes[0]


def list_hashes(study):
    return {analysis: definition.settings_hash for analysis, definition in study.definitions.items()}


def test_released_keys_hold():
    paper, robust, *_ = BUILT_IN
    assert list_hashes(paper)["hurst"] == "4e129fc665f4ded2"
    assert list_hashes(robust)["hurst"] == list_hashes(robust)["cointegration"] == "1f1ad9dd76d6b41a"


def test_a_key_follows_its_own_analysis_and_the_panel_only(monkeypatch):
    robust = BUILT_IN[1]
    before = list_hashes(robust)

    def list_changed(**changes):
        return {name for name, key in list_hashes(replace(robust, **changes)).items() if key != before[name]}

    assert list_changed(name="other") == set()
    assert list_changed(hurst=Settings(octaves=(2, 4))) == {"hurst"}
    assert list_changed(cointegration=OfTest(seed=5)) == {"cointegration"}
    assert list_changed(panel=replace(robust.panel, suspects="drop")) == set(before)
    monkeypatch.setitem(METHOD_VERSIONS, "robust", 2)
    assert list_changed() == {"hurst"}
