"""The L1 trend of each day at a given λ."""

import numpy as np
import pandas as pd

from l1lib.filters.calibration import certified
from l1lib.solvers import sliding
from l1lib.solvers.jit import Floats
from l1lib.trading import batches

COLUMNS = ["trend", "slope", "deviation"]


def fit_days(y: Floats, days: range, train: int, lams: Floats) -> Floats:
    """Fit the `train` points up to each day with that day's λ. Return a row of `COLUMNS` a day."""
    seen = y[days.start + 1 - train : days.stop]
    residual, slope, squares = certified(sliding.summaries(seen, lams))
    deviation = np.sqrt(squares / (train - 1))  # The residuals' mean is 0.
    return np.column_stack((seen[train - 1 :] - residual, slope, deviation))


def fixed_fits(y: Floats, first: int, train: int, lam: float, threads: int | None) -> pd.DataFrame:
    """Fit with one λ on each day from position `first`."""
    parts = batches.split(range(first, len(y)), train - 1, train)
    rows = batches.run(
        lambda days: fit_days(y, days, train, np.full(len(days), lam)), parts, threads, None
    )
    return pd.DataFrame(rows[first - len(y) :], pd.RangeIndex(first, len(y)), COLUMNS)
