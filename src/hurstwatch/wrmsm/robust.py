"""The `robust` method: mixing-free exponents, a bootstrap test of one mode, and a count with intervals."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from hurstwatch.base.arrays import Floats
from hurstwatch.wrmsm.bootstrap import draw_null
from hurstwatch.wrmsm.mixture import choose_mixture, fit_groups, noise_squares, resample_fit
from hurstwatch.wrmsm.pencil import solve_pencil
from hurstwatch.wrmsm.result import Estimate, Inference
from hurstwatch.wrmsm.scaling import HIGHEST, LOWEST
from hurstwatch.wrmsm.settings import Settings
from hurstwatch.wrmsm.wavelets import Spectra

_TAILS = (0.05, 0.95)

_EDGE = 0.25
"""Leakage between octaves stops an exponent a little short of the scale's end: this near counts as there."""


def _interval(estimate: Floats | float, resampled: Floats, bias: float = 0) -> Floats:
    """The normal interval with the resamples' deviation, less a bias. It always holds the estimate."""
    margin = special.ndtri(_TAILS[1]) * resampled.std(axis=0)
    return np.stack([estimate - np.maximum(margin + bias, 0), estimate + np.maximum(margin - bias, 0)], axis=-1)


def _mark_limits(exponents: Floats) -> NDArray[np.bool_]:
    return (exponents < LOWEST + _EDGE) | (exponents > HIGHEST - _EDGE)


def _normalise(directions: Floats, levels: Floats) -> Floats:
    """Weights on series scaled by the deviation of their changes, with length 1 and the largest positive."""
    weights = directions * np.diff(levels, axis=0).std(axis=0, ddof=1)[:, None]
    largest = np.take_along_axis(weights, np.abs(weights).argmax(axis=0)[None], axis=0)
    return np.asarray(weights * np.sign(largest) / np.linalg.norm(weights, axis=0))


def estimate_robust(levels: Floats, names: tuple[str, ...], spectra: Spectra, settings: Settings) -> Estimate:
    """Estimate the Hurst distribution, finding several modes only when a test at `settings.level` does."""
    n, p = levels.shape
    null_rng, mixture_rng = np.random.default_rng(settings.seed).spawn(2)
    pencil = solve_pencil(levels, settings.octaves)
    exponents = pencil.exponents

    null_statistics, even_spreads, hurst_spreads = np.hstack(
        [
            np.std([null, pencil.sampling.to_even(null), pencil.to_hurst(null)], axis=2)
            for null in draw_null(pencil, settings.draws, null_rng)
        ]
    )
    as_large = np.count_nonzero(null_statistics >= pencil.log_ratios.std())
    p_value = (1 + int(as_large)) / (1 + settings.draws)

    # The draws give the size of the noise: in these units one mode scatters as `mixture` expects.
    unit = np.sqrt(np.mean(even_spreads**2) * p / noise_squares(p))
    limit = float(np.quantile(even_spreads, 1 - settings.level) / unit)
    several = p_value <= settings.level
    spectrum = pencil.sampling.to_even(pencil.log_ratios) / unit
    fit, counts = choose_mixture(spectrum, several, limit, settings.level, mixture_rng)

    def to_hurst(even: Floats) -> Floats:
        """Back from the even scale, whose bend would move the mean log eigenvalue, which noise does not."""
        log_ratios = pencil.sampling.from_even(even * unit)
        return pencil.to_hurst(log_ratios - log_ratios.mean() + pencil.log_ratios.mean())

    sizes = fit.sizes[0]
    labels = np.repeat(np.arange(len(sizes)), sizes)
    resamples = resample_fit(fit, mixture_rng)
    refits = fit_groups(resamples, len(sizes))
    resampled, fitted = to_hurst(resamples), to_hurst(fit.true_values)
    mean_interval = _interval(exponents.mean(), resampled.mean(axis=1), resampled.mean() - fitted.mean())
    if several:
        modes = fitted[np.cumsum(sizes) - 1]
        mode_intervals = _interval(modes, pencil.to_hurst(pencil.sampling.from_even(refits.centres * unit)))
    else:
        modes, mode_intervals = exponents.mean(keepdims=True), mean_interval[None]
    # An exponent is a draw from the distribution, so a share is uncertain even when its group is not.
    shares = mixture_rng.multinomial(p, refits.sizes / p) / p
    inference = Inference(
        p_value=p_value,
        mean_interval=mean_interval,
        sd_interval=np.maximum(_interval(exponents.std(), resampled.std(axis=1)), 0),
        noise_sd=float(hurst_spreads.mean()),
        mode_intervals=mode_intervals,
        probability_intervals=np.quantile(shares, _TAILS, axis=0).T,
        count_shares={
            int(count): int(times) / len(counts)
            for count, times in zip(*np.unique(counts, return_counts=True), strict=True)
        },
        weights=_normalise(pencil.directions, levels),
        octave_variances=pencil.octave_variances,
        at_limit=_mark_limits(exponents),
    )
    return Estimate(settings, names, n, spectra, exponents, labels, modes, inference=inference)


def estimate_single(levels: Floats, names: tuple[str, ...], spectra: Spectra, settings: Settings) -> Estimate:
    """The exponent of one series. There is nothing to test, and the draws give its interval."""
    pencil = solve_pencil(levels, settings.octaves)
    exponent = pencil.exponents
    draws = np.vstack(list(draw_null(pencil, settings.draws, np.random.default_rng(settings.seed))))
    interval = _interval(exponent, pencil.to_hurst(draws))
    inference = Inference(
        p_value=1.0,
        mean_interval=interval[0],
        sd_interval=np.zeros(2),
        noise_sd=0.0,
        mode_intervals=interval,
        probability_intervals=np.ones((1, 2)),
        count_shares={1: 1.0},
        weights=np.ones((1, 1)),
        octave_variances=pencil.octave_variances,
        at_limit=_mark_limits(exponent),
    )
    return Estimate(
        settings, names, len(levels), spectra, exponent, np.zeros(1, np.intp), exponent, inference=inference
    )
