"""Dated inputs: prices, the span to use, how often they come, and the rate on cash."""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from l1lib._checks import as_number, as_series, label
from l1lib._jit import Floats

Day = str | date | None

# Every day, six and five days a week, weekly, fortnightly, monthly, quarterly, yearly.
USUAL_PERIODS = np.array([365, 312, 260, 52, 26, 12, 4, 1])
FRACTION_HINT = "rate is a fraction a year, so write 3% as 0.03"


def local_dates(series: Any, name: str) -> pd.DatetimeIndex:
    """Return the dates of a Series as its own clock shows them."""
    if not (isinstance(series, pd.Series) and isinstance(series.index, pd.DatetimeIndex)):
        raise ValueError(
            f"{name} must be a pandas Series on a DatetimeIndex, such as read_prices returns"
        )
    return series.index.tz_localize(None)


def as_prices(prices: Any) -> tuple[Floats, pd.DatetimeIndex]:
    """Return positive prices and their rising dates."""
    dates = local_dates(prices, "prices")
    values = as_series(prices, "prices")
    if (values <= 0).any():
        at = int(np.argmax(values <= 0))
        raise ValueError(f"prices must be above 0, but is {values[at]} on {label(dates[at])}")
    return values, dates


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


def _frequency(dates: pd.DatetimeIndex) -> float:
    """Return dates a year, leaving out closures far longer than the usual step."""
    steps = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    return float(365.25 / steps[steps <= max(14.0, 3 * np.median(steps))].mean())


def infer_periods_per_year(dates: pd.DatetimeIndex, first: int | None = None) -> int:
    """Return 260 for five-day data (the paper's figure), 365, 52, 12 and so on for others.

    Dates before position `first` count only if too few follow it to tell.
    """
    dates = dates[min(first or 0, max(0, len(dates) - 260)) :]
    if len(dates) < 3:
        raise ValueError(f"prices has {len(dates)} dates; at least 3 are needed")
    if len(dates) >= 40:
        early, late = _frequency(dates[: len(dates) // 4]), _frequency(dates[-len(dates) // 4 :])
        if not 0.75 < early / late < 1 / 0.75:
            raise ValueError(
                f"prices come about {early:.0f} times a year from {label(dates[0])} but "
                f"{late:.0f} times by {label(dates[-1])}; pass a later start= or an earlier end="
            )
    measured = _frequency(dates)
    distance = np.abs(np.log(USUAL_PERIODS / measured))
    return int(USUAL_PERIODS[distance.argmin()]) if distance.min() < 0.1 else round(measured) or 1


def rates_on(rate: Any, dates: pd.DatetimeIndex) -> Floats:
    """Return the yearly rate known on each date: a constant, or the latest value of a Series."""
    if np.ndim(rate) == 0:
        if abs(as_number(rate, "rate", -np.inf)) >= 1:
            raise ValueError(f"{FRACTION_HINT}; got {rate}")
        return np.full(len(dates), float(rate))
    known = local_dates(rate, "rate")
    values = as_series(rate, "rate")
    if abs(np.median(values)) >= 1:
        raise ValueError(f"{FRACTION_HINT}; its median is {np.median(values):g}")
    if known[0] > dates[0]:
        raise ValueError(
            f"rate starts on {label(known[0])}, but is needed from {label(dates[0])}; "
            f'give a longer series or pass start="{known[0].date()}"'
        )
    # The last value holds for one more of its own steps, or over a week of holidays.
    steps = np.diff(known.to_numpy()) / np.timedelta64(1, "D")
    if (dates[-1] - known[-1]).days > max(7.0, np.median(steps) if len(steps) else 0.0):
        raise ValueError(
            f"rate ends on {label(known[-1])}, but is needed until {label(dates[-1])}; "
            f'give a longer series or pass end="{known[-1].date()}"'
        )
    return values[known.searchsorted(dates, side="right") - 1]
