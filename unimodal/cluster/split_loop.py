"""The split loop: test each k-means cluster, split those that reject, and refine all centres."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from unimodal.cluster.kmeans import Partition, lloyd
from unimodal.cluster.progress import progress_bar
from unimodal.cluster.records import Node
from unimodal.core.result import HypothesisResult
from unimodal.core.types import Bools, Floats, Ints
from unimodal.multivariate.geometry import normalise, two_means

SplitMethod: TypeAlias = Literal["2-means", "mean-std"]


class Tree(NamedTuple):
    """The final clusters, every node, and whether the cap stopped a split.

    A leaf's ``label`` is the index of its centre.
    """

    partition: Partition
    nodes: list[Node]
    capped: bool


def split_while_rejecting(
    points: Floats,
    test_rows: Callable[[Ints], HypothesisResult | None],
    *,
    max_clusters: int,
    split: SplitMethod,
    split_all: bool,
    progress: bool = False,
) -> Tree:
    """Split clusters of normalised points until ``test_rows`` rejects none.

    Each split and each k-means step lowers the squared error, so the loop ends even where
    k-means empties a cluster.
    """
    partition = Partition(points.mean(axis=0)[None], np.zeros(len(points), dtype=np.intp))
    nodes = [Node(0, None, (), len(points), None, None)]
    leaves = [0]
    tested: dict[int, Ints] = {}
    with progress_bar(progress, "Clusters tested") as advance:
        while True:
            members = partition.members()
            for leaf, rows in zip(leaves, members, strict=True):
                if leaf not in tested or not np.array_equal(tested[leaf], rows):
                    tested[leaf] = rows
                    nodes[leaf] = nodes[leaf]._replace(size=len(rows), result=test_rows(rows))
                    advance()
            rejecting = _strongest_first([nodes[leaf].result for leaf in leaves])
            chosen = rejecting[: max_clusters - len(leaves)][: None if split_all else 1]
            if not chosen:
                break

            centres = list(partition.centres)
            for index in chosen:
                parent, children = leaves[index], (len(nodes), len(nodes) + 1)
                nodes[parent] = nodes[parent]._replace(children=children)
                nodes += [Node(child, parent, (), 0, None, None) for child in children]
                del tested[parent]
                centres[index], other = _halve(points[members[index]], split)
                leaves[index] = children[0]
                centres.append(other)
                leaves.append(children[1])
            before = partition
            partition = lloyd(points, np.array(centres))
            alive = partition.sizes() > 0
            for index in np.flatnonzero(~alive).tolist():
                nodes[leaves[index]] = nodes[leaves[index]]._replace(size=0, result=None)
            leaves = [leaf for leaf, is_alive in zip(leaves, alive, strict=True) if is_alive]
            partition = partition.keep(alive)
            if _same_groups(before, partition):
                # The rows differ by less than the arithmetic of k-means can resolve.
                for leaf, rows in zip(leaves, partition.members(), strict=True):
                    nodes[leaf] = nodes[leaf]._replace(size=len(rows))
                rejecting = []
                break
    for index, leaf in enumerate(leaves):
        nodes[leaf] = nodes[leaf]._replace(label=index)
    return Tree(partition, nodes, bool(rejecting))


def _strongest_first(results: list[HypothesisResult | None]) -> list[int]:
    """List the clusters that reject, by p-value, and among equals by the larger statistic."""
    ranked = [(r.pvalue, -r.statistic, index) for index, r in enumerate(results) if r and r.reject]
    return [index for *_, index in sorted(ranked)]


def _halve(members: Floats, split: SplitMethod) -> tuple[Floats, Floats]:
    local = normalise(members).points
    upper = _nearer_mean_plus_std(local) if split == "mean-std" else None
    if upper is None:
        upper = two_means(local).upper(local)
    return members[~upper].mean(axis=0), members[upper].mean(axis=0)


def _nearer_mean_plus_std(points: Floats) -> Bools | None:
    """Part the points between mean - std and mean + std, or give None if all lie midway."""
    spread = points.std(axis=0)
    along = points @ spread
    return along > along.mean() if along.std() > 1e-6 * (spread @ spread) else None


def _same_groups(before: Partition, after: Partition) -> bool:
    if len(before.centres) != len(after.centres):
        return False
    return all(np.ptp(after.labels[rows]) == 0 for rows in before.members())
