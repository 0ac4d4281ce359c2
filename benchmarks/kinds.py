"""How often a simulated gap is called stationary, slow or wandering. Run: python benchmarks/kinds.py"""

import numpy as np
from scipy.signal import lfilter

from hurstwatch.cointegration.kinds import judge_kind
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.words import KIND_WORDS
from hurstwatch.simulation.scenarios import integrate

RUNS = 400
GAPS = [(0.5, 0, 60), (0.85, 0, 200), (0.95, 0, 800), (0, 0.7, 200), (0, 0.7, 800), (0, 0.92, 800)]
"""The autoregressive root, d and the rows."""

rng = np.random.default_rng(2)
print("gap, rows", *KIND_WORDS, sep=" | ")
for root, d, n in GAPS:
    gaps = lfilter([1], [1, -root], integrate(rng.standard_normal((n, RUNS)), np.full(RUNS, d)), axis=0)
    memories = estimate_exponents(gaps, 1) + 0.5
    kinds = [judge_kind(gap, memory, False, 1) for gap, memory in zip(gaps.T, memories, strict=True)]
    shares = (f"{100 * kinds.count(kind) / RUNS:.0f}" for kind in KIND_WORDS)
    print(f"AR({root}), {n}" if root else f"d = {d}, {n}", *shares, sep=" | ")
