"""How many periods make a year."""

import numpy as np
import pandas as pd

from l1lib.filters.checks import label

# Every day, six and five days a week, weekly, fortnightly, monthly, quarterly, yearly.
USUAL_PERIODS = np.array([365, 312, 260, 52, 26, 12, 4, 1])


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
