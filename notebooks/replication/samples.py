"""One out-of-sample backtest, as a task for `sweep`."""

from typing import Any

import pandas as pd

import l1lib


def sample_table(prices: pd.Series, settings: dict[str, Any]) -> pd.DataFrame:
    """Return the backtest's table, with the span that it traded and the windows that it used."""
    run = l1lib.backtest(prices, **settings, threads=1, progress=False)
    first, last = run.wealth.index[[0, -1]]
    used = {name: settings[name] for name in ("local_test", "global_test", "folds")}
    table = run.table.assign(start=f"{first:%F}", end=f"{last:%F}", **used)
    return table.assign(periods_per_year=run.periods_per_year).rename_axis("model")
