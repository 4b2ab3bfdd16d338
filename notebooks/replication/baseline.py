"""The samples that notebooks study: a span of dates, or the backtest section of params.yaml."""

from typing import Any

import pandas as pd

from l1lib import market, sources
from replication.parameters import merged, section


def between(data: Any, start: market.Day, end: market.Day) -> Any:
    """Return the rows from `start` to `end`, either of which may be None, or say why not."""
    return data.iloc[slice(*market.span(data.index, start, end))]


def load_baseline(changes: Any) -> tuple[pd.Series, dict[str, Any]]:
    """Return the prices and the `backtest` arguments of the backtest section, with any changes."""
    settings = merged(section("backtest"), changes, "baseline")
    prices = sources.load_prices(settings.pop("prices"), settings.pop("column"))
    settings["rate"] = sources.load_rate(settings["rate"], settings.pop("rate_unit"))[0]
    return prices, settings
