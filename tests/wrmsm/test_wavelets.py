import numpy as np
import pytest
import pywt

from hurstwatch.wrmsm import simulate_fbm
from hurstwatch.wrmsm.scaling import compute_variance
from hurstwatch.wrmsm.wavelets import compute_spectra, iterate_details, octave_filter

LEVELS = np.random.default_rng(1).standard_normal((512, 3)).cumsum(axis=0)


@pytest.mark.parametrize("octave", range(1, 6))
def test_undecimated_details_are_the_inner_part_of_pywavelets_swt(octave):
    ours = list(iterate_details(LEVELS, 5))[octave - 1]
    theirs = pywt.swt(LEVELS, "db2", level=5, axis=0)[5 - octave][1]
    assert len(ours) == 512 - 3 * (2**octave - 1)
    np.testing.assert_allclose(ours, theirs[2**octave - 1 :][: len(ours)], atol=1e-10)


def test_decimated_spectra_are_those_of_pywavelets_pyramid():
    smooth = LEVELS / np.diff(LEVELS, axis=0).std(axis=0, ddof=1)
    for ours in compute_spectra(LEVELS, 5).decimated:
        inner = slice(1, len(smooth) // 2)  # the windows that no padding touches
        smooth, details = (part[inner] for part in pywt.dwt(smooth, "db2", mode="zero", axis=0))
        np.testing.assert_allclose(ours, np.linalg.eigvalsh(details.T @ details / len(details)), rtol=1e-8)


@pytest.mark.parametrize("octave", range(1, 7))
def test_filters_have_unit_norm_and_two_vanishing_moments(octave):
    taps = octave_filter(octave)
    np.testing.assert_allclose([taps @ taps, taps.sum(), taps @ np.arange(len(taps))], [1, 0, 0], atol=1e-9)


def test_spectra_ignore_units_and_trends():
    moved = LEVELS * [1e-3, 1, 1e6] + np.arange(512)[:, None] * [1, -2, 3] + 7
    np.testing.assert_allclose(compute_spectra(moved, 5).undecimated, compute_spectra(LEVELS, 5).undecimated, 1e-6)


@pytest.mark.parametrize("hurst", [0.2, 0.5, 0.8])
def test_variance_formula_matches_simulated_fbm(hurst):
    details = list(iterate_details(simulate_fbm(4096, [hurst] * 40, seed=2), 3))[2]
    assert np.mean(details**2) == pytest.approx(compute_variance(3, np.array([hurst]))[0], rel=0.04)
