import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import unimodal
from validation import plain


@given(
    seed=st.integers(0, 1000),
    n=st.integers(8, 120),
    signature=st.sampled_from([1, 2]),
    freedom=st.sampled_from([1, 3, 100]),
)
def test_sigtest_equals_its_transcription(seed, n, signature, freedom):
    x = np.random.default_rng(seed).standard_t(freedom, n)
    result = unimodal.sigtest(x, signature=signature)
    assert result.statistic == plain.sigtest_share(x, signature)
    assert result.reject == (result.statistic > 0.4)


def test_sigtest_simulates_the_null_for_another_gamma():
    samples = np.random.default_rng(1).normal(size=(2000, 60))
    scores = unimodal.Sigtest(gamma=1).batch(samples)
    assert scores.statistic[0] == plain.sigtest_share(samples[0], 1, gamma=1)
    assert 0.03 < np.mean(scores.pvalue <= 0.05) < 0.07


@pytest.mark.parametrize("settings", [{"signature": 3}, {"gamma": 0}, {"threshold": 40}])
def test_sigtest_refuses_bad_settings(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        unimodal.Sigtest(**settings)


def test_anderson_darling_is_finite_far_into_the_tail():
    x = np.r_[np.random.default_rng(0).normal(size=5000), 1e9]
    z = np.sort(stats.zscore(x, ddof=1))
    weights = 2 * np.arange(1, len(z) + 1) - 1
    expected = -len(z) - np.mean(weights * (stats.norm.logcdf(z) + stats.norm.logsf(z[::-1])))
    result = unimodal.anderson_darling(x)
    assert result.statistic == pytest.approx(expected)
    assert result.pvalue_is_bound


@pytest.mark.parametrize("n", [50, 200, 20_000])
def test_plain_kolmogorov_smirnov_is_scipys(n):
    x = np.random.default_rng(0).standard_t(30, n)
    expected = stats.kstest(stats.zscore(x, ddof=1), "norm")
    result = unimodal.kolmogorov_smirnov(x, lilliefors=False)
    assert (result.statistic, result.pvalue) == pytest.approx(tuple(expected), rel=1e-3)
