"""Sampling error by the stationary bootstrap, which keeps the dependence between nearby days."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from arch.bootstrap import SPA, StationaryBootstrap

import l1lib
from l1lib import metrics
from replication.names import BENCHMARK, MODELS, Floats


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
        ratios = metrics.sharpe(earned, cash, run.periods_per_year)
        return ratios[left] - ratios[right]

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
    losses = np.ascontiguousarray(-field)  # Whole rows are resampled.
    test = SPA(-rival, losses, block, reps, studentize=False, seed=seed)
    test.compute()
    return float(test.pvalues["consistent"])
