"""The dates of a series, and the span of them to use."""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from l1lib.filters.checks import label

Day = str | date | None


def local_dates(series: Any, name: str) -> pd.DatetimeIndex:
    """Return the dates of a Series as its own clock shows them."""
    if not (isinstance(series, pd.Series) and isinstance(series.index, pd.DatetimeIndex)):
        raise ValueError(
            f"{name} must be a pandas Series on a DatetimeIndex, such as read_prices returns"
        )
    return series.index.tz_localize(None)


def _period(day: Any, name: str) -> pd.Period:
    try:
        if isinstance(day, date | np.datetime64) and not pd.isna(day):
            return pd.Period(str(pd.Timestamp(day).date()))
        if re.fullmatch(r"\d{4}(-\d\d){0,2}", str(day)):
            return pd.Period(str(day))
    except ValueError:
        pass
    raise ValueError(f"{name} must be a date such as 1998-01-31, 1998-01 or 1998, not {day!r}")


def span(dates: pd.DatetimeIndex, start: Day, end: Day) -> tuple[int | None, int]:
    """Return the position of the first date from `start`, if given, and the one after `end`."""
    stop = len(dates)
    if end is not None:
        stop = int(dates.searchsorted(_period(end, "end").end_time.floor("s"), side="right"))
    first = None if start is None else int(dates.searchsorted(_period(start, "start").start_time))
    if stop <= (first or 0):
        limits = (("from", start), ("up to", end))
        asked = " ".join(f"{word} {label(day)}" for word, day in limits if day is not None)
        raise ValueError(
            f"there is no date {asked}; the data run from {label(dates[0])} to "
            f"{label(dates[-1])}, so change start= or end="
        )
    return first, stop
