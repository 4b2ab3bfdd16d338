"""From wanted positions to wealth in one market. Arrays have a row a close, a column a model."""

import numpy as np
from numpy.typing import NDArray

from l1lib.solvers.jit import Floats


def hold(
    wanted: Floats, due: NDArray[np.bool_], threshold: float, asset: Floats, cash: Floats
) -> Floats:
    """Return the share of wealth held from each close, trading only where due and large enough.

    The first close opens the position. Between trades it drifts with the price.
    """
    if due.all() and not threshold:
        return wanted
    periods = list(zip(asset.tolist(), cash.tolist(), due[1:].tolist(), strict=True))
    columns = []
    for share, *targets in wanted.T.tolist():
        held = [share]
        for target, (gain, interest, is_due) in zip(targets, periods, strict=True):
            growth = 1.0 + share * gain + (1.0 - share) * interest
            share = share * (1.0 + gain) / growth if growth > 0.0 else 0.0
            if is_due and abs(target - share) >= threshold:
                share = target
            held.append(share)
        columns.append(held)
    return np.array(columns).T


def settle(held: Floats, asset: Floats, cash: Floats, cost: Floats) -> tuple[Floats, ...]:
    """Return the positions, each period's return after costs, and the share traded at its start.

    `held` has one more row than the asset's and cash's returns; its last row earns nothing yet.
    The opening trade is free. A model that loses everything stays at zero, and holds nothing.
    """
    shares, asset, cash = held[:-1], asset[:, None], cash[:, None]
    growth = np.maximum(0.0, 1.0 + shares * asset + (1.0 - shares) * cash)
    drifted = np.divide(shares * (1.0 + asset), growth, out=np.zeros_like(shares), where=growth > 0)
    traded = np.zeros_like(shares)
    traded[1:] = np.abs(shares[1:] - drifted[:-1])
    growth *= np.maximum(0.0, 1.0 - cost[:, None] * traded)
    ruined = np.logical_or.accumulate(np.insert(growth == 0, 0, False, axis=0), axis=0)
    growth[ruined[:-1]], traded[ruined[:-1]] = 1.0, 0.0
    return np.where(ruined, 0.0, held), growth - 1.0, traded


def wealth(returns: Floats) -> Floats:
    """Return what 1 grows to, the starting 1 included."""
    return np.asarray(np.insert(1.0 + returns, 0, 1.0, axis=0).cumprod(axis=0), np.float64)
