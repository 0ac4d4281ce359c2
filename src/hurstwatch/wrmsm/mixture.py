"""How many modes, and where: fit a few true values to eigenvalues that noise has pushed apart.

On a scale where the noise is even, the observed eigenvalues behave as those of diag(true values) + G, with
G from the Gaussian orthogonal ensemble (variance 1 off the diagonal). k equal true values then scatter
with a sum of squares of k (k + 1) − 2, and two groups repel each other. Both effects are undone here,
so modes lie a little closer together than the plain means of their exponents.
All functions take a stack of ascending spectra, so that resamples go through the same code as the data.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats, Ints

RESAMPLES = 200


@dataclass(frozen=True, eq=False)
class Fit:
    """Spectra cut into a given number of groups.

    Attributes:
        sizes, centres: spectrum × group; the centres are freed of repulsion.
        excess: the sum of squares within groups, less what noise alone would give.
    """

    sizes: Ints
    centres: Floats
    excess: Floats

    @property
    def true_values(self) -> Floats:
        """The value behind each eigenvalue of the first spectrum."""
        return np.repeat(self.centres[0], self.sizes[0])


def noise_squares(size: Ints | int) -> Ints:
    """The expected sum of squares of `size` eigenvalues with one true value."""
    return np.asarray(size * (size + 1) - 2)


def _partition(spectra: Floats, count: int) -> tuple[Ints, Floats]:
    """The cut into `count` runs with the least excess, by dynamic programming: its edges and that excess."""
    draws, p = spectra.shape
    sums = np.pad(spectra.cumsum(axis=1), ((0, 0), (1, 0)))
    size = np.arange(p + 1)[:, None] - np.arange(p + 1)  # [end, start]
    penalty = np.where(size > 0, -noise_squares(size), np.inf)
    cost = penalty - (sums[:, :, None] - sums[:, None, :]) ** 2 / np.maximum(size, 1)
    best, starts = cost[:, :, 0], []
    for _ in range(count - 1):
        total = cost + best[:, None, :]
        starts.append(total.argmin(axis=2))
        best = np.take_along_axis(total, starts[-1][:, :, None], axis=2)[:, :, 0]
    edges = np.zeros((draws, count + 1), np.intp)
    edges[:, -1] = p
    for group in range(count - 1, 0, -1):
        edges[:, group] = starts[group - 1][np.arange(draws), edges[:, group + 1]]
    return edges, best[:, p] + (spectra**2).sum(axis=1)


def fit_groups(spectra: Floats, count: int) -> Fit:
    """Partition each spectrum, then move the group means back against their repulsion.

    To second order, group c is pushed by Σ size_d / (mean_c − mean_d). The step back along that direction
    is the one after which the spread of the true values plus the noise gives the observed spread.
    """
    middle = spectra.mean(axis=1, keepdims=True)
    spectra = spectra - middle
    edges, excess = _partition(spectra, count)
    sizes = np.diff(edges, axis=1)
    sums = np.pad(spectra.cumsum(axis=1), ((0, 0), (1, 0)))
    means = np.diff(np.take_along_axis(sums, edges, axis=1), axis=1) / sizes
    if count == 1:
        return Fit(sizes, middle, excess)
    apart = means[:, :, None] - means[:, None, :]
    push = (sizes[:, None, :] * apart / np.maximum(apart**2, 1e-12)).sum(axis=2)
    wanted = (spectra**2).sum(axis=1) - noise_squares(spectra.shape[1])
    a, b, c = ((sizes * term).sum(axis=1) for term in (push**2, push * means, means**2))
    step = (b - np.sqrt(np.maximum(b**2 - a * (c - wanted), 0))) / np.maximum(a, 1e-12)
    # Neighbours keep a tenth of their distance, so that the groups stay in order.
    meeting = (np.diff(means) / np.maximum(np.diff(push), 1e-12)).min(axis=1)
    return Fit(sizes, middle + means - np.clip(step, 0, 0.9 * meeting)[:, None] * push, excess)


def _draw_noise(p: int, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal((RESAMPLES, p, p))
    return np.asarray((noise + noise.swapaxes(1, 2)) / np.sqrt(2))


def resample_fit(fit: Fit, rng: np.random.Generator) -> Floats:
    """Spectra of the fit, for intervals. The noise's diagonal gets its exact mean and covariance.

    The diagonal decides the intervals' widths, which would otherwise be off by 5% from one seed to another.
    """
    p = len(fit.true_values)
    noise = _draw_noise(p, rng)
    if p < RESAMPLES:
        diagonal = np.einsum("dii->di", noise)
        left, _, right = np.linalg.svd(diagonal - diagonal.mean(axis=0), full_matrices=False)
        diagonal[:] = np.sqrt(2 * RESAMPLES) * left @ right
    return np.asarray(np.linalg.eigvalsh(noise + np.diag(fit.true_values)))


def choose_mixture(
    spectrum: Floats, several: bool, limit: float, level: float, rng: np.random.Generator
) -> tuple[Fit, Ints]:
    """The fewest groups that a parametric bootstrap of their excess does not reject.

    Also returns the count that each resample gives, which is at most two more.

    Args:
        several: whether the test of one mode against several has rejected.
        limit: the deviation of a spectrum above which that test rejects.
    """
    p = len(spectrum)
    noise = _draw_noise(p, rng)
    models: dict[int, tuple[Fit, Floats, Fit]] = {}

    def model(count: int) -> tuple[Fit, Floats, Fit]:
        if count not in models:
            fit = fit_groups(spectrum[None], count)
            resamples = np.asarray(np.linalg.eigvalsh(noise + np.diag(fit.true_values)), float)
            models[count] = fit, resamples, fit_groups(resamples, count)
        return models[count]

    def rejects(count: int, excess: Floats) -> NDArray[np.bool_]:
        return np.asarray(excess > np.quantile(model(count)[2].excess, 1 - level) + 1e-6)

    count = 1 + several
    while several and count < p and rejects(count, model(count)[0].excess)[0]:
        count += 1

    # Resamples of the chosen fit would agree with it by construction, so centre them on the data instead.
    fit, resamples, _ = model(count)
    centred = np.sort(resamples - resamples.mean(axis=0) + spectrum, axis=1)
    centred -= centred.mean(axis=1, keepdims=True)
    going = centred.std(axis=1) > limit
    counts = 1 + going.astype(np.intp)
    for tried in range(2, min(count + 2, p)):
        if going.any():
            going[going] = rejects(tried, _partition(centred[going], tried)[1])
            counts += going
    return fit, counts
