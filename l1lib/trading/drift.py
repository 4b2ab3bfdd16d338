"""Causal estimates of drift."""

import hashlib
from typing import Any

import numpy as np
import pandas as pd

from l1lib.filters.calibration import Scheme, hp_lambda
from l1lib.filters.two_trends import near_global_trend
from l1lib.solvers import banded
from l1lib.solvers.jit import Floats
from l1lib.trading.rolling import daily_fits

MODELS = ("MA", "HP", "L1 local", "L1 global", "L1 two-trend")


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
