"""The rate on cash."""

from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import local_dates
from l1lib.filters.checks import as_number, as_series, label
from l1lib.solvers.jit import Floats

FRACTION_HINT = "rate is a fraction a year, so write 3% as 0.03"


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
