"""The way in to both methods: check the panel, decompose it once, fit."""

from collections.abc import Sequence

import numpy as np

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import check_panel, rescale
from hurstwatch.wrmsm import paper
from hurstwatch.wrmsm.pencil import solve_pencil
from hurstwatch.wrmsm.result import Estimate
from hurstwatch.wrmsm.robust import estimate_robust, estimate_single
from hurstwatch.wrmsm.settings import Settings, check_size
from hurstwatch.wrmsm.wavelets import Spectra, compute_spectra


def decompose(levels: Floats, names: Sequence[str], settings: Settings, fewest: int = 2) -> Spectra:
    """Check that the panel (time × series) allows an estimate, and return its eigen-spectra.

    Args:
        fewest: the fewest series to accept. One has an exponent, but no distribution.
    """
    levels = np.ascontiguousarray(rescale(levels))
    with one_blas_thread():
        check_size(len(levels), levels.shape[1], settings.octaves[1], fewest)
        check_panel(levels, names)
        return compute_spectra(levels, settings.octaves[1])


def fit(levels: Floats, names: Sequence[str], spectra: Spectra, settings: Settings) -> Estimate:
    """Estimate the Hurst distribution of a panel that `decompose` has accepted."""
    with one_blas_thread():
        if settings.method == "paper":
            return paper.estimate_paper(len(levels), tuple(names), spectra, settings)
        estimate = estimate_robust if len(names) > 1 else estimate_single
        try:
            return estimate(np.ascontiguousarray(rescale(levels)), tuple(names), spectra, settings)
        except np.linalg.LinAlgError as error:
            raise EstimationError(
                "The method broke down: some combination of the series hardly moves, or moves only once. "
                "Look for a wild value, and leave out series that nearly repeat others."
            ) from error


def compute_exponents(levels: Floats, names: Sequence[str], settings: Settings) -> Floats:
    """The exponents that `fit` would give, without the cost of clustering or testing them."""
    spectra = decompose(levels, names, settings)
    if settings.method == "paper":
        return np.sort(paper.compute_exponents(spectra, settings))
    with one_blas_thread():
        return solve_pencil(np.ascontiguousarray(rescale(levels)), settings.octaves).exponents
