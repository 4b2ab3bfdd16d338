"""L1 trend filters and the momentum strategies of Dao's *Momentum Strategies with L1 Filter*.

The public names are those below, with `l1lib.datasets` and `l1lib.plots`; see docs/api.md.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from l1lib import _released

# Names load on first use: filtering an array then needs no pandas, and the command can catch
# Ctrl-C before numba loads.
_LATER = {
    "filters.calibration": ("CrossValidation", "cross_validate", "hp_lambda", "lambda_max"),
    "filters.fits": ("common_trend", "hp_filter", "level_filter", "mixed_filter", "trend_filter"),
    "filters.results": ("Fit", "L1Fit"),
    "filters.solving": ("ConvergenceError",),
    "filters.two_trends": ("TwoTrend", "two_trend"),
    "data.reading": ("read_prices", "read_rates"),
    "trading.backtesting": ("backtest",),
    "trading.drift": ("estimate_drift",),
    "trading.trades": ("Backtest", "trade"),
    "trading.horizons": ("choose_horizons",),
    "trading.rolling": ("rolling_trend",),
}
sys.meta_path.append(_released.Paths())
if TYPE_CHECKING:
    from l1lib._released import market as market
    from l1lib._released import signals as signals
    from l1lib.data import datasets
    from l1lib.data import sources as sources
    from l1lib.data.reading import read_prices, read_rates
    from l1lib.filters.calibration import CrossValidation, cross_validate, hp_lambda, lambda_max
    from l1lib.filters.fits import common_trend, hp_filter, level_filter, mixed_filter, trend_filter
    from l1lib.filters.results import Fit, L1Fit
    from l1lib.filters.solving import ConvergenceError
    from l1lib.filters.two_trends import TwoTrend, two_trend
    from l1lib.trading import metrics as metrics
    from l1lib.trading.backtesting import backtest
    from l1lib.trading.drift import estimate_drift
    from l1lib.trading.horizons import choose_horizons
    from l1lib.trading.rolling import rolling_trend
    from l1lib.trading.trades import Backtest, trade
else:

    def __getattr__(name: str) -> Any:
        if f"l1lib.{name}" in _released.HOMES or name in ("filters", "solvers"):
            return import_module(f"l1lib.{name}")
        for module, names in _LATER.items():
            if name in names:
                # Kept, so that a call in a loop pays for the search once.
                return globals().setdefault(name, getattr(import_module(f"l1lib.{module}"), name))
        raise AttributeError(f"module 'l1lib' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
    "estimate_drift",
    "hp_filter",
    "hp_lambda",
    "lambda_max",
    "level_filter",
    "mixed_filter",
    "read_prices",
    "read_rates",
    "rolling_trend",
    "trade",
    "trend_filter",
    "two_trend",
]
