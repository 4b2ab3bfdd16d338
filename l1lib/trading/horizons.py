"""Horizons for a history shorter than the paper's 33 years."""

import pandas as pd

from l1lib.data.dates import Day, span
from l1lib.data.prices import as_prices
from l1lib.data.years import infer_periods_per_year
from l1lib.filters.checks import as_count, as_positive

PAPER_FOLDS, FEWEST_FOLDS = 12, 4
SHORTEST_TEST = 3  # λmax of two points is 0.


def choose_horizons(
    prices: pd.Series,
    *,
    start: Day = None,
    end: Day = None,
    local_test: int | None = None,
    global_test: int | None = None,
    folds: int | None = None,
    variance_window: int | None = None,
    train_ratio: int = 4,
    lag: int = 0,
    periods_per_year: float | None = None,
) -> dict[str, int]:
    """Choose `backtest` settings that fit a history, from its dates and never from its prices.

    The warm-up may use the prices up to `start` or, without one, the first half of them. Begin
    with the paper's settings: horizons of half a year and two years, 12 folds, and half a year
    of variance. While they do not fit, use fewer folds, down to 4; then shorten both horizons
    in proportion. A setting that is given is returned as it is, whether or not it fits.

    Parameters
    ----------
    prices, start, end, train_ratio, lag, periods_per_year
        As in `backtest`.
    local_test, global_test, folds, variance_window : int, optional
        Settings to keep.

    Returns
    -------
    dict
        `local_test`, `global_test`, `folds` and `variance_window`, for `backtest(prices, **...)`.
    """
    dates = as_prices(prices)[1]
    first, stop = span(dates, start, end)
    if periods_per_year is None:
        periods_per_year = infer_periods_per_year(dates[:stop], first)
    year = as_positive(periods_per_year, "periods_per_year")
    room = (stop // 2 if first is None else first + 1) - as_count(lag, "lag", 0)
    as_count(train_ratio, "train_ratio", 1)

    shortest = SHORTEST_TEST if local_test is None else as_count(local_test, "local_test", 3)
    if global_test is None:
        longest = max(round(2 * year), shortest + 1)
    else:
        longest = as_count(global_test, "global_test", SHORTEST_TEST)
    if folds is None:
        folds = min(PAPER_FOLDS, max(FEWEST_FOLDS, room // max(longest, shortest) - train_ratio))
    as_count(folds, "folds", 2)
    if global_test is None:
        global_test = max(shortest + 1, min(longest, room // (folds + train_ratio)))
    if local_test is None:
        local_test = max(SHORTEST_TEST, global_test // 4)
    if variance_window is None:
        variance_window = max(2, min(round(year / 2), room - 1))
    return {
        "local_test": local_test,
        "global_test": global_test,
        "folds": folds,
        "variance_window": as_count(variance_window, "variance_window", 1),
    }
