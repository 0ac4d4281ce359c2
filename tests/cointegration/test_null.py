import numpy as np

from hurstwatch.cointegration.changes import list_frequencies, list_waves
from hurstwatch.cointegration.null import Null, draw_signs


def test_a_draw_is_what_running_the_flipped_shocks_through_the_filter_gives():
    rng = np.random.default_rng(0)
    shocks, lagged = rng.standard_normal((300, 3)), rng.standard_normal((3, 3))
    shocks[-2:] = 0  # or their effect would fall after the sample
    response = np.eye(3) + lagged * np.exp(-2j * list_frequencies(300, 20))[:, None, None]
    signs = draw_signs(300, 1, seed=0)
    flipped = signs.T * shocks
    changes = flipped + np.roll(flipped, 2, axis=0) @ lagged.T
    drawn = Null(np.empty((20, 3)), shocks, response, drift=np.zeros(20)).draw(signs)
    np.testing.assert_allclose(drawn[0], list_waves(300, 20)[0] @ changes, atol=1e-4)


def test_a_longer_sample_keeps_the_signs_of_its_earlier_dates():
    assert np.array_equal(draw_signs(501, 99, seed=3)[:, :500], draw_signs(500, 99, seed=3))
