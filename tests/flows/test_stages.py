"""What holds for any stage: its version, its failures, and analyses that do not hang on each other."""

import pytest
from samples import backfill, fetch, fetch_column, list_stored, snapshot, write, write_vintages

from hurstwatch.cli import main
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.stages import STAGES
from hurstwatch.tasks import cointegrate, spectra

pytestmark = pytest.mark.usefixtures("server")


def test_a_new_version_does_the_work_again_and_the_views_show_it_once(own_copy, filled, monkeypatch):
    """The other stages' versions are part of their rows."""
    raised = [stage for stage in STAGES if stage.name in ("validate", "screen", "compare", "explain")]
    for stage in raised:
        monkeypatch.setitem(vars(stage), "version", stage.version + 1)
    backfill(own_copy, own_copy)
    again = fetch(own_copy, "SELECT stage, count(*) FROM stage_runs WHERE run_id = 2 GROUP BY 1")
    assert dict(again) == {"validate": 5, "screen": 5, "compare": 4, "explain": 4 * 10}
    assert snapshot(own_copy) == snapshot(filled)


@pytest.mark.parametrize(
    ("module", "function", "stage", "lacking", "whole"),
    [
        (cointegrate, "find_relations", "cointegrate", "cointegration", "trend"),
        (spectra, "decompose", "estimate", "trend", "cointegration"),
    ],
)
def test_a_failed_analysis_is_told_as_that_and_tried_again(
    db, tmp_path, monkeypatch, capsys, module, function, stage, lacking, whole
):
    def count(view):
        return len(fetch(db, f"FROM {view} WHERE study = 'robust'"))

    source = write_vintages(tmp_path / "source", "2022-07")
    with monkeypatch.context() as patch:
        patch.setattr(module, function, lambda *_: 1 / 0)
        with pytest.raises(RunFailedError, match=f"stage {stage} failed for robust in 2022-07 .ZeroDivisionError"):
            backfill(source, db)
    assert (list_stored(db), fetch(db, "FROM set_aside"), count(lacking), count(whole)) == (["2022-07"], [], 0, 1)
    assert set(fetch_column(db, "SELECT stage FROM failures")) - {"watch"} == {stage}
    assert main(["status", "--db", str(db)]) == 0
    assert "ZeroDivisionError" in capsys.readouterr().out
    assert "ZeroDivisionError" in (tmp_path / "results-report.html").read_text()

    assert backfill(source, db).failed_stages == []
    assert (fetch(db, "FROM failures"), count(lacking), count(whole)) == ([], 1, 1)


@pytest.mark.slow
def test_a_study_may_have_the_test_alone_and_gain_a_hurst_distribution_without_a_new_test(own_copy, tmp_path):
    def apply(text):
        studies = write(tmp_path, "s.toml", f'[studies.x]\nseries = ["GS10", "GS5"]\nwindow = 120\n{text}'.encode())
        backfill(own_copy, own_copy, studies=str(studies))
        return [len(fetch(own_copy, f"FROM {view} WHERE study = 'x'")) for view in ("cointegration", "trend", "panels")]

    assert apply("level = 0.01") == [5, 0, 10]
    assert apply('level = 0.01\nmethod = "paper"\noctaves = [2, 4]') == [5, 5, 10]
    tests = "SELECT DISTINCT n_months, level, run_id FROM cointegration WHERE study = 'x'"
    assert fetch(own_copy, tests) == [(120, 0.01, 2)]
    assert len(fetch(own_copy, "FROM cointegration JOIN trend USING (study, result_id) WHERE study = 'x'")) == 5
    assert len(fetch(own_copy, "FROM cointegration_history WHERE study = 'x' AND is_current")) == 5
