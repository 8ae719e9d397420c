import ast
import re
import subprocess
import sys
from importlib.util import resolve_name

import pytest
from pages import ROOT, source

import neurolib
import neurolib.notebook

LAYERS = [
    ["_comparable", "_warnings"],
    ["_validation", "_immutable"],
    ["axis"],
    ["_grid"],
    ["tuning", "_grid_doubts", "noise", "estimates", "_batches"],
    ["population", "placement", "_likelihood", "custom"],
    ["decoding", "psychometric"],
    ["theory", "simulation", "identification"],
    ["models", "sensitivity"],
    ["reading", "measurements"],
    ["fitting"],
    ["recordings"],
    ["_released_paths"],
    ["notebook"],
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
MODULES = [p for p in (ROOT / "neurolib").rglob("*.py") if p != ROOT / "neurolib" / "__init__.py"]


@pytest.mark.parametrize("path", MODULES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_point_downwards(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        start = ""
        if isinstance(node, ast.ImportFrom):
            start = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1])) + "."
        for alias in node.names:
            package, layer, *_ = f"{start}{alias.name}.".split(".")
            if package == "neurolib" and layer != parts[1]:
                assert HEIGHT[layer] < HEIGHT[parts[1]], f"{path.name} imports {layer}"


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, neurolib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"sympy", "matplotlib", "pandas", "IPython", "tqdm", "pooch"} & set(loaded)


@pytest.mark.parametrize("module", [neurolib, neurolib.notebook])
def test_every_public_name_is_documented(module):
    pages = (ROOT / "book" / "reference").glob("api*.md")
    text = "".join(source(f"book/reference/{path.stem}") for path in pages)
    words = set(re.findall(r"auto(?:class|function):: (\w+)", text))
    assert {name for name in module.__all__ if not name.isupper()} <= words
