"""Keeping the grid of rounded columns from showing as valleys in their projections."""

from typing import NamedTuple

import numpy as np

from unimodal.core.types import Floats, Ints
from unimodal.multivariate.pursuit import outer_fence

_SAMPLED_ROWS = 1000
_RARE_SHARE = 0.1


class Lattice(NamedTuple):
    """What is needed to tell how rounding ripples a projection.

    Scattering each column over its own cells is not enough where columns move together. Two
    copies of a rounded column, once scattered, are a string of squares that touch at the corners.

    Attributes
    ----------
    cells : ndarray of shape (d,)
        The width of each column's cells, or 0.
    points : ndarray of shape (m, d)
        A centred sample of the scattered rows.
    steps : ndarray of shape (m, g)
        The same rows' rounded columns before scattering, centred and counted in cells.
    """

    cells: Floats
    points: Floats
    steps: Floats

    @classmethod
    def of(cls, points: Floats, scatter: Floats, rows: Ints) -> "Lattice":
        """Describe points about the origin, whose ``rows`` were moved by ``scatter``."""
        cells = np.ptp(scatter, axis=0)
        rounded = cells > 0
        sample = points[rows]
        steps = (sample - scatter)[:, rounded] / cells[rounded]
        # Far outliers would decide every correlation.
        usual = np.ones(len(rows), dtype=bool)
        for values in (sample, steps) if rounded.any() else ():
            lengths = np.abs(values).max(axis=1)
            usual &= lengths <= outer_fence(lengths)
        sample, steps = sample[usual], steps[usual]
        return cls(cells, sample - sample.mean(axis=0), steps - steps.mean(axis=0))

    def blur(self, views: Floats, directions: Floats, rng: np.random.Generator) -> Floats:
        """Add to each view, a row, uniform noise one ripple wide, which levels the ripple.

        Uniform noise is log-concave, so it can never add a peak to a view that has only one.
        """
        if self.steps.size == 0 or len(self.cells) == 1:
            return views
        for widths in self._ripples(directions).T:
            if widths.any():
                views = views + widths[:, None] * (rng.random(views.shape) - 0.5)
        return views

    def _ripples(self, directions: Floats) -> Floats:
        """Give the two longest periods with which rounded columns ripple each view."""
        views = directions @ self.points.T
        units = np.abs(views).max(axis=1, keepdims=True) + 1e-300
        views /= units
        products = views @ self.steps
        # A column's next cell moves the view by the slope of the view on that column.
        periods = np.abs(products) / np.maximum((self.steps**2).sum(axis=0), 1e-9)
        explained = periods * np.abs(products)
        left = (views**2).sum(axis=1, keepdims=True) - explained
        # The ripple shows only where the rest of the view is too narrow to hide it.
        periods *= (left < explained) & (left < len(self.points) * (0.6 * periods) ** 2)
        longest = np.sort(periods, axis=1)[:, -2:] * units
        # A gap far wider than rounding could open is real, whatever column goes with it.
        return np.minimum(longest, 8 * (np.abs(directions) @ self.cells)[:, None])


def sample_rows(n: int, rng: np.random.Generator) -> Ints:
    """Choose the rows from which a lattice is described."""
    return np.arange(n) if n <= _SAMPLED_ROWS else rng.choice(n, _SAMPLED_ROWS, replace=False)


def scatter_rare_counts(points: Floats, cells: Floats, rng: np.random.Generator) -> None:
    """Scatter, in place, columns that only now and then step to the next cell of a shared grid.

    Two values show no grid by themselves. Beside other counts, a few ones among zeros are the
    tail of a count, and not a group.
    """
    steps = np.unique(cells[cells > 0])
    for column in np.flatnonzero(cells == 0):
        values = points[:, column]
        low, high = values.min(), values.max()
        if np.isclose(steps, high - low, rtol=0.1, atol=0).any():
            sizes = np.count_nonzero(values == low), np.count_nonzero(values == high)
            if sum(sizes) == len(values) and min(sizes) < _RARE_SHARE * len(values):
                values += (high - low) * (rng.random(len(values)) - 0.5)
