"""Prices and rates as the command and the notebooks name them: by market, by file or by number."""

from pathlib import Path
from typing import Any, Literal

import pandas as pd

from l1lib.data import datasets
from l1lib.data.dates import span
from l1lib.data.reading import read_prices, read_rates
from l1lib.filters.checks import as_number
from l1lib.filters.indexes import label

T_BILL = "t-bill"


def _refuse_options(reason: str, **reading: Any) -> None:
    for name, value in reading.items():
        if value is not None:
            setting = f"{name}={value if isinstance(value, bool) else ''}"
            raise ValueError(f"{setting} is for files, and {reason}")


def _load_market(source: str, column: str | int | None, **reading: Any) -> pd.Series:
    if source not in datasets.MARKETS or Path(source).is_file():
        if not Path(source).expanduser().exists():
            raise FileNotFoundError(
                f"there is no file {source!r} (the current folder is {str(Path.cwd())!r}), and "
                f"the bundled markets are {', '.join(datasets.MARKETS)}"
            )
        return read_prices(source, column, **reading)
    start, end = reading.pop("start", None), reading.pop("end", None)
    _refuse_options(f"{source} is a bundled market", column=column, **reading)
    prices = datasets.MARKETS[source]()
    prices = prices.iloc[slice(*span(prices.index, start, end))]
    prices.attrs["bundled"] = True
    prices.attrs["report"] = (
        f"Loaded {len(prices):,} bundled {prices.name} prices, "
        f"{label(prices.index[0])} to {label(prices.index[-1])}."
    )
    return prices


def _market_names(sources: list[str], columns: list[Any], loaded: list[pd.Series]) -> list[str]:
    """Name each market by what tells it from the others: its file, its column, or both."""
    stems = [Path(source).stem for source in sources]
    files = stems if len(set(stems)) == len(stems) else sources
    places = [file for file in files for _ in columns]
    if len(columns) == 1:
        return places
    headings = [str(series.attrs["column"]) for series in loaded]
    if len(sources) == 1:
        return headings
    return [f"{place} {heading}" for place, heading in zip(places, headings, strict=True)]


def load_prices(source: Any, column: Any = None, **reading: Any) -> Any:
    """Return a bundled market by its name, or else `read_prices` of a file, with a report.

    Lists that hold several sources or columns give a basket: a DataFrame with each column of each
    source. `attrs["bundled"]` is there if no file was read. Of `read_prices`' keywords, a bundled
    market takes only `start` and `end`.
    """
    given, columns = (list(v) if isinstance(v, list | tuple) else [v] for v in (source, column))
    if not (given and columns):
        raise ValueError("a list of prices or of columns must not be empty")
    sources = [str(name) for name in given]
    loaded = [_load_market(name, heading, **reading) for name in sources for heading in columns]
    if len(loaded) == 1:
        return loaded[0]
    names = _market_names(sources, columns, loaded)
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"the basket holds {twice[0]!r} twice; name each file and column once")
    basket = pd.concat(loaded, axis=1, keys=names, sort=True)
    reports = [f"{name}: {one.attrs['report']}" for name, one in zip(names, loaded, strict=True)]
    basket.attrs = {"report": "\n".join(reports), "reports": reports}
    if all("bundled" in series.attrs for series in loaded):
        basket.attrs["bundled"] = True
    return basket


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
