import os
from functools import partial

import joblib
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import unimodal
from unimodal.studies import NormalMixture, Subsample

distributed = pytest.importorskip("distributed")


def test_a_cluster_that_loses_a_worker_gives_the_same_frame(tmp_path):
    parent, grave = os.getpid(), tmp_path / "killed"

    def deadly(rng):
        if os.getpid() != parent:
            try:
                grave.touch(exist_ok=False)
            except FileExistsError:
                pass
            else:
                os._exit(1)
        return rng.beta(0.6, 0.6, 100)

    # Large enough that Dask would keep it on one worker, if it were sent as an argument.
    pool = NormalMixture(n=5000, gap=3.5)(np.random.default_rng(0))
    scenarios = {"before": Subsample(pool), "deadly": deadly, "after": Subsample(pool, n=100)}
    tests = {"dip": unimodal.Dip(), "coin": lambda x, rng: rng.random() / 10}
    study = partial(unimodal.power_study, tests, scenarios, n_repeats=200, rng=0, progress=False)
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler serves its health checks even without a dashboard.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        on_cluster = study(checkpoint=tmp_path / "study.json")
    assert grave.exists()
    assert_frame_equal(on_cluster, study())
