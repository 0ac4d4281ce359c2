"""The stage `estimate`: a panel's Hurst distribution, or the reason for having none."""

from typing import Any, get_args

import numpy as np

from hurstwatch.stages.cut import describe_extent, tabulate_members
from hurstwatch.stages.stage import Stage, Work, each_study
from hurstwatch.storage.rows import Rows
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.wrmsm import Estimate
from hurstwatch.wrmsm.settings import Transform


def _add_estimate(estimated: Estimate, rows: Rows, result_id: str) -> dict[str, Any]:
    """Add the estimate's details to `rows`, and return its columns of `results`."""
    ranks = np.arange(1, len(estimated.series) + 1)
    exponents: dict[str, Any] = {"rank": ranks, "hurst": estimated.exponents, "mode": estimated.labels + 1}
    result = {name: getattr(estimated, name) for name in ("n_modes", "mean_exponent", "exponent_sd", "p_value")}
    if selection := estimated.selection:
        result |= {"epsilon": selection.chosen.epsilon, "grid_max": selection.grid_max}
        exponents |= {
            "single_scale_hurst": selection.single_scale,
            "eigenvalue_rank": selection.eigenvalue_ranks,
        }
        path = [
            {
                "step": number,
                "epsilon": step.epsilon,
                "n_modes": step.n_modes,
                "icsd": step.icsd,
                "chosen": step is selection.chosen,
                "clusters": (step.labels + 1).tolist(),
            }
            for number, step in enumerate(selection.path, 1)
        ]
        rows.add("result_path", path, result_id=result_id)
    if inference := estimated.inference:
        bounds = [*inference.mean_interval, *inference.sd_interval]
        result |= dict(zip(("mean_low", "mean_high", "sd_low", "sd_high"), bounds, strict=True))
        result |= {"noise_sd": inference.noise_sd, "level": estimated.settings.level}
        exponents |= {
            "at_limit": inference.at_limit,
            "octave_variances": inference.octave_variances.T.tolist(),
        }
        counts = {"n_modes": list(inference.count_shares), "share": list(inference.count_shares.values())}
        rows.add_columns("result_counts", counts, result_id=result_id)
        weights = {
            "rank": ranks.repeat(len(ranks)),
            "series": estimated.series * len(ranks),
            "weight": inference.weights.ravel(order="F"),
        }
        rows.add_columns("result_weights", weights, result_id=result_id)
    rows.add_columns("result_exponents", exponents, result_id=result_id)
    rows.add_columns("result_modes", estimated.tabulate_modes(), result_id=result_id)
    _add_spectra(estimated, rows, result_id)
    return result


def _add_spectra(estimated: Estimate, rows: Rows, result_id: str) -> None:
    for transform in get_args(Transform):
        eigenvalues = estimated.spectra.of(transform)
        octave, rank = np.indices(eigenvalues.shape).reshape(2, -1) + 1
        in_study = (octave >= estimated.settings.octaves[0]) & (transform == estimated.settings.transform)
        columns = {"octave": octave, "rank": rank, "eigenvalue": eigenvalues.ravel(), "in_study": in_study}
        rows.add_columns("result_spectra", columns, result_id=result_id, transform=transform)


def _tabulate(work: Work[Study], key: str, found: tuple[Panel, Estimate | str]) -> Rows:
    (panel, estimated), study = found, work.subject
    assert study.hurst
    rows = tabulate_members(key, panel)
    result = {"reason": estimated} if isinstance(estimated, str) else _add_estimate(estimated, rows, key)
    result |= {"method": study.hurst.method, "method_version": study.hurst_version, **describe_extent(panel)}
    settings_hash = study.definitions["hurst"].settings_hash
    return rows.add("results", [result], result_id=key, file_id=work.file.file_id, settings_hash=settings_hash)


# Each method has a version of its own, which is part of the key: raise that one, in METHOD_VERSIONS.
ESTIMATE = Stage("estimate", 1, each_study, lambda work: work.subject.identify("hurst", work.file), _tabulate)
