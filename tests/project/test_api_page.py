"""The reference pages are complete, and their examples and figures are true."""

import doctest
import inspect
import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
import pytest

import l1lib
from l1lib import datasets, plots
from reference import price_series

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "api.md").read_text(encoding="utf-8")
PUBLIC = {name: getattr(l1lib, name) for name in l1lib.__all__ if name != "datasets"} | {
    f"{module.__name__.rpartition('.')[2]}.{name}": getattr(module, name)
    for module in (datasets, plots)
    for name in module.__all__
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", ["api.md", "real-series.md", "trading.md"])
def test_the_examples_run(name, tmp_path, monkeypatch):
    page = (DOCS / name).read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    mpl.use("agg")
    # A blank line, not the closing fence, ends an example's output.
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, name, None, 0)
    with pd.option_context("display.width", 100, "display.max_columns", 10):
        result = doctest.DocTestRunner(verbose=False).run(examples)
    plt.close("all")
    assert (result.failed, result.attempted) == (0, page.count(">>> "))


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_is_on_the_page_as_it_is_in_the_code(name):
    assert re.search(rf"`{name}[`(]", PAGE)
    if is_dataclass(PUBLIC[name]):
        public = [f.name for f in fields(PUBLIC[name]) if not f.name.startswith("_")]
        assert [field for field in public if f"`.{field}`" not in PAGE] == []
    for call in re.findall(rf"`{name}\(([^`]+)\)`", PAGE):
        parameters = inspect.signature(PUBLIC[name]).parameters
        for argument, _, default in (text.partition("=") for text in call.split(", ")):
            if not argument.startswith('"'):
                assert default.replace('"', "'") in ("", "...", repr(parameters[argument].default))


def test_the_table_of_short_histories_is_what_the_rule_gives():
    text = (DOCS / "command.md").read_text(encoding="utf-8").replace(",", "")
    rows = re.findall(r"^\| (\d+) (\w+) .*?\) \| (.+) \|$", text, re.MULTILINE)
    assert len(rows) == 6
    for n, kind, cells in rows:
        prices = price_series(int(n), freq={"daily": "B", "weekly": "W", "monthly": "MS"}[kind])
        local, global_, folds, _ = l1lib.choose_horizons(prices).values()
        assert cells == f"{local} | {global_} | {folds} | {int(n) - (4 + folds) * global_}"
