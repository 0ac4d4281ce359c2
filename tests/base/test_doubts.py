import os
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

from hurstwatch.base.doubts import find_copies, list_doubts
from hurstwatch.datasets.table import read_table
from hurstwatch.sources.folders import read_file


def walk(rng, n=800):
    return 200 + rng.standard_normal(n).cumsum()


def index(rng, n=800):
    """Like a price index: it never falls, so its order proves nothing."""
    return 20 * np.exp(rng.gamma(4, 0.001, n).cumsum())


def to_digits(values, digits):
    return np.array([float(f"{value:.{digits}g}") for value in values])


ROUNDINGS = {
    "none": lambda v: v,
    "float32": lambda v: v.astype(np.float32).astype(float),
    **{f"{d} decimals": lambda v, d=d: v.round(d) for d in (0, 1, 2, 4, 7)},
    **{f"{d} digits": lambda v, d=d: to_digits(v, d) for d in (3, 4, 6)},
    "quarters": lambda v: (4 * v).round() / 4,
}


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("make", [walk, index])
def test_a_copy_is_found_whatever_its_units_and_rounding(make, rounding):
    rng = np.random.default_rng(1)
    for _ in range(10):
        n = rng.choice([120, 800])
        series = make(rng, n)
        original = series.round(rng.choice([1, 3, 12]))
        copy = ROUNDINGS[rounding](rng.choice([-1, 1]) * rng.uniform(1, 4) * series + rng.uniform(-10, 10))
        panel = np.column_stack([original, make(rng, n), copy])
        assert find_copies(panel) == find_copies(panel[:, ::-1]) == {2: 0}
        assert find_copies(np.log(np.abs(panel))) == {2: 0}


@pytest.mark.parametrize("make", [walk, index])
@pytest.mark.parametrize("memory", [0, 0.9])
def test_a_cointegrated_pair_is_no_copy(make, memory):
    rng = np.random.default_rng(2)
    for _ in range(50):
        x = make(rng, rng.choice([120, 800]))
        noise = rng.choice([0.1, 1]) * np.diff(x).std() * lfilter([1], [1, -memory], rng.standard_normal(len(x)))
        panel = np.column_stack([x, 2 * x + noise]).round(rng.choice([3, 12]))
        assert list_doubts(panel, "xy") == []


def test_each_doubt_names_its_series_and_a_remedy():
    rng = np.random.default_rng(3)
    x, jumps = walk(rng), rng.standard_normal(800) * (rng.random(800) < 0.04)
    panel = np.column_stack([x, jumps, 5 + jumps.cumsum(), (x / 3).round(1), walk(rng)])
    for scale in (1, 1e200, 1e-200):
        zero, still, copy = list_doubts(scale * panel, ["x", "rare", "steps", "third", "free"])
        assert zero.startswith("rare is nearly always zero")
        assert still.startswith("steps nearly never changes")
        assert copy.startswith("third is a copy of x")
        assert all("leave" in doubt for doubt in (zero, still, copy))


def test_any_number_of_series():
    rng = np.random.default_rng(4)
    assert list_doubts(walk(rng)[:, None], ["x"]) == []
    panel = np.column_stack([make(rng).round(2) for make in [walk] * 100 + [index] * 20])
    assert list_doubts(panel, [str(column) for column in range(120)]) == []


@pytest.mark.slow
@pytest.mark.skipif("HURSTWATCH_VINTAGES" not in os.environ, reason="needs the real vintages")
def test_real_series_raise_no_doubt():
    for path in sorted(Path(os.environ["HURSTWATCH_VINTAGES"]).glob("*-06.csv")):
        table = read_table(read_file(path))
        recent = table.values[12:-3]
        levels = recent[:, np.isfinite(recent).all(axis=0)]
        assert levels.shape[1] > 90
        assert find_copies(levels) == find_copies(np.log(levels[:, (levels > 0).all(axis=0)])) == {}
