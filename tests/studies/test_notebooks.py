"""The notebooks as files, and as a user reruns them. nbval checks their outputs."""

import json
import re
import shutil
import subprocess
import sys

import jupytext
import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from ruamel.yaml import YAML

import l1lib
from reference import price_series
from replication import ROOT, literals, parameters, prose
from replication.baseline import load_baseline
from replication.names import READING_ORDER

SOURCES = sorted((ROOT / "notebooks").glob("[0-9]*.py"))
STAGES = YAML(typ="safe").load(ROOT / "dvc.yaml")["stages"]
every_notebook = pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)


def executed(source):
    return nbformat.read(source.with_suffix(".ipynb"), as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def text_of(notebook):
    return "\n".join(o.get("text") or o.data.get("text/markdown", "") for o in outputs(notebook))


def committed():
    folders = [ROOT / "figures", ROOT / "results"]
    return {file: file.stat().st_mtime_ns for folder in folders for file in folder.iterdir()}


def run_papermill(folder, name, *arguments):
    notebook = ROOT / "notebooks" / f"{name}.ipynb"
    command = [sys.executable, "-m", "papermill", notebook, "out.ipynb", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@every_notebook
def test_the_pair_is_in_sync(source):
    assert jupytext.writes(executed(source), "py:percent") == source.read_text("utf-8")


@every_notebook
def test_every_cell_ran_without_a_warning(source):
    notebook = executed(source)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert not [
        o for o in outputs(notebook) if o.output_type == "error" or o.get("name") == "stderr"
    ]


@every_notebook
def test_papermill_sees_every_parameter_and_the_stage_tracks_them(source):
    name = source.stem[3:]
    seen = papermill.inspect_notebook(str(source.with_suffix(".ipynb")))
    assert set(seen) - {"baseline", "results_dir"} >= {*parameters.section(name), "output_dir"}
    assert name in STAGES[name]["params"]
    assert ("backtest" in STAGES[name]["params"]) == ("baseline" in seen or name == "backtest")


@every_notebook
def test_the_parameter_cell_shows_the_values_of_params_yaml(source):
    values = parameters.section(source.stem[3:], find_files=False)
    assert literals.with_values(source.read_text("utf-8"), values)[1] == []


@every_notebook
def test_it_opens_with_a_question_and_its_answer_and_ends_with_a_link_onward(source):
    first, second, *_, last = executed(source).cells
    assert "?" in first.source
    assert second.outputs[0].data["text/markdown"].strip()
    assert "appears here" not in second.outputs[0].data["text/markdown"]
    following = READING_ORDER[(READING_ORDER.index(source.stem) + 1) % len(READING_ORDER)]
    assert f"]({following}.ipynb)" in last.source


@every_notebook
def test_every_passage_is_shown_and_every_figure_has_its_words(source):
    code, shown = source.read_text("utf-8"), outputs(executed(source))
    assert not re.search(r"(?<!notebook\.)\bsay\(", code), "move it to notebooks/prose"
    figures = {o.metadata["figure"]: o for o in shown if "image/png" in o.get("data", {})}
    assert all(figure.metadata["image/png"]["alt"] for figure in figures.values())
    assert sum("caption" in o.get("metadata", {}) for o in shown) == len(figures)
    said = re.findall(r'notebook\.say\("(\w+)"\)', code)
    assert set(prose.passages(source.stem)) == {"answer", *said, *figures}


def test_every_figure_and_result_comes_from_a_stage():
    outs = [out for stage in STAGES.values() for out in stage["outs"] + stage["metrics"]]
    declared = {ROOT / name for out in outs for name in out}
    assert declared == {*committed(), *(source.with_suffix(".ipynb") for source in SOURCES)}
    numbers = sorted(int(figure.name[3:5]) for figure in (ROOT / "figures").iterdir())
    assert numbers == list(range(1, len(numbers) + 1))


def test_a_mistyped_parameter_is_an_error(tmp_path):
    result = run_papermill(tmp_path, "06_spectral_hp", "-p", "frequncies", "500")
    assert result.returncode != 0
    assert "did you mean 'frequencies'?" in result.stderr


def test_a_single_value_for_a_list_is_an_error(tmp_path):
    result = run_papermill(tmp_path, "06_spectral_hp", "-p", "windows", "50")
    assert "windows must be a list" in result.stderr


def test_a_mistyped_nested_parameter_is_an_error():
    with pytest.raises(ValueError, match="'flods' in baseline; did you mean 'folds'"):
        load_baseline({"flods": 4})
    with pytest.raises(ValueError, match="'sgima' in fig01"):
        parameters.merged(
            parameters.section("simulations")["cases"], {"fig01": {"sgima": 1}}, "cases"
        )


def test_own_prices_run_from_another_folder_and_touch_nothing(tmp_path):
    prices = price_series(52 * 8, freq="W-FRI").round(2)
    prices.rename(r"$\bad$ <b>*").rename_axis("Date").to_csv(tmp_path / "my.csv")
    before = committed()
    settings = {"prices": "my.csv", "rate": "3", "rate_unit": "percent", "folds": "5"}
    flags = [word for pair in settings.items() for word in ("-p", *pair)]
    result = run_papermill(tmp_path, "12_your_prices", *flags)
    assert result.returncode == 0, result.stderr
    assert committed() == before
    assert sorted(file.name for file in tmp_path.iterdir()) == ["my.csv", "out.ipynb"]

    notebook = nbformat.read(tmp_path / "out.ipynb", as_version=4)
    text = text_of(notebook)
    assert "Read 416 prices" in text and "Cash earns 3% a year" in text
    assert "A year has 52 prices" in text
    assert re.search(r"folds +\| +5 \| given", text)
    assert f"On {prices.index[-1]:%F} the two-trend model" in text
    assert not any("<b>" in o.get("data", {}).get("text/markdown", "") for o in outputs(notebook))


def test_a_stage_uses_its_own_checkout_and_fails_without_writing(tmp_path):
    shutil.copytree(ROOT / "notebooks/prose", tmp_path / "notebooks/prose")
    for name in ("notebooks/06_spectral_hp.py", "params.yaml", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "notebooks/replication", tmp_path / "notebooks/replication")
    params = tmp_path / "params.yaml"

    def run_with(old, new):
        params.write_text(params.read_text("utf-8").replace(old, new), "utf-8")
        command = [sys.executable, "-m", "replication.run", "06_spectral_hp"]
        return subprocess.run(command, cwd=tmp_path / "notebooks", capture_output=True, text=True)

    # The last figure cannot be drawn for this window, but the first can.
    assert run_with("windows: [20,", "windows: [-20,").returncode != 0
    assert not (tmp_path / "figures").exists()
    assert run_with("windows: [-20,", "windows: [3,").returncode == 0
    assert "windows = [3, " in (tmp_path / "notebooks/06_spectral_hp.py").read_text("utf-8")
    own = json.loads((tmp_path / "results/spectral_hp.json").read_text("utf-8"))
    assert own != json.loads((ROOT / "results/spectral_hp.json").read_text("utf-8"))


def test_own_prices_take_a_basket_and_write_its_history(tmp_path):
    frame = pd.DataFrame({"<b>|*": price_series(500, 1), "7203": price_series(500, 2)}).round(2)
    frame.rename_axis("Date").to_csv(tmp_path / "my.csv")
    settings = "{prices: my.csv, column: [2, 3], rebalance: monthly, keep_history: true}"
    result = run_papermill(tmp_path, "12_your_prices", "-y", settings, "-p", "output_dir", "out")
    assert result.returncode == 0, result.stderr
    windows = {"local_test": 7, "global_test": 31, "folds": 4}
    run = l1lib.trade(frame, l1lib.estimate_drift(frame, **windows), rebalance="monthly")
    for name in "positions", "wealth":
        saved = pd.read_csv(tmp_path / f"out/results/your_{name}.csv", index_col=0)
        np.testing.assert_allclose(saved, getattr(run, name), rtol=1e-5)
    notebook = nbformat.read(tmp_path / "out.ipynb", as_version=4)
    assert not any("<b>" in o.get("data", {}).get("text/markdown", "") for o in outputs(notebook))


def test_other_markets_may_share_a_heading_and_it_stays_text(tmp_path):
    for seed, name in enumerate("ab"):
        prices = price_series(400, seed).round(2).rename("=1+<b>|x").rename_axis("Date")
        prices.to_csv(tmp_path / f"{name}.csv")
    period = "{prices: sp500, start: '2010', end: '2010', folds: 2}"
    settings = f"{{markets: [a.csv, b.csv], periods: [{period}], output_dir: out}}"
    result = run_papermill(tmp_path, "09_out_of_sample", "-y", settings)
    assert result.returncode == 0, result.stderr
    for name in "out_of_sample", "out_of_sample_sharpe_gain":
        samples = pd.read_csv(tmp_path / f"out/results/{name}.csv")["sample"].unique()
        assert [sample[:9] for sample in samples[1:]] == ["'=1+<b>|x"] * 2
    text = text_of(nbformat.read(tmp_path / "out.ipynb", as_version=4))
    assert "=1+&#60;b&#62;&#124;x" in text and "<b>" not in text
