"""The Monte Carlo study as rows."""

from typing import Any

from hurstwatch.simulation.cointegration_designs import CointegrationDesign
from hurstwatch.simulation.designs import Design
from hurstwatch.simulation.pair_designs import PairDesign
from hurstwatch.storage.rows import Rows


def _describe_modes(design: Design) -> dict[str, Any]:
    return {
        "family": design.family,
        "true_modes": list(design.modes),
        "true_weights": list(map(float, design.weights)),
        "delta": None if design.delta is None else float(design.delta),
        "noise": design.noise,
        "mixing": design.mixing,
        "octaves": list(design.octaves),
    }


def tabulate_scores(
    design: Design | CointegrationDesign | PairDesign, seed: int, replicates: range, scores: list[dict[str, Any]]
) -> Rows:
    """A design's own row goes in with its first replicates."""
    if isinstance(design, Design):
        designs, runs, record = "simulation_designs", "simulation_runs", _describe_modes(design)
    elif isinstance(design, PairDesign):
        designs, runs = "pair_designs", "pair_runs"
        record = {"design": design.title, "description": design.description, "true_pairs": design.true_pairs}
    else:
        designs, runs = "cointegration_designs", "cointegration_runs"
        record = {"design": design.title, "description": design.description, "true_relations": design.true_relations}
    rows, design_id = Rows(), design.identify(seed)
    if replicates.start == 0:
        rows.add(designs, [record], design_id=design_id, n_months=design.n, n_series=design.p, seed=seed)
    rows.add(runs, scores, design_id=design_id)
    return rows
