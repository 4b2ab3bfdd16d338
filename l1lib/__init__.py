"""L1 trend filters and the momentum strategies of Dao's *Momentum Strategies with L1 Filter*.

The public names are those below, with `l1lib.datasets` and `l1lib.plots`; see docs/api.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

# These need pandas, so they load on first use and filtering an array starts sooner.
_LATER = {
    "backtesting": ("Backtest", "backtest"),
    "datasets": (),
    "horizons": ("choose_horizons",),
    "reading": ("read_prices", "read_rates"),
    "signals": ("TwoTrend", "rolling_trend", "two_trend"),
}
if TYPE_CHECKING:
    from l1lib import datasets
    from l1lib.backtesting import Backtest, backtest
    from l1lib.horizons import choose_horizons
    from l1lib.reading import read_prices, read_rates
    from l1lib.signals import TwoTrend, rolling_trend, two_trend
else:

    def __getattr__(name: str) -> Any:
        for module, names in _LATER.items():
            if name == module or name in names:
                loaded = import_module(f"l1lib.{module}")
                return getattr(loaded, name) if name in names else loaded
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
