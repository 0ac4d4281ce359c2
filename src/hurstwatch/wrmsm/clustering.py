"""The paper's clustering: HDεES for one ε, and WRMSM's choice among a grid of them."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats, Ints

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Clustering:
    """One step of the ε path. `labels` count from 0 in ascending order of cluster mean."""

    epsilon: float
    labels: Ints
    icsd: float

    @property
    def n_modes(self) -> int:
        return int(self.labels.max()) + 1


def build_laplacian(points: Floats, epsilon: float) -> Floats:
    """The unnormalised Laplacian of the graph that joins points closer than ε."""
    joined = (np.abs(points[:, None] - points) < epsilon).astype(float)
    return np.asarray(np.diag(joined.sum(axis=1)) - joined)


def average_clusters(points: Floats, labels: Ints) -> Floats:
    return np.bincount(labels, points) / np.bincount(labels)


def _first_largest(values: Floats) -> int:
    return int(np.argmax(values >= values.max() - _ROUNDING))


def _k_means(rows: Floats, k: int) -> Ints:
    """Lloyd's algorithm from a farthest-first start. Ties go to the first, so nothing is left to chance."""
    distances = ((rows[:, None] - rows) ** 2).sum(axis=2)
    chosen = [0]
    while len(chosen) < k:
        chosen.append(_first_largest(distances[chosen].min(axis=0)))
    distances = distances[:, chosen]
    labels = np.full(len(rows), -1)
    for _ in range(300):
        nearest = np.argmax(distances <= distances.min(axis=1, keepdims=True) + _ROUNDING, axis=1)
        nearest = np.unique(nearest, return_inverse=True)[1]
        if np.array_equal(nearest, labels):
            break
        labels = nearest
        centres = np.array([rows[labels == label].mean(axis=0) for label in range(labels.max() + 1)])
        distances = ((rows[:, None] - centres) ** 2).sum(axis=2)
    return labels


def cluster_at(points: Floats, epsilon: float) -> Clustering:
    """HDεES: count clusters by the Laplacian's first largest eigengap, then k-means on its eigenvectors."""
    eigenvalues, eigenvectors = np.linalg.eigh(build_laplacian(points, epsilon))
    count = _first_largest(np.diff(eigenvalues)) + 1 if len(points) > 1 else 1
    labels = _k_means(eigenvectors[:, :count], count) if count > 1 else np.zeros(len(points), np.intp)
    labels = np.argsort(np.argsort(average_clusters(points, labels)))[labels]
    deviations = points - average_clusters(points, labels)[labels]
    return Clustering(epsilon, labels, float(np.sqrt(average_clusters(deviations**2, labels)).sum()))


def trace_path(points: Floats, grid_max: float, grid_size: int) -> tuple[Clustering, ...]:
    """HDεES at ε = kM/m for k = 1..m."""
    return tuple(cluster_at(points, k * grid_max / grid_size) for k in range(1, grid_size + 1))


def choose_clustering(path: tuple[Clustering, ...]) -> Clustering:
    """WRMSM: the first clustering of least ICSD."""
    return path[_first_largest(-np.array([step.icsd for step in path]))]
