import ast
import re
from pathlib import Path

import pytest

import unimodal

ROOT = Path(__file__).parents[1]
LAYERS = {
    "core": 0,
    "univariate": 1,
    "multivariate": 2,
    "cluster": 3,
    "studies": 3,
    "plots": 4,
    "cli": 5,
}


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    allowed = {package} | {name for name in LAYERS if LAYERS[name] < LAYERS[package]}
    for path in (ROOT / "unimodal" / package).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        modules = " ".join(node.module or "" for node in nodes if isinstance(node, ast.ImportFrom))
        assert set(re.findall(r"\bunimodal\.(\w+)", modules)) <= allowed, path


def test_every_public_name_resolves_and_is_in_the_manual():
    manual = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text("utf-8")))
    for module in (unimodal, unimodal.studies, unimodal.plots):
        assert set(module.__all__) <= set(dir(module))
        for name in module.__all__:
            assert getattr(module, name) is not None
            assert name in manual


def test_the_readme_example_does_what_it_says(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    names = {}
    exec(code, names)
    assert len([line for line in code.splitlines() if line]) <= 10
    assert names["result"].reject
    assert names["model"].n_clusters_ == 2
    assert "Evidence of more than one group" in capsys.readouterr().out


def test_the_demo_tells_one_digit_from_several(capsys):
    from examples import digits

    digits.main()
    one, two, ten = capsys.readouterr().out.split("\n\n")[1:4]
    assert [part.count("SEVERAL") for part in (one, two)] == [0, 2]
    assert "omnibus  SEVERAL" in ten
