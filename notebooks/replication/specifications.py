"""Backtest many readings of the paper, computing each costly signal once."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import l1lib
from l1lib import market, signals
from replication import parameters
from replication.baseline import arguments
from replication.names import MODELS
from replication.sweep import sweep

Reading = dict[str, Any]

CHOICES = {
    "grid_floor": "Grid floor",
    "grid_stretch": "Grid stretch",
    "folds": "Folds",
    "global_test": "Global horizon",
    "variance_window": "Variance window",
    "risk_aversion": "Risk aversion",
    "lag": "Lag",
}


def readings(choices: dict[str, list[Any]]) -> list[Reading]:
    """Return every combination of the choices."""
    parameters.require_known(choices, CHOICES, "in choices")
    for name, values in choices.items():
        if not isinstance(values, list) or not values:
            raise ValueError(f"choices.{name} must be a list of values, not {values!r}")
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


class Trend(NamedTuple):
    """What determines a cross-validated trend: the arguments of `rolling_trend`."""

    train: int
    test: int
    folds: int
    grid_size: int
    grid_floor: float | None
    grid_stretch: float


def _trends(reading: Reading) -> tuple[Trend, ...]:
    grid = [reading[name] for name in Trend._fields[2:]]
    tests = reading["local_test"], reading["global_test"]
    return tuple(Trend(reading["train_ratio"] * test, test, *grid) for test in tests)


def daily_trend(y: pd.Series, start: Any, trend: Trend) -> pd.DataFrame:
    """Do the costly part on one thread: the sweep spreads the trends over the cores."""
    return l1lib.rolling_trend(y, **trend._asdict(), start=start, threads=1, progress=False)


def _l1_drifts(y: pd.Series, local: pd.DataFrame, global_: pd.DataFrame) -> pd.DataFrame:
    near = signals.near_global_trend(y.loc[global_.index], global_["trend"], global_["deviation"])
    slopes = local["slope"], global_["slope"], local["slope"].where(near, global_["slope"])
    return pd.concat(slopes, axis=1, keys=MODELS[2:])


def backtests(
    prices: pd.Series,
    settings: Reading,
    changes: list[Reading],
    spread: Callable[..., Iterable[pd.DataFrame]] = sweep,
) -> Iterator[l1lib.Backtest]:
    """Yield `l1lib.backtest(prices, **settings | change)` for each change, all on the same days.

    `spread(function, tasks)` computes the distinct L1 trends. They come from `rolling_trend`,
    so that readings with different global horizons can share a local one.
    """
    variants = [settings | change for change in changes]
    trends = list(dict.fromkeys(trend for variant in variants for trend in _trends(variant)))
    lag = max(variant["lag"] for variant in variants)
    warm_up = max(trend.train + trend.folds * trend.test for trend in trends) + lag
    first, stop = market.span(prices.index, settings["start"], settings["end"])
    first = warm_up - 1 if first is None else first
    if not warm_up <= first + 1 <= stop:
        raise ValueError(
            f"too little history: these readings need {warm_up} prices up to the first trade, "
            f"but there are {min(first + 1, stop)}; start later, or use fewer folds"
        )
    prices = prices.iloc[:stop]
    y, start = prices.apply(np.log), prices.index[first - lag]
    fits = dict(zip(trends, spread(daily_trend, [(y, start, t) for t in trends]), strict=True))

    @cache
    def drift(local: Trend, global_: Trend, train_ratio: int) -> pd.DataFrame:
        linear = l1lib.estimate_drift(
            prices,
            models=MODELS[:2],
            start=start,
            global_test=global_.test,
            train_ratio=train_ratio,
        )
        return linear.join(_l1_drifts(y, fits[local], fits[global_]))

    for variant in variants:
        pair = _trends(variant)
        trading = arguments(l1lib.trade, variant) | {"start": prices.index[first]}
        run = l1lib.trade(prices, drift(*pair, variant["train_ratio"]), **trading)
        picks = [fits[trend]["grid_position"].iloc[lag:] for trend in pair]
        yield replace(run, grid_position=pd.concat(picks, axis=1, keys=MODELS[2:4]))


def share_explained(outcome: pd.Series, design: pd.DataFrame) -> pd.Series:
    """Return the share of an outcome's variance that each choice explains on its own."""
    means = {name: outcome.groupby(design[name], dropna=False).transform("mean") for name in design}
    return pd.DataFrame(means).var() / max(outcome.var(), 1e-20)
