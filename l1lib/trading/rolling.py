"""The L1 trend as it was known on each day: whatever is dated t uses data up to t alone."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from l1lib.data.dates import Day, local_dates, span
from l1lib.filters.calibration import Scheme, score_grids
from l1lib.filters.checks import as_series, one_series
from l1lib.solvers.jit import Floats
from l1lib.trading import batches, fixed


def _batch(y: Floats, scheme: Scheme, days: range) -> Floats:
    grids, _, picks = score_grids(y[: days.stop], days, scheme)
    lams = grids[np.arange(len(days)), picks]
    return np.column_stack((fixed.fit_days(y, days, scheme.train, lams), lams, picks + 1))


def daily_fits(
    y: Floats, first: int, scheme: Scheme, threads: int | None, progress: bool
) -> pd.DataFrame:
    """Cross-validate and fit afresh on each day from position `first`; see `rolling_trend`."""
    points_per_day = scheme.folds * scheme.grid_size * scheme.train
    parts = batches.split(range(first, len(y)), scheme.history - 1, points_per_day)
    title = f"Cross-validating, horizon {scheme.test}" if progress else None
    rows = batches.run(partial(_batch, y, scheme), parts, threads, title)
    columns = [*fixed.COLUMNS, "lam", "grid_position"]
    fits = pd.DataFrame(rows[first - len(y) :], pd.RangeIndex(first, len(y)), columns)
    return fits.astype({"grid_position": int})


def rolling_trend(
    y: ArrayLike,
    train: int = 400,
    test: int = 50,
    *,
    start: Day = None,
    folds: int = 12,
    grid_size: int = 15,
    grid_floor: float | None = None,
    grid_stretch: float = 1.0,
    threads: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Return the L1-T trend as it was known on each day: `cross_validate` on the data so far.

    Parameters
    ----------
    y : list, array or Series
        The signal.
    train, test, folds, grid_size, grid_floor, grid_stretch
        As in `cross_validate`.
    start : date or str, optional
        The first day, if y is dated. By default, the first with enough history.
    threads : int, optional
        By default, one for each core. The result is the same for any number.
    progress : bool
        Whether to show a bar in a terminal or notebook.

    Returns
    -------
    DataFrame
        A row a day: the end of that day's `trend`, its `slope`, the standard `deviation` of y
        around it, the chosen `lam`, and its `grid_position` from 1 to `grid_size`.
    """
    y = one_series(y)
    values = as_series(y)
    scheme = Scheme(train, test, folds, grid_size, grid_floor, grid_stretch)
    scheme.require(len(values), "y")
    first = None if start is None else span(local_dates(y, "with start, y"), start, None)[0]
    if first is None:
        first = scheme.history - 1
    scheme.require(first + 1, f"y up to {start}")
    fits = daily_fits(values, first, scheme, threads, progress)
    return fits.set_axis(y.index[first:]) if isinstance(y, pd.Series) else fits
