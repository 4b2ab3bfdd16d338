"""The paper's backtest (section 4.2): signals, strategy and metrics put together."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import Day, span
from l1lib.data.prices import as_prices
from l1lib.data.rates import rates_on
from l1lib.data.years import infer_periods_per_year
from l1lib.filters.calibration import Scheme
from l1lib.filters.checks import as_count, as_number, as_positive, label
from l1lib.trading import drift as signals
from l1lib.trading import metrics, strategy

BENCHMARK = "Buy and hold"
ROWS = (BENCHMARK, *signals.MODELS)


@dataclass(frozen=True, eq=False)
class Backtest:
    """The outcome of `backtest`. Dated frames have a row for each close from start to end.

    Attributes
    ----------
    table : DataFrame
        Table 1, as fractions: a row a model, and the columns `performance`, `volatility`,
        `sharpe`, `information_ratio` and `drawdown`.
    positions, wealth : DataFrame
        For each model, the share of wealth held from that close on, and what 1 has grown to.
    turnover : Series
        For each model, how many times its wealth it trades in a year.
    drift : DataFrame
        Each model's estimate at that close, in log return per period, before any lag.
    lam, grid_position : DataFrame
        The λ that the two L1 trends chose at that close, and its place from 1 to `grid_size`.
    cash : Series
        What 1 has grown to at the rate on cash.
    periods_per_year : float
        As given, or as read from the dates.
    """

    table: pd.DataFrame
    positions: pd.DataFrame
    wealth: pd.DataFrame
    turnover: pd.Series
    drift: pd.DataFrame
    lam: pd.DataFrame
    grid_position: pd.DataFrame
    cash: pd.Series
    periods_per_year: float


def schemes(local_test: int, global_test: int, train_ratio: int, *grid: Any) -> list[Scheme]:
    """Return the local and the global scheme. `grid` is `Scheme`'s fields from `folds` on."""
    as_count(train_ratio, "train_ratio", 1)
    tests = {"local_test": local_test, "global_test": global_test}
    return [
        Scheme(train_ratio * as_count(test, name, 3), test, *grid) for name, test in tests.items()
    ]


def _first_day(dates: pd.DatetimeIndex, first: int | None, history: int) -> int:
    """Return where trading starts, given the prices needed up to and including that day."""
    shorter = "use shorter horizons or fewer folds (l1lib.choose_horizons finds some that fit)"
    if len(dates) < history + 2:
        raise ValueError(
            f"too little history: these settings need {history} prices up to the first position "
            f"and 2 after it, but there are {len(dates)} in all; {shorter}"
        )
    if first is None:
        return history - 1
    if first + 1 < history:
        raise ValueError(
            f"too little history: these settings need {history} prices up to the first position, "
            f"but there are {first + 1} up to {label(dates[first])}; "
            f'pass start="{dates[history - 1].date()}" or later, or {shorter}'
        )
    if len(dates) - first < 3:
        raise ValueError(f"a backtest needs 3 prices from start to end, not {len(dates) - first}")
    return first


def backtest(
    prices: pd.Series,
    *,
    rate: float | pd.Series = 0.0,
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
    periods_per_year: float | None = None,
    threads: int | None = None,
    progress: bool = True,
    cache: dict[Any, Any] | None = None,
) -> Backtest:
    """Trade five estimates of the drift of log prices, with λ cross-validated on every day.

    The position set at a close uses prices up to that close, and earns the next return.
    Windows count prices, not calendar days. The defaults are the replication's baseline.

    Parameters
    ----------
    prices : Series
        Positive prices on rising dates, with the history before `start`.
    rate : float or Series
        The rate on cash, as a fraction a year. A dated value holds until the next.
    start, end : date or str, optional
        By default, the first day with enough history and the last day.
    local_test, global_test : int
        T₂ and T₃. T₃ is also the window of MA, and the one to which HP is calibrated.
    train_ratio : int
        Each training window T₁ is this many times its horizon. HP fits the global one.
    folds, grid_size, grid_floor, grid_stretch
        As in `cross_validate`.
    variance_window : int
        The number of squared log returns averaged into σ².
    risk_aversion : float
        λW₀ in the position μ / (λW₀ σ²).
    min_position, max_position : float
        The limits of the position, as shares of wealth.
    cost : float
        The fraction lost on each amount traded: 0.001 is 10 basis points.
    lag : int
        How many closes pass between a signal and its trade.
    dividend_yield : float
        A fraction a year that long positions earn and short ones pay. Signals ignore it.
    periods_per_year : float, optional
        By default read from the dates: 260 for five-day data, or 365, 52, 12 and so on.
    threads, progress
        As in `rolling_trend`.
    cache : dict, optional
        Pass one dict, at first empty, to several calls. They then share the cross-validated
        trends, which are nearly all the work, wherever prices, windows and grid are the same.
    """
    values, dates = as_prices(prices)
    grid = folds, grid_size, grid_floor, grid_stretch
    local, global_ = schemes(local_test, global_test, train_ratio, *grid)
    as_count(variance_window, "variance_window", 1)
    as_positive(risk_aversion, "risk_aversion")
    as_number(max_position, "max_position", as_number(min_position, "min_position", -np.inf))
    as_number(cost, "cost (a fraction of each trade)", 0.0, 0.5)
    as_number(dividend_yield, "dividend_yield (a fraction a year)", -0.5, 0.5)
    history = max(local.history, global_.history, variance_window + 1) + as_count(lag, "lag", 0)

    asked, stop = span(dates, start, end)
    values, dates = values[:stop], dates[:stop]
    first = _first_day(dates, asked, history)
    if periods_per_year is None:
        periods_per_year = infer_periods_per_year(dates, first)
    year = as_positive(periods_per_year, "periods_per_year")
    cash = rates_on(rate, dates[first:-1]) / year

    y = np.log(values)
    cache = {} if cache is None else cache
    fits = [
        signals.cached_fits(cache, y, first - lag, s, threads, progress) for s in (local, global_)
    ]
    drift = signals.drifts(y, fits[0], fits[1], global_)
    variance = signals.variance(y, first - lag, variance_window)
    wanted = strategy.positions(
        drift.to_numpy(), variance, risk_aversion, min_position, max_position
    )
    held = np.insert(wanted[: stop - first], 0, 1.0, axis=1)
    asset = values[first + 1 :] / values[first:-1] - 1.0 + dividend_yield / year
    returns, traded = strategy.trade(held, asset, cash, cost)

    index, rows = prices.index[first:stop], list(ROWS)
    chosen = pd.concat(fits, axis=1, keys=["L1 local", "L1 global"]).iloc[lag:].set_axis(index)
    return Backtest(
        table=pd.DataFrame(metrics.summarise(returns, returns[:, 0], cash, year), rows),
        positions=pd.DataFrame(held, index, rows),
        wealth=pd.DataFrame(strategy.wealth(returns), index, rows),
        turnover=pd.Series(traded.mean(axis=0) * year, rows, name="turnover"),
        drift=drift.iloc[lag:].set_axis(index),
        lam=pd.DataFrame(chosen.xs("lam", axis=1, level=1)),
        grid_position=pd.DataFrame(chosen.xs("grid_position", axis=1, level=1)),
        cash=pd.Series(strategy.wealth(cash), index, name="cash"),
        periods_per_year=year,
    )
