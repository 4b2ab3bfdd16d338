"""Lay any drift beside the prices, and catch one on the wrong dates or in the wrong unit."""

import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from l1lib.data.dates import latest, local_dates
from l1lib.data.prices import Market, require_same_markets
from l1lib.filters.indexes import check_dates, label
from l1lib.solvers.jit import Floats
from l1lib.trading.rules import BENCHMARK

UNNAMED = "Drift"
# In units of a period's volatility. The mean of T returns is about 1 / √T of it.
LARGEST_MEDIAN, SMALLEST_TOP_DECILE = 1.2, 1e-3


def _by_model_and_market(drift: pd.DataFrame, markets: list[Market], is_basket: bool) -> Any:
    """Return the columns as (model, market) pairs."""
    if drift.columns.nlevels == 2 and is_basket:
        return list(drift.columns)
    if drift.columns.nlevels > 1:
        raise ValueError("drift needs a column for each model or, for a basket, (model, market)")
    if len(markets) > 1:
        if not {market.name for market in markets} & set(drift.columns):
            raise ValueError("for a basket, drift needs a column for each (model, market)")
        return [(UNNAMED, market) for market in drift.columns]
    return [(model, markets[0].name) for model in drift.columns]


def split(
    drift: Any, markets: list[Market], index: pd.Index, is_basket: bool
) -> tuple[list[Hashable], pd.DatetimeIndex, list[Floats]]:
    """Return the models, the drift's dates, and for each market a column for each model."""
    if isinstance(drift, pd.Series):
        drift = drift.to_frame(UNNAMED if drift.name is None else drift.name)
    local_dates(drift, "drift")
    drift = drift.dropna(how="all")
    if drift.empty:
        raise ValueError("drift holds no value")
    check_dates(drift.index, "drift")
    if getattr(index, "tz", None) and getattr(drift.index, "tz", None):
        drift = drift.tz_convert(index.tz)  # type: ignore[attr-defined]
    pairs = _by_model_and_market(drift, markets, is_basket)
    models = list(dict.fromkeys(model for model, _ in pairs))
    if BENCHMARK in models or len(set(pairs)) < len(pairs):
        raise ValueError(f"each drift needs a name of its own, other than {BENCHMARK!r}")
    for model in models:
        covered = [market for name, market in pairs if name == model]
        require_same_markets(covered, markets, f"drift {model!r}")
    try:
        values = drift.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"drift must hold real numbers: {error}") from None
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise ValueError(f"drift {pairs[column][0]!r} is infinite on {label(drift.index[row])}")
    place = {pair: column for column, pair in enumerate(pairs)}
    own = [values[:, [place[model, market.name] for model in models]] for market in markets]
    return models, local_dates(drift, "drift"), own


def align(values: Floats, known: pd.DatetimeIndex, dates: pd.DatetimeIndex) -> tuple[Floats, Any]:
    """Return the latest drift on each date, NaN before the first, and whether it is that date's."""
    at = latest(known, dates)
    is_own = (known.to_numpy()[at] == dates.to_numpy())[:, None] & ~np.isnan(values[at])
    filled = pd.DataFrame(values).ffill().to_numpy()[at]
    return np.where(at[:, None] >= 0, filled, np.nan), is_own


def doubts(
    models: list[Hashable], drift: Floats, is_own: Any, dates: pd.DatetimeIndex, volatility: float
) -> list[str]:
    """Say what looks wrong with the drifts that one market is about to trade on."""
    found = []
    for model, values, own in zip(models, drift.T, is_own.T, strict=True):
        if not own.all():
            found.append(
                f"drift {model!r} has no value on {(~own).sum():,} of the {len(own):,} dates of "
                f"the prices, the first being {label(dates[own.argmin()])}; its last value is held"
            )
        if volatility > 0 and values.any():
            median, top = np.quantile(np.abs(values[values != 0]), [0.5, 0.9]) / volatility
            if median > LARGEST_MEDIAN or top < SMALLEST_TOP_DECILE:
                found.append(
                    f"drift {model!r} is typically {median:.2g} times the volatility of a period, "
                    "which suggests the wrong unit; it must be a log return per period, as a "
                    "fraction: not in percent, and not per year"
                )
    return found


def warn(problems: list[str]) -> None:
    """Warn of the first few problems; a basket tends to repeat them in every market."""
    for problem in list(dict.fromkeys(problems))[:3]:
        warnings.warn(problem, stacklevel=3)
