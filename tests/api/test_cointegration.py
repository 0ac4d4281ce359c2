import json

import numpy as np
import pandas as pd
import pytest
from samples import make_walks

import hurstwatch


@pytest.fixture
def frame():
    walks = pd.DataFrame(make_walks(["a", "<b>", "free"], n=500), pd.period_range("1980-01", periods=500, freq="M"))
    return walks.assign(tied=-20 * walks["<b>"] + np.random.default_rng(1).normal(0, 20, 500))


def test_a_relation_comes_back_in_words_rows_and_json(frame):
    found = hurstwatch.find_cointegration(frame)
    (relation,) = found.relations
    assert (relation.name, relation.series, relation.is_firm) == ("<b> ~ tied", ("tied", "<b>"), True)
    assert relation.weights == pytest.approx([1, 20], rel=0.02)
    assert relation.formula == f"tied + {relation.weights[1]:.3g} × <b>"
    assert relation.hurst < 0 < relation.series_hurst.min()
    assert f"1. {relation.formula}\n   Firm" in found.summary()
    assert "weak evidence" not in found.summary()
    assert found.to_frame().set_index("series").weight.to_dict() == {"tied": 1, "<b>": relation.weights[1]}
    plain = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (plain["n_relations"], plain["relations"][0]["series"]) == (1, ["tied", "<b>"])
    assert list(plain["exponents"]) == list(frame)


def test_the_plot_draws_the_relation_through_time_whatever_the_rows_order(frame):
    found = hurstwatch.find_cointegration(frame[::-1])
    *series, combination = found.plot().data
    assert [trace.name for trace in series] == ["tied", "&lt;b&gt;"]
    np.testing.assert_allclose(combination.y, frame[["tied", "<b>"]] @ found.relations[0].weights)
    assert pd.Timestamp(combination.x[0]) == pd.Timestamp("1980-01-01")


def test_finding_nothing_in_a_short_sample_is_weak_evidence(frame):
    found = hurstwatch.find_cointegration(frame.to_numpy()[:80, :3])
    assert (found.series, found.n_relations, len(found.to_frame())) == (("x1", "x2", "x3"), 0, 0)
    assert "finding nothing is weak evidence" in found.summary()
    assert len(found.plot().data) == 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.assign(copy=(frame.a * 3.7).round(1)), "copy is a copy of a"),
        (lambda frame: frame.assign(rare=np.arange(500) % 170 == 5), "rare is nearly always zero"),
        (lambda frame: frame.diff().dropna(), "differenced already"),
    ],
)
def test_doubtful_input_gets_a_warning(frame, spoil, message):
    with pytest.warns(UserWarning, match=message):
        found = hurstwatch.find_cointegration(spoil(frame))
    assert message in found.summary()
