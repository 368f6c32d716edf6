import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import unimodal
from unimodal.cli.main import main
from unimodal.cli.names import METHODS, STUDIES, TESTS
from unimodal.cli.output import write_table

RNG = np.random.default_rng(0)
DATA = pd.DataFrame(
    {"x": RNG.normal(size=200) + np.tile([0, 12], 100), "y": RNG.normal(size=200)}
).round(6)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATA.assign(who="Ann").to_csv("data.csv")


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_json_is_the_omnibus_result_and_nothing_else(run):
    status, out, err = run("test data.csv --json --seed 3 --alpha 0.01")
    assert status == 0
    assert json.loads(out) == unimodal.omnibus(DATA, rng=3, alpha=0.01).to_dict()
    assert "Used 2 columns: x, y." in err


@pytest.mark.parametrize("name", [*TESTS, "dip_dist", "MudPod"])
def test_every_test_runs_and_plots(run, name, tmp_path):
    status, out, _ = run(f"test data.csv --columns x --test {name} --plot p.png")
    assert status == 0
    assert "Null rejected" in out
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_standard_input_in_a_real_process():
    command = [sys.executable, "-m", "unimodal", "test", "-", "--test", "dip"]
    done = subprocess.run(command, input=DATA["y"].to_csv().encode("utf-16"), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Null not rejected" in done.stdout


def test_screen_has_a_row_for_every_column(run):
    status, out, _ = run("screen data.csv --output out.csv")
    table = pd.read_csv("out.csv", index_col="column")
    assert status == 0
    assert "1 of 2 columns reject (x)" in out
    assert table["reject"].to_dict() == {"column 1": False, "x": True, "y": False, "who": False}
    assert table.loc["y", "pvalue_adjusted"] == pytest.approx(unimodal.dip(DATA["y"]).pvalue)
    assert "text" in table.loc["who", "note"]


@pytest.mark.parametrize("name", METHODS)
def test_every_method_finds_the_two_groups(run, name):
    status, out, _ = run(f"cluster data.csv --method {name}")
    assert status == 0
    assert "2 clusters in 200 rows" in out


def test_cluster_output_keeps_every_row_and_column_as_text(run, tmp_path):
    names = ["=1+1", "+cmd", "-x", "@SUM(A1)", 'Zoë; "Z"\nZ'] * 40
    table = DATA.assign(**{"=who": names, "cluster": "a"})
    table.loc[7, "x"] = np.nan
    table.to_csv("in.csv", sep=";", decimal=",", index=False, encoding="cp1252")
    assert run("cluster in.csv --output out.csv --plot p.png")[0] == 0
    with open("in.csv", encoding="cp1252", newline="") as file:
        before = list(csv.reader(file, delimiter=";"))
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        after = list(csv.reader(file, delimiter=";"))
    assert after[0] == ["x", "y", "'=who", "cluster", "cluster (2)"]
    assert [row[:2] for row in after] == [row[:2] for row in before]
    assert [row[2] for row in after[1:6]] == ["'=1+1", "'+cmd", "'-x", "'@SUM(A1)", names[4]]
    assert [row[-1] for row in after[1:11]] == ["0", "1"] * 3 + ["0", "", "0", "1"]
    assert (tmp_path / "p.png").exists()


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    def rows():
        yield [1]
        raise OSError(28, "No space left on device")

    before = (tmp_path / "data.csv").read_bytes()
    with pytest.raises(OSError, match=r"data\.csv"):
        write_table(tmp_path / "data.csv", ["a"], rows())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_study_writes_the_librarys_table(run):
    assert run("study overlap --repeats 5 --seed 1 --output out.csv")[0] == 0
    expected = unimodal.studies.overlap_table(n_repeats=5, rng=1, progress=False)
    np.testing.assert_allclose(pd.read_csv("out.csv")["rate"], expected["rate"])
    assert all(callable(getattr(unimodal.studies, name)) for name in STUDIES.values())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("test absent.csv", "absent.csv: No such file"),
        ("test .", "directory"),
        ("test data.csv --test dip", "--columns"),
        ("test data.csv --test nonsense", "invalid choice"),
        ("test data.csv --columns z", "no column 'z'"),
        ("test data.csv --columns who", "'who' is text"),
        ("test data.csv --alpha 5", "alpha must lie"),
        ("test data.csv --seed -1", "--seed"),
        ("test data.csv --encoding klingon", "--encoding"),
        ("test data.csv --header 900", "--header"),
        ("test data.csv --plot p.nonsense", "not supported"),
        ("cluster data.csv --output absent/out.csv", "no folder"),
        ("cluster data.csv --output data.csv", "it is the input"),
        ("cluster data.csv --output out.xlsx", ".csv or .tsv"),
        ("study nonsense", "invalid choice"),
        ("study overlap --repeats 0", "--repeats"),
        ("study overlap --jobs 0", "n_jobs"),
    ],
)
def test_a_mistake_gets_status_2_and_one_line(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_huge_file_is_refused(run):
    with open("huge.csv", "wb") as file:
        file.truncate(251_000_000)
    status, _, err = run("test huge.csv")
    assert status == 2
    assert "limit of 250 MB" in err


def test_help_and_version(run):
    assert run("--version")[:2] == (0, f"unimodal {unimodal.__version__}\n")
    for command in ("test", "screen", "cluster", "study"):
        status, out, _ = run(f"{command} --help")
        assert status == 0
        assert "--seed" in out
