import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unimodal
from unimodal.plots.histogram import _bin_edges
from unimodal.plots.univariate import nearest_unimodal


@given(seed=st.integers(0, 1000), gap=st.floats(0, 8), n=st.integers(20, 300))
def test_the_drawn_fit_is_unimodal_and_exactly_one_dip_away(seed, gap, n):
    rng = np.random.default_rng(seed)
    result = unimodal.dip(rng.normal(size=n) + gap * (rng.random(n) < 0.4))
    x = result.sample
    knots, heights = nearest_unimodal(x, result.statistic)
    midsteps = (np.arange(n) + 0.5) / n
    distance = np.abs(np.interp(x, knots, heights) - midsteps).max() + 0.5 / n
    assert distance == pytest.approx(result.statistic)
    slopes = np.diff(heights) / np.diff(knots)
    peak = slopes.argmax()
    assert (np.diff(slopes[: peak + 1]) > -1e-6).all()
    assert (np.diff(slopes[peak:]) < 1e-6).all()


def test_the_inset_holds_every_views_pvalue():
    X = np.random.default_rng(0).normal(size=(200, 2))
    result = unimodal.mudpod(X, n_views=17, rng=0)
    (inset,) = result.plot().child_axes
    drawn = inset.collections[0].get_offsets()[:, 1]
    np.testing.assert_allclose(10.0**-drawn, np.sort(result.view_pvalues))


def test_the_cut_is_drawn_only_where_the_omnibus_rejects():
    x = np.random.default_rng(0).normal(size=300)
    assert not unimodal.omnibus(x, rng=0).plot().lines
    x[:100] += 8
    result = unimodal.omnibus(x, rng=0)
    assert result.plot().lines[0].get_xdata()[0] == result.cut


def test_bins_of_rounded_data_hold_equal_numbers_of_grid_points():
    values = np.repeat(np.arange(100.0), 10)
    assert len(set(np.histogram(values, _bin_edges(values))[0][:-1])) == 1
