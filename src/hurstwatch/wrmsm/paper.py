"""The `paper` method: WRMSM on wavelet log-eigenvalues, as published."""

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.wrmsm.clustering import average_clusters, choose_clustering, trace_path
from hurstwatch.wrmsm.result import Estimate, Selection
from hurstwatch.wrmsm.settings import Settings
from hurstwatch.wrmsm.wavelets import Spectra


def _log_eigenvalues(spectra: Spectra, settings: Settings) -> Floats:
    eigenvalues = spectra.of(settings.transform)
    if singular := [j for j, row in enumerate(eigenvalues, 1) if not row[0] > 1e-15 * row[-1]]:
        raise EstimationError(
            f"The {settings.transform} wavelet matrix of octave {singular[0]} is singular: too few "
            "coefficients, or dependent series. Use a smaller j2 or fewer series."
        )
    return np.log2(eigenvalues)


def compute_single_scale(spectra: Spectra, settings: Settings) -> Floats:
    """Ĥ_ℓ = log2 λ_ℓ(j2) / (2 (j2 − 1)) − ½."""
    coarsest = settings.octaves[1]
    return np.asarray(_log_eigenvalues(spectra, settings)[coarsest - 1] / (2 * (coarsest - 1)) - 0.5)


def compute_exponents(spectra: Spectra, settings: Settings) -> Floats:
    """Ĥ_ℓ = (slope − 1) / 2 by eigenvalue rank ℓ, regressing log2 λ_ℓ(j) on j with weights 2^−j."""
    finest, coarsest = settings.octaves
    if finest == coarsest:
        return compute_single_scale(spectra, settings)
    octaves = np.arange(finest, coarsest + 1)
    logs = _log_eigenvalues(spectra, settings)[octaves - 1]
    return np.asarray((np.polyfit(octaves, logs, 1, w=2.0 ** (-octaves / 2))[0] - 1) / 2)


def _find_grid_max(spectra: Spectra, settings: Settings) -> float:
    """M = log2(λ_p / λ_1) / (2 (j2 − 1)), at octave j2 or, as the paper's formula has it, at octave 1."""
    if not isinstance(settings.grid_max, str):
        return float(settings.grid_max)
    coarsest = settings.octaves[1]
    logs = _log_eigenvalues(spectra, settings)[coarsest - 1 if settings.grid_max == "coarsest" else 0]
    return float((logs[-1] - logs[0]) / (2 * (coarsest - 1)))


def estimate_paper(n: int, names: tuple[str, ...], spectra: Spectra, settings: Settings) -> Estimate:
    """Cluster the exponents at each ε of the grid, and keep the clustering of least ICSD."""
    by_rank = compute_exponents(spectra, settings)
    order = np.argsort(by_rank, kind="stable")
    exponents = by_rank[order]
    grid_max = _find_grid_max(spectra, settings)
    path = trace_path(exponents, grid_max, settings.grid_size)
    chosen = choose_clustering(path)
    selection = Selection(grid_max, path, chosen, order + 1, compute_single_scale(spectra, settings)[order])
    modes = average_clusters(exponents, chosen.labels)
    return Estimate(settings, names, n, spectra, exponents, chosen.labels, modes, selection=selection)
