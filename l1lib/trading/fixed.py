"""The L1 trend of each day at one λ."""

import numpy as np
import pandas as pd

from l1lib.filters.fits import trend_filter
from l1lib.solvers.jit import Floats


def fixed_fits(y: Floats, first: int, train: int, lam: float) -> pd.DataFrame:
    """Fit the `train` points up to each day from position `first`."""
    rows = []
    for stop in range(first + 1, len(y) + 1):
        fit = trend_filter(y[stop - train : stop], lam)
        rows.append((fit.trend[-1], fit.slope, np.std(y[stop - train : stop] - fit.trend, ddof=1)))
    return pd.DataFrame(rows, pd.RangeIndex(first, len(y)), ["trend", "slope", "deviation"])
