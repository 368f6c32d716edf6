"""Plain transcriptions of the algorithms, with no regard for speed.

The test suite checks every fast path against these, and the benchmarks time them.
"""

import math

import diptest
import numpy as np
from scipy import stats


def mudpod_view(
    X: np.ndarray,
    projection: np.ndarray | None,
    pick: float,
    metric: str = "covariance",
    percentile: float = 0.99,
) -> np.ndarray:
    """Give one view's distances. ``pick``, in [0, 1), chooses among the outermost points."""
    Y = X if projection is None else X @ projection
    form = np.eye(Y.shape[1]) if metric == "euclidean" else np.atleast_2d(np.cov(Y.T))
    if metric == "mahalanobis":
        form = np.linalg.pinv(form, rcond=1e-12, hermitian=True)

    def distances_from(point: np.ndarray) -> np.ndarray:
        offsets = Y - point
        return np.sqrt(np.maximum(((offsets @ form) * offsets).sum(axis=1), 0))

    radii = distances_from(Y.mean(axis=0))
    outermost = np.flatnonzero(radii >= np.quantile(radii, percentile))
    observer = outermost[int(pick * len(outermost))]
    return np.delete(distances_from(Y[observer]), observer)


def mudpod_rate(X: np.ndarray, rng: np.random.Generator, n_views: int = 100) -> float:
    """Run the paper's Algorithm 1 with its default settings."""
    n, d = X.shape
    size = math.ceil(8 * math.log(n) / 0.99**2)
    rejections = 0
    for _ in range(n_views):
        projection = rng.normal(scale=1 / math.sqrt(d), size=(d, size))
        rejections += diptest.diptest(mudpod_view(X, projection, rng.random()))[1] <= 0.01
    return rejections / n_views


def viewer_distances(X: np.ndarray, viewer: int) -> np.ndarray:
    """Give the Euclidean distances from one point to the others."""
    return np.delete(np.linalg.norm(X - X[viewer], axis=1), viewer)


def sigtest_share(x: np.ndarray, signature: int, gamma: float = 2) -> float:
    """Give the share of points out of bounds."""
    n = len(x)
    F = [math.erf(z / math.sqrt(2)) for z in sorted(abs(stats.zscore(x, ddof=1)))]
    outside = 0
    for i in range(1, n + 1):
        if signature == 1:
            f = F[i - 1]
            outside += abs(f - i / n) > gamma * math.sqrt(f * (1 - f) / n)
        else:
            p = i / (n + 1)
            expected = sum(j / (n + 1) for j in range(1, i + 1)) / i
            outside += abs(sum(F[:i]) / i - expected) > gamma * math.sqrt(p * (1 - p) / n)
    return outside / n


def folding_ratio(X: np.ndarray) -> float:
    """Give Φ for data of full rank."""
    d = X.shape[1]
    joint = np.cov(np.column_stack([X, (X**2).sum(axis=1)]), rowvar=False)
    covariance = joint[:d, :d]
    pivot = np.linalg.pinv(covariance) @ joint[:d, d] / 2
    return (d + 1) ** 2 * np.linalg.norm(X - pivot, axis=1).var(ddof=1) / np.trace(covariance)


def bisector_sides(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each group's signed distances to the hyperplane midway between the means."""
    normal = b.mean(axis=0) - a.mean(axis=0)
    midpoint = (a.mean(axis=0) + b.mean(axis=0)) / 2
    normal /= np.linalg.norm(normal)
    return (a - midpoint) @ normal, (b - midpoint) @ normal
