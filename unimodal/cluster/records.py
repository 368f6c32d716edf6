"""What the clusterers keep of each test that shaped their result."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from unimodal.core.result import HypothesisResult

if TYPE_CHECKING:
    import pandas as pd

_RESULT_COLUMNS = ("statistic", "pvalue", "reject")


class Edge(NamedTuple):
    """A pair that was tested for merging.

    Attributes
    ----------
    first, second : int
        The two subclusters, or two leaves in a tree of splits.
    distance : float
        The distance between their centres.
    merged : bool
        Whether they were joined.
    result : HypothesisResult
        The test that decided.
    """

    first: int
    second: int
    distance: float
    merged: bool
    result: HypothesisResult


class Node(NamedTuple):
    """A cluster in the tree of splits.

    Attributes
    ----------
    node : int
        Its position in the tree's list. The root is 0, and children come after their parent.
    parent : int or None
        The node that was split to make it.
    children : tuple of int
        The two nodes that it was split into, or none for a leaf.
    size : int
        Its rows when it was split, or at the end for a leaf. k-means moves rows between
        clusters after each split, so children's sizes need not add up to their parent's.
    label : int or None
        A leaf's value in ``labels_``. None for a split node, or a leaf that lost all its rows.
    result : HypothesisResult or None
        Its last test. None where its rows were too few to test, or all equal.
    """

    node: int
    parent: int | None
    children: tuple[int, ...]
    size: int
    label: int | None
    result: HypothesisResult | None


def as_frame(records: Iterable[Any], fields: tuple[str, ...]) -> "pd.DataFrame":
    """Lay out records, one a row, with the main figures of the result that is their last field."""
    import pandas as pd

    rows = [
        (*record[:-1], *(getattr(record.result, name, None) for name in _RESULT_COLUMNS))
        for record in records
    ]
    frame = pd.DataFrame(rows, columns=[*fields[:-1], *_RESULT_COLUMNS])
    return frame.astype({"statistic": float, "pvalue": float, "reject": "boolean"})
