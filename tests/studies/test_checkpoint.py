import json
import os
import subprocess
import sys
import time
import types
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import unimodal
from unimodal import Dip, MudPod
from unimodal.studies import NormalMixture, Subsample


def mixture(gap, size=100):
    return lambda rng: rng.normal(size=size) + gap * (rng.random(size) < 0.5)


def study(checkpoint, run=unimodal.power_study, **changes):
    settings = {"tests": {"dip": Dip()}, "scenarios": {"mine": mixture(3.5)}, "n_repeats": 60}
    return run(**settings | {"rng": 1} | changes, checkpoint=checkpoint, progress=False)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.json"


@pytest.mark.parametrize("rng", [1, None])
def test_an_interrupted_study_resumes_where_it_stopped(path, rng):
    draws = []

    def scenario(rng):
        draws.append(mixture(3.5)(rng))
        if len(draws) == 40:
            raise KeyboardInterrupt
        return draws[-1]

    with pytest.raises(KeyboardInterrupt):
        study(path, scenarios=[scenario], rng=rng)
    done = json.loads(path.read_text())["counts"][0]["n_done"]
    resumed = study(path, scenarios=[scenario], rng=rng)
    assert 0 < done < 40
    assert len(draws) == 40 + 60 - done
    np.testing.assert_array_equal(draws[done], draws[40])
    assert resumed.rate[0] == np.mean([unimodal.dip(x).reject for x in draws[:done] + draws[40:]])
    if rng:
        assert_frame_equal(resumed, study(None, scenarios=[scenario]))


NOTEBOOK = """
import os, sys, time
from dataclasses import dataclass
import scipy.stats, unimodal

SHAPE = scipy.stats.beta(0.6, 0.6)
ALLOWED = {"a", "b", "c"}

@dataclass(frozen=True, kw_only=True)
class Mine(unimodal.HypothesisTest):
    power: int = 3
    def evaluate(self, X, rng):
        if os.environ.get("STALL") and os.path.exists(sys.argv[1]):
            time.sleep(0.2)
        assert "a" in {"a", "b", "c"} & ALLOWED
        return self.conclude(X, statistic=0, pvalue=rng.random() ** self.power)

def run(checkpoint):
    scenarios = {"beta": lambda rng: SHAPE.rvs(80, random_state=rng)}
    tests = [Mine(), unimodal.Dip()]
    return unimodal.power_study(tests, scenarios, n_repeats=300, rng=3, checkpoint=checkpoint)

resumed = run(sys.argv[1])
assert resumed.equals(run(None)) and 0 < resumed.rate[0] < 1
"""


def test_a_killed_script_resumes_in_a_fresh_process(path):
    root = str(Path(unimodal.__file__).parent.parent)
    environment = os.environ | {"PYTHONPATH": root, "PYTHONHASHSEED": "1", "STALL": "yes"}
    command = [sys.executable, "-c", NOTEBOOK, str(path)]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as first:
        try:
            while not (path.exists() and json.loads(path.read_text())["counts"][0]["n_done"]):
                assert first.poll() is None
                time.sleep(0.02)
        finally:
            first.kill()
    done = json.loads(path.read_text())["counts"][0]["n_done"]
    assert done < 300
    # Other line numbers, another order of sets and other addresses make no other study.
    command[2] = "\n\n# A comment.\n" + NOTEBOOK
    environment |= {"PYTHONHASHSEED": "2", "STALL": ""}
    second = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert second.returncode == 0, second.stderr
    assert second.stderr.partition("/300")[0].endswith(f" {done}")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"rng": 2}, "another rng"),
        ({"rng": None}, "another rng"),
        ({"n_repeats": 61}, "n_repeats 60"),
        ({"tests": {"dip": Dip(alpha=0.01)}}, "test 'dip' > alpha"),
        ({"tests": {"dip": unimodal.AndersonDarling()}}, "test 'dip'"),
        ({"tests": {"renamed": Dip()}}, "renamed"),
        ({"scenarios": {"mine": mixture(3.6)}}, "scenario 'mine' > gap"),
        ({"scenarios": {"mine": lambda rng: rng.random(100)}}, "scenario 'mine'"),
        ({"run": unimodal.calibration_study}, "levels"),
    ],
)
def test_another_study_is_refused_and_the_file_kept(path, changes, reason):
    study(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"another study.*{reason}"):
        study(path, **changes)
    assert path.read_bytes() == before


def reading_global(value):
    namespace = {"SIZE": value}
    exec("def draw(rng): return helper(rng)\ndef helper(rng): return rng.random(SIZE)", namespace)
    return namespace["draw"]


def reading_module(value):
    settings = types.ModuleType("settings")
    settings.SIZE = value
    return lambda rng: rng.random(settings.SIZE)


def of_class(value):
    class Draw:
        size = value

        def __call__(self, rng):
            return rng.random(self.size)

    return Draw()


def closing_over(source):
    return lambda rng: rng.random(20) if source is not None else None


@pytest.mark.parametrize(
    "make",
    [
        reading_global,
        reading_module,
        of_class,
        lambda k: eval(f"lambda rng: rng.random({k})"),
        lambda k: lambda rng, size=k: rng.random(size),
        lambda k: partial(np.random.Generator.random, size=k),
        lambda k: NormalMixture(n=k),
        lambda k: Subsample(np.r_[np.arange(2000), k, np.arange(2000)]),
        lambda k: closing_over(stats.t(k)),
        lambda k: closing_over({"sizes": [k]}),
        lambda k: closing_over(pd.DataFrame({"x": [1, k], "y": ["a", "b"]})),
    ],
)
def test_scenarios_are_told_apart_by_content(path, make):
    first = study(path, scenarios={"mine": make(20)}, n_repeats=3)
    assert_frame_equal(study(path, scenarios={"mine": make(20)}, n_repeats=3), first)
    with pytest.raises(ValueError, match="another study"):
        study(path, scenarios={"mine": make(21)}, n_repeats=3)


def test_a_generator_must_be_in_the_same_state(path):
    rng = np.random.default_rng(5)
    first = study(path, rng=rng)
    assert_frame_equal(study(path, rng=np.random.default_rng(5)), first)
    with pytest.raises(ValueError, match="same state"):
        study(path, rng=rng)


def test_workers_are_no_part_of_a_study(path):
    first = study(path, tests=MudPod(n_views=2), n_repeats=2)
    assert_frame_equal(study(path, tests=MudPod(n_views=2, n_jobs=2), n_repeats=2, n_jobs=2), first)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-40], "damaged"),
        (lambda text: text.replace('"n_done": 60', '"n_done": 50'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "format version 2"),
        (lambda text: "height,weight\n170,60\n", "not a study's checkpoint"),
    ],
)
def test_other_files_are_refused_and_kept(path, spoil, message):
    study(path)
    path.write_text(spoiled := spoil(path.read_text()))
    with pytest.raises(ValueError, match=message):
        study(path)
    assert path.read_text() == spoiled


def test_a_failed_write_leaves_the_last_file_whole(path, monkeypatch):
    first = study(path)

    def full_disk(descriptor):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        with pytest.raises(OSError, match="No space"):
            study(path)
    assert list(path.parent.iterdir()) == [path]
    assert_frame_equal(study(path), first)


def test_paths_are_checked(tmp_path):
    with pytest.raises(ValueError, match="not a file"):
        study(tmp_path)
    with pytest.raises(TypeError, match="path of a file"):
        study(True)
    study(tmp_path / "new" / "study.json")
    assert (tmp_path / "new" / "study.json").exists()


def stored_study(checkpoint):
    tests = {"dip": Dip(alpha=0.1), "mud-pod": MudPod(n_views=5)}
    return study(checkpoint, tests=tests, scenarios={"two": NormalMixture(gap=3.5, n=100)})


def test_a_stored_version_1_checkpoint_opens_in_a_later_release(path, monkeypatch):
    # The file was written by release 0.1.0. Never regenerate it.
    stored = (Path(__file__).parent / "checkpoint-v1.json").read_text()
    path.write_text(stored)
    monkeypatch.setattr("unimodal.studies.checkpoint.__version__", "9.0.0")
    monkeypatch.setattr(NormalMixture, "__call__", lambda *_: pytest.fail("Nothing is left to do."))
    frame = stored_study(path)
    rejections = np.array(json.loads(stored)["counts"][0]["rejections"])[:, 0]
    assert rejections.all()
    np.testing.assert_allclose(frame["rate"], rejections / 60)
