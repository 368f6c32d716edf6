"""Simulated null distributions, stored as quantiles on a grid of sample shapes."""

import functools
import itertools
import math
from importlib import resources
from typing import NamedTuple

import numpy as np

from unimodal.core.types import Bools, Floats

_N_LEVELS = 300


class NullTable(NamedTuple):
    """Quantiles of a statistic that grows with the evidence.

    Attributes
    ----------
    levels : ndarray
        Tail probabilities, falling from 1.
    axes : tuple of ndarray
        The grid, such as the sample sizes.
    quantiles : ndarray of shape (*grid, len(levels) - 1)
        A statistic above ``quantiles[..., j]`` has a p-value of at most ``levels[j + 1]``.
    """

    levels: Floats
    axes: tuple[Floats, ...]
    quantiles: Floats

    @classmethod
    def from_draws(cls, axes: tuple[Floats, ...], draws: Floats) -> "NullTable":
        """Condense simulated statistics, with the draws on the last axis."""
        n_draws = draws.shape[-1]
        spaced = np.r_[np.geomspace(1, n_draws, _N_LEVELS), np.linspace(1, n_draws, 100)]
        ranks = np.unique(spaced.round().astype(int))[::-1]
        # At most rank - 1 draws exceed the rank-th largest, so (k + 1) / (B + 1) is this level.
        levels = np.r_[1.0, ranks / (n_draws + 1)]
        return cls(levels, axes, np.sort(draws, axis=-1)[..., n_draws - ranks].astype(np.float32))

    def pvalues(self, statistics: Floats, *position: float) -> tuple[Floats, Bools]:
        """Look up p-values, and say which lie beyond every simulated draw.

        Between grid points the p-values are blended on a log axis. Beyond the grid its edge is
        used, so the statistic must be scaled to settle as each axis grows.
        """
        statistics = statistics.astype(np.float32)
        pvalues = np.zeros(statistics.shape)
        beyond = np.ones(statistics.shape, dtype=bool)
        for corner in itertools.product(*map(_neighbours, self.axes, position)):
            indices, weights = zip(*corner, strict=True)
            passed = np.searchsorted(self.quantiles[indices], statistics, side="left")
            pvalues += math.prod(weights) * self.levels[passed]
            beyond &= passed == len(self.levels) - 1
        return np.minimum(pvalues, 1.0), beyond


def _neighbours(axis: Floats, value: float) -> list[tuple[int, float]]:
    place = float(np.interp(math.log(value), np.log(axis), np.arange(len(axis))))
    below, share = int(place), place % 1
    return [(below, 1 - share), (below + 1, share)] if share else [(below, 1.0)]


@functools.cache
def load_table(name: str) -> NullTable:
    """Read one of the tables that ship with the package."""
    path = resources.files("unimodal.core") / "tables" / f"{name}.npz"
    with path.open("rb") as file, np.load(file) as stored:
        quantiles = stored["quantiles"]
        axes = tuple(stored[f"axis{index}"] for index in range(quantiles.ndim - 1))
        return NullTable(stored["levels"], axes, quantiles)
