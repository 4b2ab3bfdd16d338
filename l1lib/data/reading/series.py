"""Put the dates and values of a file together, check them, and report what was read."""

import logging
import os
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Literal, NamedTuple

import pandas as pd

from .cells import Cell, quote
from .columns import choose_column
from .dates import parse_dates
from .files import read_source
from .layout import find_table
from .numbers import is_missing, parse_numbers, unit_of

_log = logging.getLogger("l1lib")


class _Point(NamedTuple):
    day: date
    value: float
    cell: Cell


def read_prices(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    date_column: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> "pd.Series[float]":
    """Read one asset's prices from a CSV, TSV or xlsx file.

    Every argument but ``path`` is worked out from the file. Where the file leaves one in doubt,
    the error says which to pass.

    Parameters
    ----------
    path : str or path-like
        A local file of at most 50 MB and 200,000 lines.
    column : str or int, optional
        The column of prices, by name or by number from 1. By default the adjusted close, else the
        close, else the only column of numbers.
    date_column : str or int, optional
        The column of dates, likewise.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February (True) or in January (False).
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1252"``.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.

    Returns
    -------
    pandas.Series
        Positive floats on a rising index of dates, named after the column. Its ``attrs`` hold
        ``"column"``, ``"skipped"`` (the lines that have a date but no value) and ``"report"``
        (one line on what was read, also logged at INFO on the ``l1lib`` logger).

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or too large, or a price is not positive.
    OSError
        If the file cannot be opened.
    """
    return _read(path, None, column, date_column, dayfirst, decimal, encoding, sheet)


def read_rates(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    unit: Literal["percent", "fraction"],
    date_column: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> "pd.Series[float]":
    """Read interest rates from a CSV, TSV or xlsx file, as fractions a year.

    Parameters
    ----------
    path : str or path-like
        A local file.
    column : str or int, optional
        The column of rates, by name or by number from 1. By default one headed "rate" or
        "yield", else the one that `read_prices` takes.
    unit : {"percent", "fraction"}
        Whether the file writes five percent a year as 5 (or 5%) or as 0.05.
    date_column, dayfirst, decimal, encoding, sheet : optional
        As in `read_prices`.

    Returns
    -------
    pandas.Series
        Fractions a year, which may be zero or negative, with the index and ``attrs`` of
        `read_prices`.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or too large, or its values contradict ``unit``.
    OSError
        If the file cannot be opened.
    """
    if unit not in ("percent", "fraction"):
        raise ValueError(f'{unit!r} is not a unit; pass unit="percent" or unit="fraction"')
    return _read(path, unit, column, date_column, dayfirst, decimal, encoding, sheet)


def _read(
    path: str | os.PathLike[str],
    unit: str | None,  # None for prices
    column: str | int | None,
    date_column: str | int | None,
    dayfirst: bool | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | int | None,
) -> "pd.Series[float]":
    if decimal not in (None, ".", ","):
        raise ValueError(f'{decimal!r} is not a decimal mark; pass decimal="." or decimal=","')
    if dayfirst not in (None, True, False):
        raise ValueError(f"{dayfirst!r} is not a boolean; pass dayfirst=True or dayfirst=False")
    file = Path(path).expanduser()
    notes: list[str] = []
    try:
        source = read_source(file, encoding, sheet, notes)
        table = find_table(source, date_column, notes)
        index, name = choose_column(table, column, rates=unit is not None)
        dates = [Cell(row.line, row.at(table.date_index)) for row in table.rows]
        cells = [Cell(row.line, row.at(index)) for row in table.rows]
        days = {
            cell: day
            for cell, day in zip(cells, parse_dates(dates, dayfirst, notes), strict=True)
            if not is_missing(cell.text)
        }
        if not days:
            raise ValueError(f"has no values in column {quote(name)}; choose another column")
        neighbours = (text for row in table.rows[:500] for text in row.cells)
        values = parse_numbers(list(days), decimal, neighbours, source.separator, notes)
        points = [_Point(days[cell], value, cell) for cell, value in zip(days, values, strict=True)]
        if unit is None:
            ends_file = index == len(table.rows[-1].cells) - 1
            _check_prices(points, source.open_line if ends_file else None, notes)
        else:
            points = _as_fractions(points, unit, notes)
        points = _in_order(points, notes)
    except ValueError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise ValueError(f"{quote(file.name, 100)}{joint}{error}") from error.__cause__

    skipped = [cell.line for cell in cells if cell not in days]
    if skipped:
        notes.insert(0, f"skipped {_rows(skipped)} with no value")
    report = (
        f"Read {len(points):,} {'rate' if unit else 'price'}{'s' * (len(points) > 1)} from column "
        f"{quote(name)} of {quote(file.name, 100)}, {points[0].day} to {points[-1].day}."
    )
    if details := "; ".join(notes):
        report += f" {details[0].upper()}{details[1:]}."
    _log.info("%s", report)
    dated = pd.DatetimeIndex([point.day.isoformat() for point in points], name="date")
    series = pd.Series([point.value for point in points], index=dated, name=name, dtype=float)
    series.attrs = {"column": name, "skipped": skipped, "report": report}
    return series


def _rows(lines: list[int]) -> str:
    if len(lines) == 1:
        return f"1 row (line {lines[0]})"
    return (
        f"{len(lines):,} rows (lines {', '.join(map(str, lines[:3]))}{', ...' * (len(lines) > 3)})"
    )


def _check_prices(points: list[_Point], open_line: int | None, notes: list[str]) -> None:
    currency = ""
    for _, value, cell in points:
        if value <= 0:
            raise cell.error("is not a positive price; correct it, or empty it to skip the day")
        sign = unit_of(cell.text)
        if "%" in sign:
            raise cell.error("is a percentage, not a price; choose another column")
        currency = currency or sign
        if sign and sign != currency:
            raise cell.error(f"is not in {quote(currency)} like the prices above; use one currency")
    if len(points) > 1:
        before, last = points[-2:]
        if last.cell.line == open_line and last.value < before.value / 5:
            raise last.cell.error(
                f"looks cut off after {quote(before.cell.text)}; delete the line, or end it with "
                "a line break if it is right"
            )
    jumps = [b.cell.line for a, b in pairwise(points) if not 0.2 < b.value / a.value < 5]
    if jumps:
        notes.append(f"check {_rows(jumps)} where the price moves fivefold or more")


def _as_fractions(points: list[_Point], unit: str, notes: list[str]) -> list[_Point]:
    scale = 100 if unit == "percent" else 1
    for _, value, cell in points:
        sign = unit_of(cell.text)
        if sign not in ("", "%"):
            raise cell.error("is an amount of money, not a rate; choose another column")
        if value / scale < -0.5 and (unit == "percent" or value < -50):
            raise cell.error("is too low for a rate; empty the cell if it stands for no value")
        if unit == "fraction" and (sign or abs(value) > 1):
            raise cell.error('is in percent, or over 100% a year; pass unit="percent"')
    notes.append("values read as " + ("percent a year" if scale == 100 else "fractions a year"))
    return [_Point(day, value / scale, cell) for day, value, cell in points]


def _in_order(points: list[_Point], notes: list[str]) -> list[_Point]:
    """Sort by date, with one value a day and no date far from all the others."""
    by_day: dict[date, _Point] = {}
    repeats = []
    for point in points:
        known = by_day.setdefault(point.day, point)
        if known.value != point.value:
            raise point.cell.error(
                f"is a second value for {point.day}, after {quote(known.cell.text)} on line "
                f"{known.cell.line}; keep one row a day (no intraday rows) of one asset"
            )
        if known is not point:
            repeats.append(point.cell.line)
    if repeats:
        notes.append(f"dropped {_rows(repeats)} repeating an earlier one")

    points = list(by_day.values())
    rising = [a.day < b.day for a, b in pairwise(points)]
    if len(set(rising)) > 1:
        line = points[rising.index(sum(rising) < len(rising) / 2) + 1].cell.line
        notes.append(f"sorted the dates, which are out of order at line {line}")
    points.sort(key=lambda point: point.day)

    gaps = [(b.day - a.day).days for a, b in pairwise(points)]
    if len(gaps) > 2:
        usual, widest = median(gaps), max(gaps)
        for gap, point in (gaps[0], points[0]), (gaps[-1], points[-1]):
            if gap > max(300, 50 * usual):
                raise ValueError(
                    f"line {point.cell.line}: {point.day} is {gap:,} days from the nearest other "
                    "date; correct it or delete the line"
                )
        if widest > max(30, 5 * usual):
            notes.append(f"gap of {widest:,} days after {points[gaps.index(widest)].day}")
    return points
