"""Simulate and score a few panels of one design of the Monte Carlo study."""

from typing import Any

from hurstwatch.datasets.table import parse_vintage
from hurstwatch.simulation.cointegration_designs import CointegrationDesign, run_cointegration_design
from hurstwatch.simulation.designs import Design, run_design
from hurstwatch.simulation.pair_designs import PairDesign, run_pair_design
from hurstwatch.tasks.stage import task


@task("simulate {design.label} from {replicates.start}")
def simulate(
    design: Design | CointegrationDesign | PairDesign, seed: int, replicates: range, vintage: bytes | None = None
) -> list[dict[str, Any]]:
    """Score each replicate. `vintage` is the file that a rotated design takes its series from."""
    if isinstance(design, Design):
        runs = {number: run_design(design, seed, number) for number in replicates}
    else:
        real = design.cut_real_series(parse_vintage(vintage)) if vintage else None
        if isinstance(design, PairDesign):
            runs = {number: run_pair_design(design, seed, number, real) for number in replicates}
        else:
            runs = {number: run_cointegration_design(design, seed, number, real) for number in replicates}
    return [score | {"replicate": number} for number, scores in runs.items() for score in scores]
