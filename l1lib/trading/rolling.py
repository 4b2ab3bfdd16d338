"""The L1 trend as it was known on each day: whatever is dated t uses data up to t alone."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from l1lib.data.dates import Day, local_dates, span
from l1lib.filters.calibration import Scheme, score_grids
from l1lib.filters.checks import as_count, as_series
from l1lib.filters.fits import trend_filter
from l1lib.solvers.jit import Floats, Integers
from l1lib.trading.progress import progress_bar

# A batch of days is what a thread takes at a time, and all that it finishes after Ctrl-C.
POINTS_PER_BATCH = 40_000_000
DAYS_PER_BATCH = 128


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _batch(y: Floats, scheme: Scheme, days: Integers) -> Floats:
    past = y[: days[-1] + 1]
    grids, _, picks = score_grids(past, days, scheme)
    rows = np.empty((len(days), 5))
    for i, (today, pick) in enumerate(zip(days, picks, strict=True)):
        window = past[today + 1 - scheme.train : today + 1]
        fit = trend_filter(window, float(grids[i, pick]))
        residual = window - fit.trend  # Its mean is 0.
        deviation = np.sqrt(np.einsum("i,i", residual, residual) / (scheme.train - 1))
        rows[i] = fit.trend[-1], fit.slope, deviation, grids[i, pick], pick + 1
    return rows


def daily_fits(
    y: Floats, first: int, scheme: Scheme, threads: int | None, progress: bool
) -> pd.DataFrame:
    """Cross-validate and fit afresh on each day from position `first`; see `rolling_trend`."""
    # Batches do not depend on the number of threads, so neither does any digit of the result.
    points_per_day = scheme.folds * scheme.grid_size * scheme.train
    size = min(DAYS_PER_BATCH, 1 + POINTS_PER_BATCH // points_per_day)
    batches = [np.arange(day, min(day + size, len(y))) for day in range(first, len(y), size)]
    pool = ThreadPoolExecutor(_cores() if threads is None else as_count(threads, "threads", 1))
    done = []
    try:
        title = f"Cross-validating, horizon {scheme.test}"
        with progress_bar(len(y) - first, title, "day", progress) as bar:
            for rows in pool.map(partial(_batch, y, scheme), batches):
                done.append(rows)
                bar.update(len(rows))
    finally:
        # After Ctrl-C, do not wait for a thread that may have half a minute of compiling ahead.
        pool.shutdown(wait=False, cancel_futures=True)
    columns = ["trend", "slope", "deviation", "lam", "grid_position"]
    fits = pd.DataFrame(np.concatenate(done), pd.RangeIndex(first, len(y)), columns)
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
    values = as_series(y)
    scheme = Scheme(train, test, folds, grid_size, grid_floor, grid_stretch)
    scheme.require(len(values), "y")
    first = None if start is None else span(local_dates(y, "with start, y"), start, None)[0]
    if first is None:
        first = scheme.history - 1
    scheme.require(first + 1, f"y up to {start}")
    fits = daily_fits(values, first, scheme, threads, progress)
    return fits.set_axis(y.index[first:]) if isinstance(y, pd.Series) else fits
