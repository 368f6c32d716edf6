import math
from functools import partial

import pytest
from scipy import stats

import unimodal
from unimodal import studies

smallest_gap = partial(studies.smallest_gap, rng=0, progress=False)
required_n = partial(studies.required_n, rng=0, progress=False)


def z_test(x):
    return stats.norm.sf(x.sum() / math.sqrt(len(x)))


def exact_power(gap, n):
    """The z test's power, given the binomial number of rows in the second group."""
    k = range(n + 1)
    shifts = [gap * count / math.sqrt(n) for count in k]
    return stats.binom.pmf(k, n, 0.5) @ stats.norm.sf(stats.norm.isf(0.05), shifts)


def test_the_smallest_gap_has_the_power_that_theory_gives():
    found = smallest_gap(z_test, 25, power=0.7, tolerance=0.02)
    assert exact_power(float(found), 25) == pytest.approx(0.7, abs=0.07)
    assert found.ci_low < found.value < found.ci_high < found.ci_low + 0.25
    assert f"gap = {found.value:.2f}" in repr(found)


def test_the_required_n_has_the_power_that_theory_gives():
    found = required_n(z_test, 0.5)
    assert exact_power(0.5, found.value) == pytest.approx(0.8, abs=0.06)
    assert found.ci_low <= found.value <= found.ci_high
    assert found.curve.n.is_monotonic_increasing


def test_the_two_questions_agree():
    gap = smallest_gap(unimodal.Dip(), 200, weight=0.3).value
    assert required_n(unimodal.Dip(), gap, weight=0.3).value == pytest.approx(200, rel=0.25)


def test_a_power_out_of_reach_is_infinite_and_says_so():
    found = smallest_gap(unimodal.Dip(), 50, weight=0.01, max_gap=10, n_repeats=30)
    assert (found.value, repr(found)) == (math.inf, "80% power was not reached up to gap = 10.00")
    pool = studies.Subsample(studies.Normal(n=300)(0))
    assert required_n(unimodal.Dip(), pool, n_repeats=10).curve.n.max() == 300


def test_a_test_that_always_rejects_needs_the_least():
    assert smallest_gap(lambda x: 0.0, 10, n_repeats=20).value == 0
    assert required_n(lambda x: 0.0, 3, n_repeats=20).value == 4


def test_hopeless_questions_are_refused():
    with pytest.raises(ValueError, match="single peak"):
        required_n(unimodal.Dip(), 2)
    with pytest.raises(ValueError, match="power"):
        smallest_gap(unimodal.Dip(), 100, power=80)
    with pytest.raises(ValueError, match="one column"), pytest.warns(RuntimeWarning):
        smallest_gap(unimodal.Dip(), 100, d=3, n_repeats=2)
