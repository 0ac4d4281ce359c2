import json

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

from hurstwatch import EstimationError
from hurstwatch.cointegration import vecm
from hurstwatch.cointegration.johansen import CASES, fit_johansen
from hurstwatch.cointegration.settings import Settings

DETERMINISTIC = dict(zip(CASES, ["n", "ci", "co", "coli", "colo"], strict=True))


def make_system(n=160, p=3, seed=0, volatility=1.0):
    """The first series follows the second."""
    shocks = np.random.default_rng(seed).standard_normal((n, p)) * np.reshape(volatility, (-1, 1))
    levels = lfilter([1], [1, -0.3], shocks, axis=0).cumsum(axis=0)
    levels[:, 0] = 2 * levels[:, 1] + lfilter([1], [1, -0.5], shocks[:, 0])
    return levels


def fit(levels, case=2, lags=1, rank=None, draws=19, seasons=1):
    names = [f"x{column}" for column in range(levels.shape[1])]
    return fit_johansen(levels, names, Settings(draws, seasons=seasons), case, lags, rank)


@pytest.mark.parametrize(("case", "order"), [("none", -1), ("constant", 0)])
def test_the_statistics_are_those_of_statsmodels(case, order):
    levels = make_system() + 20
    steps, expected = fit(levels, case, lags=2).steps, coint_johansen(levels, order, 2)
    np.testing.assert_allclose(
        steps[["eigenvalue", "trace", "max_eigenvalue"]].T, [expected.eig, expected.lr1, expected.lr2]
    )


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("lags", "seasons"), [(0, 1), (2, 4)])
def test_each_case_is_the_vecm_of_statsmodels(case, lags, seasons):
    levels = (make_system() + 20) * [1, 30, 0.01]
    ours = fit(levels, case, lags, rank=2, seasons=seasons)
    options = {"k_ar_diff": lags, "deterministic": DETERMINISTIC[case], "seasons": seasons * (seasons > 1)}
    one, two = (VECM(levels, coint_rank=rank, **options).fit() for rank in (1, 2))
    np.testing.assert_allclose(ours.beta, np.vstack([two.beta, two.det_coef_coint]), rtol=1e-5, atol=1e-9)
    np.testing.assert_allclose(ours.alpha, two.alpha, rtol=1e-5)
    assert ours.steps.max_eigenvalue[1] == pytest.approx(2 * (two.llf - one.llf))


@pytest.mark.parametrize("case", CASES)
def test_with_no_sign_flipped_a_draw_is_the_data(case, monkeypatch):
    """So the draws have the fitted lags, loadings and deterministic terms."""
    simulate, paths = vecm._simulate, []
    monkeypatch.setattr(vecm, "_draw_signs", lambda rng, draws, n: np.ones((draws, n, 1)))
    monkeypatch.setattr(vecm, "_simulate", lambda *given: paths.append(simulate(*given)) or paths[-1])
    levels = make_system() + np.arange(160)[:, None] % 4
    fit(levels, case, lags=2, seasons=4)
    assert len(paths) == 3
    for path in paths:
        assert np.corrcoef(np.diff(path[0, :, 0]), np.diff(levels[:, 0]))[0, 1] > 0.999


def test_the_rank_is_mostly_right():
    assert [fit(make_system(seed=seed)).rank for seed in range(20)].count(1) >= 16


def test_a_turbulent_spell_misleads_the_tables_and_not_the_bootstrap():
    volatility = np.where(np.arange(160) < 30, 6.0, 1.0)
    untied = [make_system(p=4, seed=seed, volatility=volatility)[:, 1:] for seed in range(40)]
    tabulated = [coint_johansen(levels, 0, 1) for levels in untied]
    assert sum(test.lr1[0] > test.cvt[0, 1] for test in tabulated) >= 20
    assert sum(fit(levels).rank > 0 for levels in untied) <= 6


def test_more_than_twelve_series_get_a_p_value_for_each_rank():
    found = fit(make_system(300, 14))
    assert found.steps.p_value.between(0.05, 1).tolist() == [True] * 14
    assert found.max_eigenvalue_rank == 1
    rejects = found.steps.trace > found.steps.critical_value
    assert rejects.tolist() == (found.steps.p_value <= 0.05).tolist()


def test_an_explosive_model_gets_no_p_value_and_says_so():
    levels = make_system(200, 2)
    levels[:, 0] += 1.07 ** np.arange(200)
    found = fit(levels)
    plain = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert plain["steps"][found.rank]["p_value"] is None
    assert "explosive" in found.summary()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"case": "drift"}, "restricted-constant"), ({"lags": 60}, "from 0 to 36"), ({"rank": 4}, "from 0 to 3")],
)
def test_settings_are_refused_with_what_would_do(options, message):
    with pytest.raises(EstimationError, match=message):
        fit(make_system(), **options)
