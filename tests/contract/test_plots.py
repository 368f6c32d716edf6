import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import unimodal


@pytest.mark.parametrize("form", ["two groups", "rounded, with an outlier"])
def test_every_result_plots_on_labelled_axes_and_changes_no_style(case, form):
    X = case.two_groups(120)
    if form != "two groups":
        X = case.two_groups(120, gap=0).round()
        X[0] = 1e6
    result = case.test(pd.DataFrame(X).add_prefix(r"$\nonsense$ "), rng=0)
    _, ax = plt.subplots()
    style = dict(plt.rcParams)
    assert result.plot(ax) is ax
    ax.figure.canvas.draw()
    assert ax.has_data()
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert result.pvalue_text in " ".join(ax.get_title().split())
    assert dict(plt.rcParams) == style
    assert len(plt.get_fignums()) == 1


def test_a_result_without_data_still_plots(case):
    assert case.test(case.two_groups(60), rng=0).without_data().plot().texts
    if case.test.null is not unimodal.NORMAL:
        assert "not rejected" in case.test(np.ones((30, case.d))).plot().get_title().replace(
            "\n", " "
        )
