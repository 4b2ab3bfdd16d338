"""Prices and rates as the command and the notebooks name them: by market, by file or by number."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from l1lib import datasets
from l1lib._checks import as_number, label
from l1lib.reading import read_prices, read_rates

T_BILL = "t-bill"


def load_prices(source: Any, column: str | int | None = None, **reading: Any) -> pd.Series:
    """Return a bundled market by its name, or else `read_prices` of a file, with a report."""
    source = str(source)
    if source not in datasets.MARKETS or Path(source).is_file():
        if not Path(source).expanduser().exists():
            raise FileNotFoundError(
                f"there is no file {source!r} (the current folder is {Path.cwd()}), and the "
                f"bundled markets are {', '.join(datasets.MARKETS)}"
            )
        return read_prices(source, column, **reading)
    given = [name for name, value in {"column": column, **reading}.items() if value is not None]
    if given:
        raise ValueError(f"{given[0]}= is for files, and {source} is a bundled market")
    prices = datasets.MARKETS[source]()
    prices.attrs["report"] = (
        f"Loaded {len(prices):,} bundled {prices.name} prices, "
        f"{label(prices.index[0])} to {label(prices.index[-1])}."
    )
    return prices


def load_rate(
    source: Any,
    unit: Literal["percent", "fraction"] | None = None,
    column: str | int | None = None,
) -> tuple[float | pd.Series, str]:
    """Return the rate on cash as a fraction a year, and a sentence that says what it is.

    `source` is "t-bill", a number or a file. A file, or a number other than 0, needs its unit.
    """
    if unit not in (None, "percent", "fraction"):
        raise ValueError(f'pass rate_unit="percent" or rate_unit="fraction", not {unit!r}')
    if source == T_BILL:
        return datasets.risk_free(), "Cash earns the one-month T-bill rate."
    try:
        number = as_number(float(source) if isinstance(source, str) else source, "rate", -100.0)
    except ValueError:
        if not isinstance(source, str | Path) or not Path(source).expanduser().is_file():
            raise ValueError(f"rate must be a number, a file or {T_BILL}, not {source!r}") from None
        number = None
    if number == 0:
        return 0.0, "Cash earns nothing."
    if unit is None:
        raise ValueError(
            'the rate needs its unit: pass rate_unit="percent" if 3% a year is written 3, '
            'or rate_unit="fraction" if it is written 0.03'
        )
    if number is None:
        rates = read_rates(source, column, unit=unit)
        return rates, rates.attrs["report"]
    fraction = number / 100 if unit == "percent" else number
    return fraction, f"Cash earns {100 * fraction:g}% a year."
