"""How often forecasts of direction were right, with intervals."""

import numpy as np
import pandas as pd

from replication.inference import interval
from replication.names import Floats


def _shares(days: Floats) -> Floats:
    first, second = days.mean(axis=0)
    return np.array([first, second, first - second])


def rates(days: pd.DataFrame, bootstrap: dict[str, int]) -> pd.DataFrame:
    """Return the share of days on which each of two forecasts was right, and the difference."""
    first, second = days.columns
    return interval(_shares, days, **bootstrap).set_axis(
        [first, second, f"{first} less {second.lower()}"]
    )


def lead(first: pd.Series, second: pd.Series, bootstrap: dict[str, int]) -> pd.Series:
    """Return one hit rate less another, on the days that they share."""
    return interval(_shares, pd.concat([first, second], axis=1, join="inner"), **bootstrap).iloc[2]
