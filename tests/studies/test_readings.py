"""The readings of the paper: their definitions, their counts, and what Table 1 implies."""

from itertools import starmap

import numpy as np
import pandas as pd
import pytest

import l1lib
from reference import price_series
from replication import ROOT, definitions, nearest, scorecard, specifications
from replication.baseline import load_baseline
from replication.names import MODELS, RIVALS

SMALL = {"local_test": 10, "global_test": 40, "folds": 3, "grid_size": 4, "variance_window": 20}
SETTINGS = load_baseline(SMALL | {"start": "2001-04", "rate": 0})[1]
RECIPES = [
    *((name, 40) for name in definitions.OPTIONS["ma_drift"]),
    *((name, 40, 4) for name in definitions.OPTIONS["hp_drift"]),
]


@pytest.mark.parametrize("recipe", RECIPES, ids=str)
def test_each_definition_finds_a_steady_drift_and_never_looks_ahead(recipe):
    prices = price_series(400)
    line = pd.Series(np.exp(1e-4 * np.arange(400)), prices.index)
    start = prices.index[300]
    np.testing.assert_allclose(definitions.drift(line, start, {}, *recipe), 1e-4, rtol=1e-4)
    whole, cut = (definitions.drift(p, start, {}, *recipe) for p in (prices, prices.iloc[:350]))
    np.testing.assert_allclose(whole.iloc[:50], cut, rtol=1e-9)


def test_a_shared_training_window_is_the_local_trends():
    *_, (_, local, global_) = definitions.recipes(SETTINGS | {"training": "shared"})
    assert local.train == global_.train == 40 and global_.test == 40


def test_a_choice_that_does_not_touch_a_model_adds_no_reading_of_it():
    choices = {"folds": [2, 3], "ma_drift": ["log_returns", "crossover"], "lag": [0, 1]}
    readings = specifications.readings(choices)
    study = specifications.study(price_series(500), SETTINGS, readings, starmap)
    counts = [len(study.distinct(model)) for model in ("Buy and hold", *MODELS)]
    assert counts == [1, 4, 2, 4, 4, 4]


def test_an_unknown_definition_is_an_error():
    with pytest.raises(ValueError, match="'crosover' for ma_drift; did you mean 'crossover'"):
        specifications.readings({"ma_drift": ["crosover"]})


def test_a_printed_table_gives_back_its_rate_on_cash():
    run = l1lib.backtest(price_series(900), rate=0.04, **SMALL)
    low, high = nearest.implied_cash(run.table.round({"sharpe": 2}))
    earned = (1 + 0.04 / 260) ** 260 - 1
    assert low <= earned <= high < low + 0.003
    assert nearest.rate_that_earns(earned, 260) == pytest.approx(0.04)
    assert nearest.spread_that_earns((1 + 0.05 / 260) ** 260 - 1, run) == pytest.approx(0.01)


def test_the_nearest_readings_rule_sees_no_l1_row():
    paper = scorecard.papers_table()
    other = paper.copy()
    other.iloc[3:] += 1
    other.loc["MA", "drawdown"] += 0.06
    assert nearest.miss(other, paper, RIVALS) == pytest.approx(0.06 / np.sqrt(6))


def test_the_nearest_table_is_laid_out_as_table_1():
    first, second = (
        pd.read_csv(ROOT / f"results/{name}.csv", index_col="model")
        for name in ("table1", "table1_nearest")
    )
    assert first.index.equals(second.index) and first.columns.equals(second.columns)
