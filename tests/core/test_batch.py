import numpy as np
import pytest

import unimodal

TESTS = [
    unimodal.Dip(),
    unimodal.Sigtest(),
    unimodal.Sigtest(signature=2, rule="pvalue"),
    unimodal.AndersonDarling(),
    unimodal.KolmogorovSmirnov(),
    unimodal.KolmogorovSmirnov(lilliefors=False),
]


@pytest.mark.parametrize("test", TESTS, ids=repr)
def test_a_batch_equals_single_calls(test):
    rng = np.random.default_rng(0)
    samples = rng.normal(size=(90, 800))
    samples[:, :400] += np.linspace(0, 4, 90)[:, None]
    samples[::3] = samples[::3].round(1)
    samples[1, :400] = samples[1, 400:]
    scores = test.batch(samples)
    results = [test(sample) for sample in samples]
    assert 0 < scores.reject.mean() < 1
    for name, values in scores._asdict().items():
        np.testing.assert_allclose(values, [getattr(r, name) for r in results], rtol=1e-9)


def test_a_batch_follows_the_input_rules():
    samples = np.random.default_rng(0).normal(size=(3, 50))
    samples[1] = 2.0
    assert unimodal.Dip().batch(samples).pvalue[1] == 1
    with pytest.raises(ValueError, match="constant"):
        unimodal.AndersonDarling().batch(samples)
    with pytest.raises(ValueError, match="one sample in each row"):
        unimodal.Dip().batch(samples[0])
    samples[0, 0] = np.nan
    with pytest.raises(ValueError, match="1 missing value"):
        unimodal.Dip().batch(samples)
    omitted = unimodal.Dip(nan_policy="omit").batch(samples)
    assert omitted.pvalue[0] == unimodal.dip(samples[0, 1:]).pvalue
