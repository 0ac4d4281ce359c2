"""The Monte Carlo study as rows."""

from typing import Any

from hurstwatch.storage.rows import Rows
from hurstwatch.studies.designs import Design


def tabulate_scores(design: Design, seed: int, replicates: range, scores: list[dict[str, Any]]) -> Rows:
    """A design's own row goes in with its first replicates."""
    rows, design_id = Rows(), design.identify(seed)
    if replicates.start == 0:
        record = {
            "family": design.family,
            "n_months": design.n,
            "n_series": design.p,
            "true_modes": list(design.modes),
            "true_weights": list(map(float, design.weights)),
            "delta": None if design.delta is None else float(design.delta),
            "noise": design.noise,
            "mixing": design.mixing,
            "octaves": list(design.octaves),
        }
        rows.add("simulation_designs", [record], design_id=design_id, seed=seed)
    rows.add("simulation_runs", scores, design_id=design_id)
    return rows
