"""Data moves one way through the library: a room imports only from those before it."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

import l1lib

ROOT = Path(__file__).parents[2]
ROOMS = [
    *("solvers", "filters", "data", "trading"),
    *("_released", "__init__", "plots", "cli", "__main__"),
]
FILES = [path.relative_to(ROOT) for path in sorted((ROOT / "l1lib").rglob("*.py"))]


def imports(path):
    """Yield each import as the parts of its full name, wherever in the file it is."""
    for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(path.parts[:-1]))
            yield from ([*module.split("."), alias.name] for alias in node.names)


def rooms_used(path):
    names = [parts[1:2] for parts in imports(path) if parts[0] == "l1lib"]
    return {name[0] if name and name[0] in ROOMS else "__init__" for name in names}


def packages_used(path):
    return {parts[0] for parts in imports(path)} - sys.stdlib_module_names - {"l1lib"}


@pytest.mark.parametrize("path", FILES, ids=str)
def test_a_module_imports_only_from_earlier_rooms(path):
    own = path.parts[1].removesuffix(".py")
    assert rooms_used(path) <= set(ROOMS[: ROOMS.index(own) + 1])


@pytest.mark.parametrize("path", [path for path in FILES if "solvers" in path.parts], ids=str)
def test_solvers_know_only_arrays(path):
    assert packages_used(path) <= {"numpy", "numba", "llvmlite"}


def test_the_library_imports_only_its_core_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    sources = packages_distributions()
    used = {canonicalize_name(sources[name][0]) for path in FILES for name in packages_used(path)}
    assert used <= declared | {"llvmlite"}


def test_filtering_an_array_imports_neither_pandas_nor_matplotlib():
    fit = "import sys, l1lib; l1lib.trend_filter([1, 3, 2], 0.1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", fit], cwd=ROOT, text=True).split()
    assert "numba" in loaded and not {"pandas", "matplotlib"} & set(loaded)


PUBLIC_MODULES = {"datasets", "market", "metrics", "plots", "signals", "sources"}
NOTEBOOK_CODE = [path.relative_to(ROOT) for path in sorted((ROOT / "notebooks").rglob("*.py"))]


@pytest.mark.parametrize("path", NOTEBOOK_CODE, ids=str)
def test_notebooks_import_only_public_names(path):
    for _, *names in (parts for parts in imports(path) if parts[0] == "l1lib"):
        assert not names or names[0] in {*PUBLIC_MODULES, *l1lib.__all__}
        assert not [name for name in names if name.startswith("_")]


def test_no_stage_depends_on_the_command_and_each_on_the_rooms_that_it_uses():
    library = {f"l1lib/{path.name}" for path in (ROOT / "l1lib").glob("[!.]*")}
    unused = {f"l1lib/{name}" for name in ("cli", "__main__.py", "__pycache__", "py.typed")}
    for stage in YAML(typ="safe").load(ROOT / "dvc.yaml")["stages"].values():
        source = (ROOT / stage["deps"][0]).read_text("utf-8")
        reads_data = re.search(
            r"load_prices|load_baseline|\b(datasets|samples|long_short)\.", source
        )
        expected = library - unused - (set() if reads_data else {"l1lib/data"})
        assert {name for name in stage["deps"] if name.startswith("l1lib")} == expected
