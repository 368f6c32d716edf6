import itertools
from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial.distance import cdist

from unimodal.cluster.forest import grow_forest


@given(st.integers(0, 1000))
def test_the_forest_is_the_minimum_one_of_the_graph_of_accepted_pairs(seed):
    rng = np.random.default_rng(seed)
    centres = rng.random((12, 2))
    accepted = np.triu(rng.random((12, 12)) < 0.15, 1)
    forest = grow_forest(centres, lambda i, j: SimpleNamespace(reject=not accepted[i, j]))

    count, components = connected_components(accepted, directed=False)
    assert forest.n_trees == count
    for i, j in itertools.combinations(range(12), 2):
        assert (forest.trees[i] == forest.trees[j]) == (components[i] == components[j])
    length = minimum_spanning_tree(cdist(centres, centres) * accepted).sum()
    assert np.isclose(sum(edge.distance for edge in forest.edges if edge.merged), length)


def test_pairs_in_one_tree_or_not_offered_are_not_tested():
    centres = np.array([[0.0], [1.0], [3.0], [7.0]])
    pairs = np.array([[0, 2], [1, 2], [0, 1]])
    forest = grow_forest(centres, lambda i, j: SimpleNamespace(reject=False), pairs=pairs, scale=10)
    assert [edge[:3] for edge in forest.edges] == [(0, 1, 10), (1, 2, 20)]
    assert forest.n_trees == 2
