"""Causal estimates of drift: whatever is dated t is computed from data up to t alone."""

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from l1lib._checks import as_count, as_series
from l1lib._jit import Floats, Integers
from l1lib._progress import progress_bar
from l1lib.calibration import CrossValidation, Scheme, cross_validate, hp_lambda, score_grids
from l1lib.filters import trend_filter
from l1lib.market import Day, local_dates, span
from l1lib.solvers import banded

MODELS = ("MA", "HP", "L1 local", "L1 global", "L1 two-trend")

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


def cache_key(y: Floats, scheme: Scheme) -> tuple[bytes, Scheme]:
    """Return what determines `daily_fits`, apart from the first day."""
    return hashlib.sha256(y.tobytes()).digest(), scheme


def cached_fits(
    cache: dict[Any, Any],
    y: Floats,
    first: int,
    scheme: Scheme,
    threads: int | None,
    progress: bool,
) -> pd.DataFrame:
    """Return `daily_fits`, from the cache if it reaches back to `first`."""
    key = cache_key(y, scheme)
    if key not in cache or cache[key].index[0] > first:
        cache[key] = daily_fits(y, first, scheme, threads, progress)
    return pd.DataFrame(cache[key].loc[first:], copy=True)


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


def near_global_trend(y: Any, trend: Any, deviation: Any) -> Any:
    """Say whether Algorithm 2 follows the local trend: y is within a deviation of the global."""
    return abs(y - trend) < deviation


@dataclass(frozen=True, eq=False)
class TwoTrend:
    """The outcome of Algorithm 2.

    Attributes
    ----------
    local_cv, global_cv : CrossValidation
        The two trends.
    uses_local : bool
        Whether the last point is within one standard deviation of the global trend.
    slope : float
        The predicted change per step: the local slope if so, and the global slope if not.
    """

    local_cv: CrossValidation
    global_cv: CrossValidation
    uses_local: bool
    slope: float


def two_trend(
    y: ArrayLike,
    local_test: int = 130,
    global_test: int = 520,
    *,
    train_ratio: int = 4,
    **grid: Any,
) -> TwoTrend:
    """Predict from the local trend, unless y has strayed from the global one: Algorithm 2.

    Parameters
    ----------
    y : list, array or Series
        The signal up to today.
    local_test, global_test : int
        T₂ and T₃, the two horizons.
    train_ratio : int
        Each training window is this many times its horizon.
    **grid
        `folds`, `grid_size`, `grid_floor` and `grid_stretch`, as in `cross_validate`.
    """
    as_count(train_ratio, "train_ratio", 1)
    long, short = (
        cross_validate(y, train_ratio * as_count(test, name, 3), test, order=2, **grid)
        for name, test in (("global_test", global_test), ("local_test", local_test))
    )
    trend = np.asarray(long.fit.trend)
    recent = as_series(y)[-len(trend) :]
    uses_local = bool(near_global_trend(recent[-1], trend[-1], np.std(recent - trend, ddof=1)))
    return TwoTrend(short, long, uses_local, (short if uses_local else long).fit.slope)


def _trailing(y: Floats, first: int, weights: Floats) -> Floats:
    """Return, for each day from `first`, the weighted sum of the points that end on it."""
    return np.correlate(y[first + 1 - len(weights) :], weights, "valid")


def _hp_slope_weights(train: int, lam: float) -> Floats:
    """Return the weight of each change of y in HP's last slope.

    HP is linear and symmetric, so filtering the last difference gives the weight of each value.
    Weighting changes instead gives a stale price a slope of exactly 0.
    """
    last_difference = np.zeros(train)
    last_difference[-2:] = -1.0, 1.0
    return -np.cumsum(banded.hodrick_prescott(last_difference, lam, 2)[0])[:-1]


def drifts(y: Floats, local: pd.DataFrame, global_: pd.DataFrame, scheme: Scheme) -> pd.DataFrame:
    """Return the five estimates of drift per step, given the daily fits and the global scheme."""
    first = len(y) - len(global_)
    today = y[first:]
    uses_local = near_global_trend(today, global_["trend"], global_["deviation"])
    estimates = (
        (today - y[first - scheme.test : -scheme.test]) / scheme.test,
        _trailing(np.diff(y), first - 1, _hp_slope_weights(scheme.train, hp_lambda(scheme.test))),
        local["slope"],
        global_["slope"],
        local["slope"].where(uses_local, global_["slope"]),
    )
    return pd.DataFrame(dict(zip(MODELS, estimates, strict=True)))


def variance(y: Floats, first: int, window: int) -> Floats:
    """Return the mean of the last `window` squared changes of y, for each day from `first`."""
    return _trailing(np.diff(y) ** 2, first - 1, np.full(window, 1.0 / window))
