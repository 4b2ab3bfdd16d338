"""How many periods make a year."""

from typing import Literal

import numpy as np
import pandas as pd

from l1lib.data.dates import days_between
from l1lib.filters.checks import as_positive
from l1lib.filters.indexes import label

Year = float | Literal["calendar"] | None

DAYS_A_YEAR = 365.25
SECONDS_A_YEAR = 366 * 86_400
# Every day, six and five days a week, weekly, fortnightly, monthly, quarterly, yearly.
USUAL_PERIODS = np.array([365, 312, 260, 52, 26, 12, 4, 1])
PAPERS_SESSIONS, CALENDAR_SESSIONS = 260, 252


def _frequency(dates: pd.DatetimeIndex) -> float:
    """Return dates a year, leaving out closures far longer than the usual step."""
    steps = days_between(dates)
    return float(DAYS_A_YEAR / steps[steps <= max(14.0, 3 * np.median(steps))].mean())


def _is_intraday(dates: pd.DatetimeIndex) -> bool:
    return len(dates) > 1 and bool(np.quantile(days_between(dates), 0.4) <= 0.5)


def _bars_a_year(dates: pd.DatetimeIndex, weekday_sessions: int) -> int:
    """Count the bars of a usual session, and the sessions: nights and weekends are no periods."""
    days, bars = np.unique(dates.to_numpy().astype("datetime64[D]"), return_counts=True)
    whole = bars[1:-1] if len(bars) > 3 else bars.max(keepdims=True)  # The ends may be cut short.
    usual = int(np.sort(whole)[len(whole) // 2])
    weekend = set(pd.DatetimeIndex(days[2 * bars > usual]).day_of_week) >= {5, 6}
    return usual * (365 if weekend else weekday_sessions)


def infer_periods_per_year(dates: pd.DatetimeIndex, first: int | None = None) -> int:
    """Return 260 for five-day data (the paper's figure), 365, 52, 12 and so on for others.

    Dates before position `first` count only if too few follow it to tell.
    """
    if len(dates) < 3:
        raise ValueError(f"prices has {len(dates)} dates; at least 3 are needed")
    recent = dates[min(first or 0, max(0, len(dates) - 260)) :]
    if len(recent) >= 40:
        ends = recent[: len(recent) // 4], recent[-len(recent) // 4 :]
        steps = [np.median(days_between(part)) for part in ends]
        if any(map(_is_intraday, ends)):  # A short stretch may hold a night, or none.
            early, late, limit = DAYS_A_YEAR / steps[0], DAYS_A_YEAR / steps[1], 3.5
        else:
            early, late, limit = _frequency(ends[0]), _frequency(ends[1]), 1 / 0.75
        if not 1 / limit < early / late < limit:
            raise ValueError(
                f"prices come about {early:.0f} times a year from {label(recent[0])} but "
                f"{late:.0f} times by {label(recent[-1])}; pass a later start= or an earlier end="
            )
    if _is_intraday(recent):
        return _bars_a_year(dates, PAPERS_SESSIONS)
    measured = _frequency(recent)
    distance = np.abs(np.log(USUAL_PERIODS / measured))
    return int(USUAL_PERIODS[distance.argmin()]) if distance.min() < 0.1 else round(measured) or 1


def fixed_year(setting: Year, dates: pd.DatetimeIndex, first: int | None = None) -> float | None:
    """Return the periods in a year, or None if each period counts for the time that it lasts."""
    if setting is None:
        return float(infer_periods_per_year(dates, first))
    if not isinstance(setting, str):
        return as_positive(setting, "periods_per_year", SECONDS_A_YEAR)
    if setting != "calendar":
        raise ValueError(f'periods_per_year must be a number or "calendar", not {setting!r}')
    return float(_bars_a_year(dates, CALENDAR_SESSIONS)) if _is_intraday(dates) else None


def periods_a_year(year: float | None, dates: pd.DatetimeIndex, window: int = 1) -> np.ndarray:
    """Return, for each run of `window` periods, how many such periods would fill a year."""
    if year is not None:
        return np.full(len(dates) - window, year)
    stamps = dates.to_numpy()
    days = (stamps[window:] - stamps[:-window]) / np.timedelta64(1, "D")
    return np.asarray(window * DAYS_A_YEAR / days)
