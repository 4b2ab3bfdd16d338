"""From drift to position to wealth (section 4.2.1). Arrays have a row a day, a column a model."""

import numpy as np

from l1lib.solvers.jit import Floats


def positions(
    drift: Floats, variance: Floats, risk_aversion: float, low: float, high: float
) -> Floats:
    """Return the share of wealth to hold: drift / (risk aversion * variance), within limits."""
    with np.errstate(divide="ignore", invalid="ignore"):  # A stale price has no variance.
        wanted = drift / (risk_aversion * variance[:, None])
    return np.clip(np.nan_to_num(wanted), low, high)


def trade(held: Floats, asset: Floats, cash: Floats, cost: float) -> tuple[Floats, Floats]:
    """Return each period's return after costs, and the share of wealth traded at its start.

    `held` has one more row than the asset's and cash's returns; its last row earns nothing yet.
    A trade restores the position from where the last move left it, and the opening one is free.
    A model that loses everything stays at zero.
    """
    held, asset, cash = held[:-1], asset[:, None], cash[:, None]
    growth = np.maximum(0.0, 1.0 + held * asset + (1.0 - held) * cash)
    drifted = np.divide(held * (1.0 + asset), growth, out=np.zeros_like(held), where=growth > 0)
    traded = np.zeros_like(held)
    traded[1:] = np.abs(held[1:] - drifted[:-1])
    growth *= np.maximum(0.0, 1.0 - cost * traded)
    ruined = np.logical_or.accumulate(growth[:-1] == 0, axis=0)
    growth[1:][ruined], traded[1:][ruined] = 1.0, 0.0
    return growth - 1.0, traded


def wealth(returns: Floats) -> Floats:
    """Return what 1 grows to, the starting 1 included."""
    return np.asarray(np.insert(1.0 + returns, 0, 1.0, axis=0).cumprod(axis=0), np.float64)
