"""Simulate and score a few panels of one design of the Monte Carlo study."""

from typing import Any

from hurstwatch.studies.designs import Design, run_design
from hurstwatch.tasks.stage import stage


@stage("simulate {design.family} {design.modes} from {replicates.start}")
def simulate(design: Design, seed: int, replicates: range) -> list[dict[str, Any]]:
    return [score | {"replicate": number} for number in replicates for score in run_design(design, seed, number)]
