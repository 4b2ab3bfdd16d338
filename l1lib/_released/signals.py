"""`l1lib.signals`: the models and their estimates under one name."""

from l1lib.filters.two_trends import TwoTrend, near_global_trend, two_trend
from l1lib.trading.drift import MODELS, cache_key, cached_fits, drifts, variance
from l1lib.trading.rolling import daily_fits, rolling_trend

__all__ = [
    "MODELS",
    "TwoTrend",
    "cache_key",
    "cached_fits",
    "daily_fits",
    "drifts",
    "near_global_trend",
    "rolling_trend",
    "two_trend",
    "variance",
]
