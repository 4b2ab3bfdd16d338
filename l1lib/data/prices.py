"""Prices, checked."""

from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import local_dates
from l1lib.filters.checks import as_series, label
from l1lib.solvers.jit import Floats


def as_prices(prices: Any) -> tuple[Floats, pd.DatetimeIndex]:
    """Return positive prices and their rising dates."""
    dates = local_dates(prices, "prices")
    values = as_series(prices, "prices")
    if (values <= 0).any():
        at = int(np.argmax(values <= 0))
        raise ValueError(f"prices must be above 0, but is {values[at]} on {label(dates[at])}")
    return values, dates
