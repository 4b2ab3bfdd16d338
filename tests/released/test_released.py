"""What was written or stored against a release still works.

`version_1` holds copies from the first release, so that no git history is needed. Never edit them.
Its two longest result files keep only their first rows.
"""

import doctest
import inspect
import io
import json
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import jupytext
import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
import papermill
import pytest
from ruamel.yaml import YAML

from l1lib.cli import main
from reference import price_series
from replication import ROOT

RELEASE = Path(__file__).parent / "version_1"
SURFACE = json.loads((RELEASE / "surface.json").read_text("utf-8"))


@pytest.mark.parametrize(("name", "signature"), SURFACE["calls"].items())
def test_a_name_keeps_its_arguments_their_order_and_their_defaults(name, signature):
    module, _, attribute = name.rpartition(".")
    found = getattr(import_module(module), attribute)
    if not signature:
        return
    now, released = dict(inspect.signature(found).parameters), signature.split(", ")
    for place, word in enumerate(released):
        argument, _, default = word.removeprefix("*").partition("=")
        assert default in ("", repr(now[argument].default))
        if not word.startswith("*"):
            assert list(now)[place] == argument
            assert now[argument].kind == inspect.Parameter.POSITIONAL_OR_KEYWORD
    added = list(now.values())[len(released) :]
    assert all(p.default is not p.empty or p.kind == p.VAR_KEYWORD for p in added)


@pytest.mark.parametrize("module", ["sources", "signals", "metrics", "market", "datasets"])
def test_a_module_can_be_the_first_import(module):
    code = f"import l1lib.{module} as a; from l1lib import {module} as b; assert a is b"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_documented_examples_give_the_same_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mpl.use("agg")
    page = (RELEASE / "api.txt").read_text("utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "api", None, 0)
    with pd.option_context("display.width", 100, "display.max_columns", 10):
        result = doctest.DocTestRunner(verbose=False).run(examples)
    plt.close("all")
    assert (result.failed, result.attempted) == (0, page.count(">>> "))


@pytest.mark.parametrize(("command", "flags"), SURFACE["flags"].items())
def test_a_command_keeps_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"-[a-z-]+", capsys.readouterr().out))


@pytest.mark.parametrize(("market", "stored"), [([], "table1"), (["nasdaq"], "your_prices")])
def test_the_command_gives_the_same_table(market, stored, capsys):
    assert main(["backtest", *market, "--format", "csv"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    expected = pd.read_csv(RELEASE / f"results/{stored}.csv")
    pd.testing.assert_frame_equal(table.iloc[:, : expected.shape[1]], expected, rtol=1e-5)


@pytest.mark.parametrize(("name", "parameters"), SURFACE["notebooks"].items())
def test_a_notebook_keeps_its_name_and_parameters(name, parameters):
    seen = papermill.inspect_notebook(str(ROOT / "notebooks" / f"{name}.ipynb"))
    assert set(parameters.split()) <= set(seen)


@pytest.mark.parametrize("name", ["table1", "scorecard", "specifications", "your_prices"])
def test_a_result_file_keeps_its_columns(name):
    stored, now = (pd.read_csv(folder / f"results/{name}.csv") for folder in (RELEASE, ROOT))
    assert set(stored.columns) <= set(now.columns)


def execute(source, folder, **parameters):
    jupytext.write(jupytext.read(source), folder / "copy.ipynb", fmt="ipynb")
    parameters["output_dir"] = str(folder)
    papermill.execute_notebook(folder / "copy.ipynb", None, parameters, cwd=folder)


def assert_as_stored(folder, name):
    tables = (pd.read_csv(place / f"results/{name}.csv") for place in (folder, RELEASE))
    pd.testing.assert_frame_equal(*tables, rtol=1e-5)


def test_a_copy_of_notebook_04_runs(tmp_path):
    execute(RELEASE / "04_backtest.py", tmp_path)
    assert_as_stored(tmp_path, "table1")


def test_a_copy_of_notebook_12_runs_on_a_file(tmp_path):
    price_series(600).rename("Close").to_csv(tmp_path / "my.csv")
    execute(RELEASE / "12_your_prices.py", tmp_path, prices="my.csv", cost=0.001)
    assert pd.read_csv(tmp_path / "results/your_prices.csv")["performance"].count() == 6


def test_the_overview_opens_stored_results(tmp_path):
    execute(ROOT / "notebooks/00_overview.py", tmp_path, results_dir=str(RELEASE / "results"))
    scores = pd.read_csv(tmp_path / "results/scorecard.csv", index_col=0)
    assert scores.loc["buy_and_hold_performance", "verdict"] == "reproduced"


@pytest.fixture
def checkout(tmp_path):
    """Today's notebooks with the released params.yaml."""
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    shutil.copy(RELEASE / "params.yaml", tmp_path)
    return tmp_path


def run_module(checkout, *arguments):
    environment = os.environ | {"PYTHONPATH": str(checkout / "notebooks")}
    subprocess.run([sys.executable, "-m", *arguments], cwd=checkout, env=environment, check=True)


def test_a_stage_runs_on_the_stored_parameters(checkout):
    run_module(checkout, "replication.run", "12_your_prices")
    assert_as_stored(checkout, "your_prices")


def test_migration_adds_what_dvc_needs_and_keeps_the_users_values(checkout):
    path = checkout / "params.yaml"
    path.write_text(path.read_text("utf-8").replace("folds: 12", "folds: 7  # mine"), "utf-8")
    stored = YAML(typ="safe").load(path)
    run_module(checkout, "replication.migrate")
    migrated, text = YAML(typ="safe").load(path), path.read_text("utf-8")
    assert "folds: 7  # mine" in text
    assert names_and_values(stored).items() <= names_and_values(migrated).items()
    today = YAML(typ="safe").load(ROOT / "params.yaml")
    assert names_and_values(migrated).keys() == names_and_values(today).keys()
    run_module(checkout, "replication.migrate")
    assert path.read_text("utf-8") == text


def names_and_values(parameters):
    return pd.json_normalize(parameters).iloc[0].map(repr).to_dict()
