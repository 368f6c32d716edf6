import diptest
import numpy as np
import pandas as pd
import pytest

import unimodal
from unimodal.multivariate.bisector_pair import leave_one_out_sides
from validation import plain


def groups(n_a, n_b, gap, d=3, seed=0):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n_a, d)), rng.normal(size=(n_b, d)) + gap * np.eye(d)[0]


def test_equal_groups_equal_algorithm_2():
    a, b = groups(80, 80, 3.5)
    sides = plain.bisector_sides(a, b)
    result = unimodal.bisector_pair(a, b, rng=0)
    np.testing.assert_allclose(result.sides, sides, atol=1e-12)
    np.testing.assert_allclose(result.view_pvalues, [diptest.diptest(np.ravel(sides))[1]] * 11)


def test_votes_balance_unequal_groups():
    a, b = groups(3000, 40, 8)
    assert not unimodal.dip(np.r_[a[:, 0], b[:, 0]], alpha=0.001).reject
    for result in (unimodal.bisector_pair(a, b, rng=0), unimodal.bisector_pair(b, a, rng=0)):
        assert (result.reject, len(result.sample), result.n) == (True, 80, 3040)
        assert result.pvalue < 0.001


def test_the_majority_decides():
    results = [unimodal.bisector_pair(*groups(50, 400, 4.6, seed=s), rng=0) for s in range(30)]
    assert {r.reject for r in results if 0 < r.rejection_rate < 1} == {True, False}
    assert all(r.reject == (r.rejection_rate > 0.5) for r in results)


def test_the_pvalue_is_not_fooled_by_the_step_that_balancing_makes():
    x = np.random.default_rng(0).normal(size=20_000)
    result = unimodal.bisector_pair(x[x < 1], x[x >= 1], rng=0)
    assert result.reject
    assert result.pvalue > 0.05
    assert "disagree" in str(result)


def test_the_pvalue_is_not_fooled_by_many_columns():
    a, b = groups(50, 50, 0, d=2000)
    assert unimodal.bisector_pair(a, b, rng=0).reject
    assert not unimodal.bisector_pair(a, b, rng=0, rule="pvalue", alpha=0.05).reject
    assert unimodal.bisector_pair(a, b + 0.5, rng=0, rule="pvalue").reject


def test_leaving_one_out_removes_a_points_pull_on_its_own_mean():
    a, b = groups(30, 20, 2, d=500)
    between = b.mean(axis=0) - a.mean(axis=0)
    expected = [
        (a[i] - a.mean(axis=0)) @ (b.mean(axis=0) - np.delete(a, i, axis=0).mean(axis=0))
        for i in range(len(a))
    ]
    expected = (np.array(expected) + a.mean(axis=0) @ between) / np.linalg.norm(between)
    np.testing.assert_allclose(leave_one_out_sides(a, b)[0], expected, atol=0.05)


def test_groups_with_one_mean_or_one_value():
    ring = np.array([[1, 0], [-1, 0], [0, 1], [0, -1.0]])
    assert not unimodal.bisector_pair(ring, 2 * ring, rng=0).reject
    assert not unimodal.bisector_pair(np.ones(30), np.ones(30)).reject
    assert unimodal.bisector_pair(np.zeros((30, 2)), np.ones((30, 2))).reject


def test_groups_that_do_not_match_are_refused():
    a, b = groups(20, 20, 1)
    with pytest.raises(ValueError, match="same columns"):
        unimodal.bisector_pair(a, b[:, :2])
    with pytest.raises(ValueError, match="same order"):
        unimodal.bisector_pair(pd.DataFrame(a), pd.DataFrame(b)[[1, 0, 2]])
    with pytest.raises(ValueError, match="at least 2"):
        unimodal.bisector_pair(a, b[:1])
