"""The paper's backtest (section 4.2): the two steps, joined."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import Day, span
from l1lib.data.prices import as_prices
from l1lib.data.years import Year
from l1lib.filters.checks import one_series
from l1lib.trading.drift import estimator, first_day
from l1lib.trading.rules import Rules
from l1lib.trading.trades import Backtest, trade


def backtest(
    prices: pd.Series,
    *,
    rate: float | pd.Series = 0.0,
    hold_rate: bool = False,
    start: Day = None,
    end: Day = None,
    local_test: int = 130,
    global_test: int = 520,
    train_ratio: int = 4,
    folds: int = 12,
    grid_size: int = 15,
    grid_floor: float | None = None,
    grid_stretch: float = 1.0,
    variance_window: int = 130,
    risk_aversion: float = 2.0,
    min_position: float = -1.0,
    max_position: float = 1.0,
    cost: float = 0.0,
    lag: int = 0,
    dividend_yield: float = 0.0,
    periods_per_year: Year = None,
    threads: int | None = None,
    progress: bool = True,
    cache: dict[Any, Any] | None = None,
) -> Backtest:
    """Trade the paper's five drifts in one market: `estimate_drift`, then `trade`.

    Each argument is that of one of the two. The defaults are the replication's baseline, so a
    year is the paper's, of 260 closes, unless `periods_per_year` says otherwise. The result also
    has each day's λ. Calls that are given one dict as `cache` share their L1 trends.
    """
    prices = one_series(prices)
    values, dates = as_prices(prices)
    grid = folds, grid_size, grid_floor, grid_stretch
    plan = estimator(None, None, local_test, global_test, train_ratio, *grid)
    rules = Rules(variance_window, risk_aversion, min_position, max_position, lag)
    asked, stop = span(prices.index, start, end)
    history = max(plan.history, rules.variance_window + 1) + rules.lag
    first = first_day(dates[:stop], asked, history, after=2) - rules.lag

    y = np.log(values[:stop])
    cache, key = {} if cache is None else cache, (hashlib.sha256(y.tobytes()).digest(), plan)
    if key not in cache or cache[key][0] > first:
        cache[key] = first, plan.fit(y, first, threads, progress)
    fits = {name: fit.loc[first:] for name, fit in cache[key][1].items()}
    run = trade(
        prices,
        plan.drifts(y, first, fits).set_axis(prices.index[first:stop]),
        rate=rate,
        hold_rate=hold_rate,
        cost=cost,
        dividend_yield=dividend_yield,
        periods_per_year=periods_per_year,
        **vars(rules),
    )

    def chosen(column: str) -> pd.DataFrame:
        by_trend = {name: fit[column].to_numpy()[rules.lag :] for name, fit in fits.items()}
        return pd.DataFrame(by_trend, run.wealth.index)

    return replace(run, lam=chosen("lam"), grid_position=chosen("grid_position"))
