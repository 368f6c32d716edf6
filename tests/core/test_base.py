import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import unimodal


@dataclass(frozen=True, kw_only=True)
class Shapiro(unimodal.HypothesisTest):
    distortion: float = 1.0
    univariate = True
    null = unimodal.NORMAL

    def evaluate(self, X, rng):
        statistic, pvalue = stats.shapiro(X)
        return self.conclude(X, statistic=statistic, pvalue=pvalue * self.distortion)


def test_a_users_test_gets_the_checks_and_the_wrappers():
    X = np.random.default_rng(0).normal(size=(60, 2))
    assert Shapiro()(X[:, 0]).pvalue == stats.shapiro(X[:, 0]).pvalue
    with pytest.raises(ValueError, match="missing"):
        Shapiro()([np.nan, *X[:, 0]])
    X[:30] += 10
    assert unimodal.Projected(Shapiro())(X).reject
    assert unimodal.Viewers(Shapiro())(X).rejection_rate == 1


def test_a_users_impossible_pvalue_is_an_error_and_zero_is_a_bound():
    x = np.arange(20.0)
    with pytest.raises(ValueError, match="Shapiro computed a p-value"):
        Shapiro(distortion=np.nan)(x)
    result = Shapiro(distortion=0)(x)
    assert result.pvalue > 0
    assert "p < " in str(result)


def test_a_disagreement_between_rule_and_pvalue_is_printed():
    x = np.random.default_rng(0).uniform(size=500)
    assert "disagree" not in str(unimodal.sigtest(x))
    assert "p-value would reject" in str(unimodal.sigtest(x, threshold=0.999))


def test_an_alpha_below_the_table_is_noted():
    x = np.repeat([0.0, 1.0], 100)
    result = unimodal.sigtest(x, alpha=1e-9, rule="pvalue")
    assert not result.reject
    assert "cannot resolve" in result.notes[0]


def test_import_and_testing_load_no_heavy_library():
    program = (
        "import sys, unimodal; unimodal.mudpod([1, 2, 4, 8, 16, 32]); print(*sorted(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    heavy = {"matplotlib", "seaborn", "pandas", "statsmodels", "sklearn"}
    assert not heavy & set(output.stdout.decode().split())
