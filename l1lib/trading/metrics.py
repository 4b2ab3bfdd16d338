"""The five columns of Table 1."""

import numpy as np

from l1lib.solvers.jit import Floats
from l1lib.trading.ledger import wealth

# How each is printed.
HEADINGS = {
    "performance": ("Performance", "{:.2%}"),
    "volatility": ("Volatility", "{:.2%}"),
    "sharpe": ("Sharpe", "{:.2f}"),
    "information_ratio": ("Information ratio", "{:.2f}"),
    "drawdown": ("Drawdown", "{:.2%}"),
}


def annual_return(returns: Floats, periods_per_year: float) -> Floats:
    """Return the geometric mean return a year, of each column."""
    return np.asarray(np.prod(1.0 + returns, axis=0) ** (periods_per_year / len(returns)) - 1.0)


def drawdown(value: Floats) -> Floats:
    """Return the share lost since the highest wealth so far."""
    return 1.0 - value / np.maximum.accumulate(value, axis=0)


def _per_risk(gain: Floats, risk: Floats) -> Floats:
    return np.asarray(np.divide(gain, risk, out=np.full_like(gain, np.nan), where=risk > 1e-12))


def _volatility(returns: Floats, periods_per_year: float) -> Floats:
    return np.asarray(np.std(returns, axis=0, ddof=1) * np.sqrt(periods_per_year))


def sharpe(returns: Floats, cash: Floats, periods_per_year: float) -> Floats:
    """Return performance above cash, over volatility."""
    gain = annual_return(returns, periods_per_year) - annual_return(cash, periods_per_year)
    return _per_risk(gain, _volatility(returns, periods_per_year))


def summarise(
    returns: Floats, benchmark: Floats, cash: Floats, periods_per_year: float
) -> dict[str, Floats]:
    """Return each metric for each column of `returns`. A ratio without risk is NaN."""
    performance = annual_return(returns, periods_per_year)
    over_benchmark = performance - annual_return(benchmark, periods_per_year)
    tracking_error = _volatility(returns - benchmark[:, None], periods_per_year)
    return {
        "performance": performance,
        "volatility": _volatility(returns, periods_per_year),
        "sharpe": sharpe(returns, cash, periods_per_year),
        "information_ratio": _per_risk(over_benchmark, tracking_error),
        "drawdown": drawdown(wealth(returns)).max(axis=0),
    }
