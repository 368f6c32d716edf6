"""Undoing rounding and duplication in points, before any view of them is taken."""

from typing import NamedTuple

import numpy as np

from unimodal.core.inputs import plural
from unimodal.core.types import Floats, Ints
from unimodal.univariate.ties import Cells, duplicates_note, find_cells, tally, thin_duplicates

# Rounding that leaves no ties among this many rows is too fine to matter.
_SCREENED_ROWS = 4000


class Untied(NamedTuple):
    """The points to test, the rows of the data that they stand for, and notes for the user."""

    points: Floats
    rows: Ints | slice
    notes: tuple[str, ...]


def untie_points(X: Floats, rng: np.random.Generator) -> Untied:
    """Scatter each rounded column over its cells, and count duplicated records once.

    The scatter is random: an even spread, as in one dimension, would line the columns up.
    Data without ties come back as they are, with no notes.
    """
    n = len(X)
    complete = n <= _SCREENED_ROWS
    screened = X if complete else X[rng.choice(n, _SCREENED_ROWS, replace=False)]
    columns = screened.T.copy()
    columns.sort(axis=1)
    tied = (columns[:, 1:] == columns[:, :-1]).any(axis=1)
    notes = []
    rows: Ints | slice = slice(None)
    if tied.all() and (kept := _records_to_keep(X, columns)) is not None:
        X, rows, complete = X[kept], kept, False
        notes.append(duplicates_note(n, len(X)))

    rounded: dict[int, Cells] = {}
    for column in np.flatnonzero(tied & (columns[:, 0] < columns[:, -1])):
        ordered = columns[column] if complete else np.sort(X[:, column])
        values, counts = tally(ordered)
        if len(values) < len(ordered) and (cells := find_cells(values, counts)) is not None:
            rounded[int(column)] = cells
    if rounded:
        X = _scatter(X, rounded, rng)
        notes.append(f"Ties in {plural(len(rounded), 'column')} were spread over rounding cells.")
    return Untied(X, rows, tuple(notes))


def _records_to_keep(X: Floats, sorted_columns: Floats) -> Ints | None:
    """List the rows left once duplicates are dropped, or None if rounding explains them."""
    richest = (sorted_columns[:, 1:] != sorted_columns[:, :-1]).sum(axis=1).argmax()
    first, counts = _distinct_rows(X)
    kept = thin_duplicates(counts)
    if kept is None:
        return None
    # On a coarse grid rows coincide by chance, and such repeats are real observations.
    if find_cells(*tally(np.sort(X[:, richest]))) is not None and not _all_repeated(counts):
        return None
    return np.repeat(first, kept)


def _all_repeated(counts: Ints) -> bool:
    # Chance does not give every one of many rows a count with a common factor.
    return bool(np.gcd.reduce(counts) > 1)


def _distinct_rows(X: Floats) -> tuple[Ints, Ints]:
    rows = np.ascontiguousarray(X + 0.0).view(np.dtype((np.void, 8 * X.shape[1])))[:, 0]
    _, first, counts = np.unique(rows, return_index=True, return_counts=True)
    order = first.argsort()
    return first[order], counts[order]


def _scatter(X: Floats, rounded: dict[int, Cells], rng: np.random.Generator) -> Floats:
    scattered = X.T.copy()
    for column, cells in rounded.items():
        values = scattered[column]
        if cells.widths.min() == cells.widths.max():
            values += (rng.random(len(X)) - 0.5) * cells.widths[0]
        else:
            cell = np.searchsorted(cells.values, values, side="right") - 1
            values[:] = cells.starts[cell] + rng.random(len(X)) * cells.widths[cell]
    return np.ascontiguousarray(scattered.T)
