"""L1 trend filters and the momentum strategies of Dao's *Momentum Strategies with L1 Filter*.

The public names are those below, with `l1lib.datasets` and `l1lib.plots`; see docs/api.md.
"""

from l1lib import datasets
from l1lib.backtesting import Backtest, backtest
from l1lib.calibration import CrossValidation, cross_validate, hp_lambda, lambda_max
from l1lib.filters import (
    ConvergenceError,
    Fit,
    L1Fit,
    common_trend,
    hp_filter,
    level_filter,
    mixed_filter,
    trend_filter,
)
from l1lib.horizons import choose_horizons
from l1lib.reading import read_prices, read_rates
from l1lib.signals import TwoTrend, rolling_trend, two_trend

__version__ = "1.0.0"

__all__ = [
    "Backtest",
    "ConvergenceError",
    "CrossValidation",
    "Fit",
    "L1Fit",
    "TwoTrend",
    "backtest",
    "choose_horizons",
    "common_trend",
    "cross_validate",
    "datasets",
    "hp_filter",
    "hp_lambda",
    "lambda_max",
    "level_filter",
    "mixed_filter",
    "read_prices",
    "read_rates",
    "rolling_trend",
    "trend_filter",
    "two_trend",
]
