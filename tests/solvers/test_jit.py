"""The disk cache serves a kernel only while all the code in it is unchanged."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import l1lib

PACKAGE = Path(l1lib.__file__).parent
PART = """
from solvers.jit import helper

@helper
def part():
    return 1
"""
WHOLE = """
from solvers.jit import EPSILON, kernel
from solvers.part import part

@kernel
def whole():
    return part() + (EPSILON > 1e-3) * 10

print(whole(), "loaded" if whole.stats.cache_hits else "compiled")
"""


def test_an_edit_to_another_file_recompiles(tmp_path):
    solvers = tmp_path / "solvers"
    solvers.mkdir()
    shutil.copy(PACKAGE / "solvers/jit.py", solvers)
    (solvers / "part.py").write_text(PART)
    (tmp_path / "whole.py").write_text(WHOLE)

    def run():
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", tmp_path / "whole.py"]
        return subprocess.check_output(command, env=env, text=True).strip()

    assert [run(), run()] == ["1 compiled", "1 loaded"]
    (solvers / "part.py").write_text(PART.replace("1", "2"))
    assert run() == "2 compiled"
    with (solvers / "jit.py").open("a") as file:
        file.write("EPSILON = 1.0\n")
    assert run() == "12 compiled"


def test_kernels_take_code_only_from_the_files_that_the_cache_watches():
    decorators, compiled_files = {"kernel", "summing_kernel", "helper", "summing_helper"}, 0
    for path in PACKAGE.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        unwatched = {
            alias.asname or alias.name
            for node in nodes
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("l1lib")
            if not node.module.startswith("l1lib.solvers")
            for alias in node.names
        }
        compiled = [
            node
            for node in nodes
            if decorators & {ast.unparse(d) for d in getattr(node, "decorator_list", [])}
        ]
        used = {n.id for node in compiled for n in ast.walk(node) if isinstance(n, ast.Name)}
        assert not used & unwatched, path
        compiled_files += bool(compiled)
    assert compiled_files > 1
