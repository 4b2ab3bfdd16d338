"""Share wealth equally among markets that each keep their own calendar."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from l1lib.solvers.jit import Floats, Integers

LONGEST_HOLIDAY = 7.0  # days


@dataclass(frozen=True, eq=False)
class Account:
    """One market traded by itself. Arrays have a column a model, buy and hold first."""

    rows: Integers  # the places of its closes among the basket's dates
    step: float  # its usual days between two closes, as known at the first
    drift: Floats
    held: Floats
    returns: Floats
    traded: Floats
    opening_cost: Floats


def combine(accounts: list[Account | None], dates: pd.DatetimeIndex) -> dict[str, Floats]:
    """Return the basket's positions and drifts by date, model and market, and its other arrays.

    A market is live from its first position until its price is long overdue. On the day, a last
    price looks like the eve of a holiday, so to drop the market at once would be to look ahead.
    """
    width = next(account for account in accounts if account).held.shape[1]
    held = np.zeros((len(dates), width, len(accounts)))
    drift = np.full((len(dates), width - 1, len(accounts)), np.nan)
    returns, traded, opening = (np.zeros((len(dates), width)) for _ in range(3))
    holding, earning = np.zeros(len(dates)), np.zeros(len(dates))
    stamps = dates.to_numpy()
    for column, account in enumerate(accounts):
        if account is None:
            continue
        last = account.rows.searchsorted(np.arange(len(dates)), side="right") - 1
        waited = (stamps - stamps[account.rows[last]]) / np.timedelta64(1, "D")
        is_live = (last >= 0) & (waited <= max(LONGEST_HOLIDAY, 1.5 * account.step))
        held[is_live, :, column] = account.held[last[is_live]]
        drift[account.rows, :, column] = account.drift
        returns[account.rows[1:]] += account.returns
        traded[account.rows[1:]] += account.traded
        opening[account.rows[0]] += account.opening_cost
        holding += is_live
        earning[1:] += is_live[:-1] | (np.diff(last) > 0) & (last[:-1] >= 0)  # or it has reopened
    holding, earning = np.maximum(holding, 1)[:, None], np.maximum(earning, 1)[:, None]
    return {
        "held": held / holding[:, :, None],
        "drift": drift,
        "returns": (returns / earning)[1:],
        "traded": (traded / earning)[1:],
        "opening_cost": (opening / holding).sum(axis=0),
    }
