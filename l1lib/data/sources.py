"""Prices and rates as the command and the notebooks name them: by market, by file or by number."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from l1lib.data import datasets
from l1lib.data.reading import read_prices, read_rates
from l1lib.filters.checks import as_number, label

T_BILL = "t-bill"


def _refuse_options(reason: str, **reading: Any) -> None:
    for name, value in reading.items():
        if value is not None:
            setting = f"{name}={value if isinstance(value, bool) else ''}"
            raise ValueError(f"{setting} is for files, and {reason}")


def load_prices(source: Any, column: str | int | None = None, **reading: Any) -> pd.Series:
    """Return a bundled market by its name, or else `read_prices` of a file, with a report."""
    source = str(source)
    if source not in datasets.MARKETS or Path(source).is_file():
        if not Path(source).expanduser().exists():
            raise FileNotFoundError(
                f"there is no file {source!r} (the current folder is {str(Path.cwd())!r}), and "
                f"the bundled markets are {', '.join(datasets.MARKETS)}"
            )
        return read_prices(source, column, **reading)
    _refuse_options(f"{source} is a bundled market", column=column, **reading)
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
    **reading: Any,
) -> tuple[float | pd.Series, str]:
    """Return the rate on cash as a fraction a year, and a sentence that says what it is.

    `source` is "t-bill", a number or a file. A file, or a number other than 0, needs its unit.
    `column` and `reading` go to `read_rates`.
    """
    if unit not in (None, "percent", "fraction"):
        raise ValueError(f'pass rate_unit="percent" or rate_unit="fraction", not {unit!r}')
    if source == T_BILL:
        _refuse_options(f"{T_BILL} is bundled", column=column, **reading)
        return datasets.risk_free(), "Cash earns the one-month T-bill rate."
    try:
        number = as_number(float(source) if isinstance(source, str) else source, "rate", -100.0)
    except ValueError:
        if not isinstance(source, str | Path) or not Path(source).expanduser().is_file():
            raise ValueError(f"rate must be a number, a file or {T_BILL}, not {source!r}") from None
        number = None
    else:
        _refuse_options("the rate is a number", column=column, **reading)
    if number == 0:
        return 0.0, "Cash earns nothing."
    if unit is None:
        raise ValueError(
            'the rate needs its unit: pass rate_unit="percent" if 3% a year is written 3, '
            'or rate_unit="fraction" if it is written 0.03'
        )
    if number is None:
        rates = read_rates(source, column, unit=unit, **reading)
        return rates, rates.attrs["report"]
    fraction = number / 100 if unit == "percent" else number
    if abs(fraction) >= 1:
        cure = 'pass rate_unit="percent"' if unit == "fraction" else "it must be under 100%"
        raise ValueError(f"a rate of {number:g} is {100 * fraction:g}% a year; {cure}")
    return fraction, f"Cash earns {100 * fraction:g}% a year."
