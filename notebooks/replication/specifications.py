"""Backtest many readings of the paper, computing each costly signal once."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import l1lib
from l1lib import market, signals
from l1lib.filters.calibration import Scheme
from l1lib.filters.checks import as_count
from l1lib.trading import backtesting
from replication import parameters
from replication.names import Floats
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


def daily_signal(y: Floats, first: int, scheme: Scheme) -> pd.DataFrame:
    """Do the costly part on one thread: the sweep spreads the signals over the cores."""
    return signals.daily_fits(y, first, scheme, threads=1, progress=False)


def _schemes(settings: Reading) -> list[Scheme]:
    windows = "local_test", "global_test", "train_ratio"
    grid = "folds", "grid_size", "grid_floor", "grid_stretch"
    return backtesting.schemes(*(settings[name] for name in windows + grid))


def backtests(
    prices: pd.Series,
    settings: Reading,
    changes: list[Reading],
    spread: Callable[..., Iterable[pd.DataFrame]] = sweep,
) -> Iterator[l1lib.Backtest]:
    """Yield `l1lib.backtest(prices, **settings | change)` for each change, all on the same days.

    `spread(function, tasks)` computes the distinct signals.
    """
    variants = [settings | change for change in changes]
    schemes = list(dict.fromkeys(scheme for variant in variants for scheme in _schemes(variant)))
    longest = max(schemes, key=lambda scheme: scheme.history)
    lag = max(as_count(variant["lag"], "lag", 0) for variant in variants)
    values, dates = market.as_prices(prices)
    first, stop = market.span(dates, settings["start"], settings["end"])
    first = longest.history - 1 + lag if first is None else first
    longest.require(min(first + 1, stop) - lag, "the history before the first trade")

    y = np.log(values[:stop])
    fits = spread(daily_signal, [(y, first - lag, scheme) for scheme in schemes])
    cache = {signals.cache_key(y, scheme): fit for scheme, fit in zip(schemes, fits, strict=True)}
    for variant in variants:
        variant["start"] = dates[first]
        yield l1lib.backtest(prices, **variant, cache=cache)


def share_explained(outcome: pd.Series, design: pd.DataFrame) -> pd.Series:
    """Return the share of an outcome's variance that each choice explains on its own."""
    means = {name: outcome.groupby(design[name], dropna=False).transform("mean") for name in design}
    return pd.DataFrame(means).var() / max(outcome.var(), 1e-20)
