"""The backtest section of params.yaml, from which the later notebooks start."""

from typing import Any

import pandas as pd

from l1lib.sources import load_prices, load_rate
from replication.parameters import merged, section


def load_baseline(changes: Any) -> tuple[pd.Series, dict[str, Any]]:
    """Return the prices and the `backtest` arguments of the backtest section, with any changes."""
    settings = merged(section("backtest"), changes, "baseline")
    prices = load_prices(settings.pop("prices"), settings.pop("column"))
    settings["rate"] = load_rate(settings["rate"], settings.pop("rate_unit"))[0]
    return prices, settings
