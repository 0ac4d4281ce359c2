import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hurstwatch.wrmsm.clustering import build_laplacian, choose_clustering, cluster_at, trace_path


@given(st.lists(st.integers(1, 8), min_size=1, max_size=5))
def test_laplacian_of_disjoint_complete_graphs(sizes):
    """A complete graph on k points has the eigenvalues 0, once, and k."""
    points = np.repeat(np.arange(len(sizes), dtype=float), sizes)
    expected = sorted([0] * len(sizes) + [size for size in sizes for _ in range(size - 1)])
    np.testing.assert_allclose(np.linalg.eigvalsh(build_laplacian(points, 0.5)), expected, atol=1e-9)


def test_points_exactly_epsilon_apart_are_not_joined():
    assert not build_laplacian(np.array([0.0, 0.5]), 0.5).any()


def test_the_first_of_equal_gaps_decides():
    # Sizes 2 and 4 give the eigenvalues 0, 0, 2, 4, 4, 4: two gaps of 2.
    assert cluster_at(np.array([0, 0.01, 1, 1.01, 1.02, 1.03]), 0.1).labels.tolist() == [0, 0, 1, 1, 1, 1]


def test_the_least_icsd_is_kept():
    points = np.array([0.1, 0.12, 0.14, 0.6, 0.62, 0.64])
    path = trace_path(points, 1.0, 10)
    assert [step.epsilon for step in path] == pytest.approx(np.arange(1, 11) / 10)
    assert (path[-1].n_modes, choose_clustering(path).n_modes) == (1, 2)
    assert choose_clustering(path).icsd == pytest.approx(2 * np.std([0.1, 0.12, 0.14]))
