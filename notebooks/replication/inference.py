"""Sampling error by the stationary bootstrap, which keeps the dependence between nearby days."""

from collections.abc import Callable, Iterable
from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd
from arch.bootstrap import SPA, StationaryBootstrap

import l1lib
from l1lib import metrics
from l1lib._jit import Floats
from l1lib.backtesting import BENCHMARK
from l1lib.signals import MODELS
from replication import simulations, specifications


def interval(
    statistic: Callable[..., Any], *data: Any, block: int, reps: int, seed: int
) -> pd.DataFrame:
    """Return each value of `statistic(*data)` with its 95% percentile interval.

    The arrays are resampled together, in blocks of days of mean length `block`.
    """
    arrays = [np.asarray(values, float) for values in data]
    low, high = StationaryBootstrap(block, *arrays, seed=seed).conf_int(
        statistic, reps, "percentile"
    )
    return pd.DataFrame({"estimate": np.atleast_1d(statistic(*arrays)), "low": low, "high": high})


def returns(wealth: Any) -> Any:
    """Return the period returns behind a wealth Series or DataFrame."""
    return wealth.pct_change().iloc[1:].fillna(0.0)  # 0/0 follows ruin


def sharpe_differences(run: l1lib.Backtest, rivals: list[str], **bootstrap: int) -> pd.DataFrame:
    """Return each model's Sharpe ratio less each rival's, with its interval."""
    names = list(run.wealth.columns)
    pairs = [(a, b) for b in rivals for a in MODELS if a not in rivals[: rivals.index(b) + 1]]
    left, right = ([names.index(pair[side]) for pair in pairs] for side in (0, 1))

    def differences(earned: Floats, cash: Floats) -> Floats:
        sharpe = metrics.summarise(earned, earned[:, 0], cash, run.periods_per_year)["sharpe"]
        return sharpe[left] - sharpe[right]

    table = interval(differences, returns(run.wealth), returns(run.cash), **bootstrap)
    return table.set_axis(pd.MultiIndex.from_tuples(pairs, names=["model", "rival"]))


def excess_returns(runs: Iterable[l1lib.Backtest]) -> tuple[pd.Series, pd.DataFrame]:
    """Return the excess returns of buy and hold, and of every distinct strategy in the runs."""
    strategies: dict[bytes, tuple[tuple[str, int], pd.Series]] = {}
    for number, run in enumerate(runs):
        excess = returns(run.wealth).sub(returns(run.cash), axis=0)
        for model in MODELS:  # MA and HP ignore most choices, so they repeat.
            earned = excess[model]
            strategies.setdefault(earned.to_numpy().tobytes(), ((model, number), earned))
    return excess[BENCHMARK], pd.DataFrame(dict(strategies.values()))


def search_p_value(benchmark: Any, strategies: Any, *, block: int, reps: int, seed: int) -> float:
    """Test that no strategy has a higher Sharpe ratio than the benchmark (Hansen's SPA).

    Each excess return is divided by its volatility, so that its mean is a Sharpe ratio.
    """
    rival, field = (np.asarray(values / values.std()) for values in (benchmark, strategies))
    field = field[:, np.ptp(field.T - rival, axis=1) > 1e-9]  # One that never sells is no rival.
    if field.size == 0:
        return 1.0
    test = SPA(-rival, -field, block, reps, studentize=False, seed=seed)
    test.compute()
    return float(test.pvalues["consistent"])


def simulated_prices(
    seed: int, days: int, volatility: float, drift: float, regime: int
) -> pd.Series:
    """Return prices whose expected return is +`drift` or −`drift` a year, in random spells.

    A spell lasts `regime` days on average. With no drift, no strategy can expect to gain.
    """
    rng = np.random.default_rng(seed)
    direction = np.sign(simulations.regimes(rng, days, 1 - 2 / regime, 1.0))
    gains = drift / 260 * direction + rng.normal(0, volatility / np.sqrt(260), days)
    return pd.Series(np.cumprod(1 + gains), pd.date_range("1900-01-01", periods=days, freq="D"))


def simulated_trial(
    seed: int, drift: float, check: dict[str, Any], settings: dict[str, Any], block: int
) -> dict[str, Any]:
    """Put one simulated history through the backtest, the intervals and the search test."""
    settings = settings | {name: check[name] for name in ("folds", "grid_size")}
    changes = [{}, *specifications.readings(check["choices"])]
    warm_up = (settings["train_ratio"] + settings["folds"]) * settings["global_test"] + 10
    days = warm_up + check["days"]
    prices = simulated_prices(seed, days, check["volatility"], drift, check["regime"])
    settings |= {"rate": 0.0, "start": prices.index[warm_up], "end": None, "periods_per_year": 260}
    runs = list(specifications.backtests(prices, settings, changes, starmap))
    bootstrap = {"block": block, "reps": check["reps"], "seed": seed}
    lows = sharpe_differences(runs[0], [BENCHMARK], **bootstrap)["low"].droplevel("rival")
    found = {str(model): low > 0 for model, low in lows.items()}
    return found | {"Search test": search_p_value(*excess_returns(runs), **bootstrap) < 0.05}
