"""Prices, checked: one market as a Series, or a basket as a DataFrame with a column each."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import local_dates
from l1lib.filters.checks import as_series, one_series
from l1lib.filters.indexes import check_dates, label
from l1lib.solvers.jit import Floats, Integers


@dataclass(frozen=True, eq=False)
class Market:
    """One market on its own calendar. `rows` are the places of its dates among the basket's."""

    name: Hashable
    values: Floats
    dates: pd.DatetimeIndex
    rows: Integers

    def count_before(self, row: int) -> int:
        """Return how many of its prices come before a row of the basket."""
        return int(self.rows.searchsorted(row))


def _positive(series: pd.Series, name: str) -> Floats:
    values = as_series(series, name)
    if (values <= 0).any():
        at = int(np.argmax(values <= 0))
        day = label(series.index[at])
        raise ValueError(f"{name} must be above 0, but is {values[at]} on {day}")
    return values


def as_prices(prices: Any) -> tuple[Floats, pd.DatetimeIndex]:
    """Return one market's positive prices and their rising dates."""
    prices = one_series(prices)
    dates = local_dates(prices, "prices")
    if isinstance(prices, pd.DataFrame):
        raise ValueError(
            f"prices has {prices.shape[1]} columns; pass one, or trade them as a basket with "
            "estimate_drift and trade"
        )
    return _positive(prices, "prices"), dates


def as_markets(prices: Any) -> tuple[list[Market], pd.DatetimeIndex, pd.Index]:
    """Return the markets, the dates on which any has a price, and the labels of those dates.

    In a DataFrame, NaN means that a market has no price on that date.
    """
    if not isinstance(prices, pd.DataFrame):
        values, dates = as_prices(prices)
        return [Market(prices.name, values, dates, np.arange(len(dates)))], dates, prices.index
    if prices.columns.nlevels > 1 or not prices.columns.is_unique:
        raise ValueError("prices needs one column for each market, each with a name of its own")
    prices = prices.dropna(how="all")
    if prices.empty:
        raise ValueError("prices is empty; it needs a column of prices for each market")
    check_dates(prices.index, "prices")
    dates, markets = local_dates(prices, "prices"), []
    for name, column in prices.items():
        rows = np.flatnonzero(column.notna())
        own = column.set_axis(dates).iloc[rows]
        values = _positive(own, f"prices of {name!r}") if len(rows) else np.empty(0)
        markets.append(Market(name, values, dates[rows], rows))
    return markets, dates, prices.index


def require_same_markets(given: Iterable[Hashable], markets: list[Market], name: str) -> None:
    """Raise unless `given` names every market and no other."""
    given, names = list(given), [market.name for market in markets]
    if unknown := [key for key in given if key not in names]:
        known = ", ".join(map(repr, names[:8])) + ", ..." * (len(names) > 8)
        raise ValueError(f"{name} has the unknown market {unknown[0]!r}; prices has {known}")
    if missing := [key for key in names if key not in given]:
        raise ValueError(f"{name} has nothing for the market {missing[0]!r}")
    if len(given) > len(names):
        raise ValueError(f"{name} has a market twice")
