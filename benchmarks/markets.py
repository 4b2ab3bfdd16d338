"""The real prices on which backtests are timed."""

from dataclasses import dataclass

import pandas as pd

import l1lib

# Futures have a shorter history than the indices, so they start later and take fewer folds.
FUTURES_START, FUTURES_END, FUTURES_FOLDS = "2011", "2025", 4
BASKET = 70  # markets


@dataclass(frozen=True, eq=False)
class Market:
    name: str
    prices: pd.Series
    rate: float | pd.Series
    start: str
    folds: int

    def backtest(self, threads: int | None) -> l1lib.Backtest:
        return l1lib.backtest(
            self.prices,
            rate=self.rate,
            start=self.start,
            folds=self.folds,
            threads=threads,
            progress=False,
        )


def _index(name: str, prices: pd.Series) -> Market:
    return Market(name, prices.loc[:"2010"], l1lib.datasets.risk_free(), "1998", 12)


def paper() -> Market:
    return _index("S&P 500", l1lib.datasets.sp500())


def basket() -> pd.DataFrame:
    """Return the futures with the most prices, which all have enough history at the start."""
    prices: pd.DataFrame = l1lib.datasets.futures().loc[:FUTURES_END]
    longest = prices.count().nlargest(BASKET).index
    return prices.loc[:, prices.columns.isin(longest)]


def singles() -> list[Market]:
    """Return the paper's market, and then the others."""
    oil = Market(
        "Crude oil futures", basket()["CL1 Comdty"].dropna(), 0.0, FUTURES_START, FUTURES_FOLDS
    )
    return [paper(), _index("Dow Jones", l1lib.datasets.dow_jones()), oil]


def trade_basket(prices: pd.DataFrame) -> l1lib.Backtest:
    drift = l1lib.estimate_drift(prices, start=FUTURES_START, folds=FUTURES_FOLDS, progress=False)
    return l1lib.trade(prices, drift)
