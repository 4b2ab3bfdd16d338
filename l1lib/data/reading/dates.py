"""Parse calendar dates, with one order of day, month and year for the whole column."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .cells import Array, Column
from .months import is_month, is_weekday, month_numbers
from .names import fold

NOT_A_DATE = "is not a date like the others; correct it or delete the line"

_WITH_WEEKDAY = (
    re.compile(r"(?P<weekday>[^\W\d]+)(?:-feira)?\.?,? +(?:den |le )?(?P<date>.*)"),
    re.compile(r"(?P<date>.*?[ 日]) ?(?P<weekday>[^\W\d]+)"),
)
_GAP = r"(?:[-/., '\u2019年月년월]{1,2}|\.? del? | d['\u2019]| of | m\. )"
_YEAR, _ANY_YEAR = r"(?P<y>\d{4})", r"(?P<y>\d{4}|\d\d)"
_DAY, _NAME = r"(?P<d>\d\d?)(?:st|nd|rd|th|er|\.?o\b)?", r"(?P<name>[^\W\d_]{2,14})"
# What follows a date: a full stop, a word for "day" or "year", or a weekday in brackets.
_TAIL = r"(?: ?(?:[日일rd\u0433\u0440]|года|року))?\.?(?: ?\(\w{1,3}\))?"
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}{_GAP}(?P<m>\d\d?){_GAP}(?P<d>\d\d?){_TAIL}",
        rf"(?P<a>\d\d?)[-/. ] ?(?P<b>\d\d?)(?:[-/. ] ?|/?'){_ANY_YEAR}{_TAIL}",
        r"(?P<y>(?:18|19|20)\d\d)(?P<m>0[1-9]|1[0-2])(?P<d>[0-3]\d)(?:\.0)?",
        rf"{_DAY}{_GAP}?{_NAME}{_GAP}?{_ANY_YEAR}{_TAIL}",
        rf"{_NAME}{_GAP}{_DAY}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}?{_NAME}{_GAP}?{_DAY}{_TAIL}",
        rf"{_YEAR}[-/m年](?P<m>\d\d?)月?",
        rf"(?P<m>\d\d?)[-/]{_YEAR}",
        rf"{_NAME}{_GAP}{_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}\.?",
    )
]
# Forms that could as well be numbers or labels. Spreadsheets drop their leading zeros.
_COMPACT = re.compile(r"(\d{3,8})(?:\.0)?")
_YEAR_MONTH = re.compile(r"((?:18|19|20)\d\d)(0[1-9]|1[0-2])")
_SHORT_MONTH = re.compile(r"([^\W\d_]{3,14})\.?[-/ ]'?(\d\d)")
_DIRECTION_MARKS = dict.fromkeys([0x200E, 0x200F])
_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = "day first", "month first", "year first"


class _Parts(NamedTuple):
    year: int
    month: int  # with `loose`, month and day are only the first and second number
    day: int  # -1 if only a month is given
    loose: bool
    name: str  # the month's, which has no number until the column's language is known


def is_date(text: str) -> bool:
    """Tell whether a text is spelled like a date."""
    return _split(text) is not None


def could_be_date(text: str) -> bool:
    """Tell whether a text is like 231101, 01112023, 202311 or Nov-23."""
    if short := _SHORT_MONTH.fullmatch(text):
        return is_month(fold(short[1]))
    return bool(_YEAR_MONTH.fullmatch(text)) or (len(text) > 4 and _spaced(text) is not None)


def respell(cells: Column) -> list[str] | None:
    """Spell out a column of distinct bare dates, or return None if it is of another kind."""
    texts = cells.texts
    if all(_YEAR_MONTH.fullmatch(text) for text in texts):
        steps = abs(np.diff([int(text[:4]) * 12 + int(text[4:]) for text in texts]))
        if len({text[:4] for text in texts}) == 1 and _spaced(texts[0]):
            raise cells.error(0, "could be a month or a day; write dates like 2024-01-31")
        if not all(map(_spaced, texts)) or (np.median(steps) in (1, 3) and len(texts) > 3):
            return [f"{text[:4]}-{text[4:]}" for text in texts]
    if short := _SHORT_MONTH.fullmatch(texts[0]):
        # Days without a year would keep one name from row to row.
        if sum(text.startswith(short[1]) for text in texts[:3]) > 1:
            raise cells.error(0, "has no year or no day; write dates like 2024-01-31")
        return [_SHORT_MONTH.sub(r"\1 1 \2", text) for text in texts]
    spaced = list(map(_spaced, texts))
    if spaced.count(None) >= len(texts) / 2:
        return None
    if all(len(text.partition(".")[0]) <= 5 for text in texts):
        # Five digits are Excel's serial numbers, unless they end in a day or a year throughout.
        ends = {text.partition(".")[0][-2:] for text in texts}
        starts = {text.partition(".")[0][:-2] for text in texts}
        if len(texts) < 10 or not all(spaced) or len(starts) < 2:
            return None
        if max(ends) > "31" and len(ends) > 1:
            return None
    return [new or old for new, old in zip(spaced, texts, strict=True)]


def _spaced(text: str) -> str | None:
    if not (match := _COMPACT.fullmatch(text)):
        return None
    digits = match[1].zfill(6 if len(match[1]) <= 6 else 8)
    a, b, c = int(digits[:2]), int(digits[2:4]), int(digits[4:])
    year_last = 0 < min(a, b) <= 12 and max(a, b) <= 31 and (len(digits) == 6 or 1800 <= c < 2200)
    year_first = len(digits) == 6 and 0 < b <= 12 and 0 < c <= 31
    return f"{a}/{b}/{digits[4:]}" if year_last or year_first else None


def parse_dates(
    cells: Column, texts: list[str], dayfirst: bool | None, intraday: bool, notes: list[str]
) -> Array:
    """Parse `texts`, the distinct dates in some cells, into days."""
    split = list(map(_split, texts))
    cells.refuse(np.array([part is None for part in split]), NOT_A_DATE)
    *numbers, names = zip(*filter(None, split), strict=True)
    year, month, day, loose = map(np.array, numbers)
    known = month_numbers(set(names) - {""})
    month += [known.get(name, 0) for name in names]
    cells.refuse(
        (month == 0) & np.array(list(map(bool, names))),
        "has a month whose language is unclear; write dates like 2024-01-31",
    )
    monthly = day < 0
    cells.refuse(monthly != (monthly.mean() >= 0.5), NOT_A_DATE)
    if monthly[0]:
        notes.append("months dated on their first day")
    day = abs(day)

    tried = {
        _MONTH_FIRST: _build(year, month, day),
        _DAY_FIRST: _build(year, np.where(loose, day, month), np.where(loose, month, day)),
    }
    if dayfirst is not None:
        del tried[_MONTH_FIRST if dayfirst else _DAY_FIRST]
    elif loose.any() and (year[loose] < 100).all():
        swapped = np.where(loose, [month, day, year], [year, month, day])
        tried[_YEAR_FIRST] = _build(*swapped)
    elif (year < 100).all() and len(texts) > 3 and texts[0][0].isdigit():
        # 23-Nov-01 seldom has the year first, so that must also give a run of trading days.
        flipped = _build(day, month, year)
        if np.is_busday(flipped).all() or not _is_sorted(tried[_DAY_FIRST]):
            tried[_YEAR_FIRST] = flipped
    order = _choose_order(cells, tried, loose, dayfirst, intraday)
    days = tried[order]
    if loose.any() or order == _YEAR_FIRST:
        notes.append(f"dates read {order}")
    if not _is_sorted(days):
        cells.refuse(
            loose != loose[0],
            "is spelled unlike the dates above it and the dates are out of order, so a spreadsheet "
            "may have swapped some days and months; write all dates like 2024-01-31",
        )
        if (year < 100).any():
            problem = "is out of order, so its year is in doubt; write years with four digits"
            raise cells.error(_steps(days).argmax() + 1, problem)
    if (year < 100).any():
        notes.append("two-digit years read as within the last century")
    return days


@lru_cache(maxsize=4096)  # intraday rows repeat their date
def _split(text: str) -> _Parts | None:
    if not 6 <= len(text) <= 64:
        return None
    text = " ".join(fold(text).translate(_DIRECTION_MARKS).removeprefix("'").split())
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            found = match.groupdict()
            if "a" in found:
                return _Parts(int(found["y"]), int(found["a"]), int(found["b"]), True, "")
            name, day = found.get("name", ""), int(found.get("d", -1))
            if day and (is_month(name) if name else int(found["m"])):
                return _Parts(int(found["y"]), int(found.get("m", 0)), day, False, name)
    for match in filter(None, (pattern.fullmatch(text) for pattern in _WITH_WEEKDAY)):
        if (parts := _split(match["date"].rstrip(", "))) and is_weekday(match["weekday"]):
            return parts
    return None


def _build(year: Array, month: Array, day: Array) -> Array:
    """Return days, with NaT where there is no such date."""
    next_year = date.today().year + 1
    year = np.where(year < 100, next_year - (next_year - year) % 100, year)
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days: Array = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    valid = (year >= 1700) & (year < 2200) & (month >= 1) & (month <= 12)
    days[~valid | (days.astype("M8[M]") != months)] = np.datetime64("NaT", "D")
    return days


def _steps(days: Array) -> Array:
    """Measure the steps between valid dates, which a wrong reading makes long."""
    return np.asarray(abs(np.diff(days[~np.isnat(days)]).astype(int)))


def _is_sorted(days: Array) -> bool:
    return bool(_steps(days).sum() == _steps(np.sort(days)).sum())


def _is_monthly(days: Array) -> bool:
    """Tell whether dates step by months or quarters across a new year."""
    new_year = days[0].item().year != days[-1].item().year
    return new_year and all(20 <= step <= 100 for step in _steps(days))


def _choose_order(
    cells: Column, tried: dict[str, Array], loose: Array, dayfirst: bool | None, intraday: bool
) -> str:
    invalid = {order: np.isnat(days) for order, days in tried.items()}
    usual = [order for order in tried if order != _YEAR_FIRST]
    # Most two-digit dates also parse with the year first, so the other readings have to fail.
    if _YEAR_FIRST in tried and not invalid[_YEAR_FIRST].any() and _is_sorted(tried[_YEAR_FIRST]):
        rivals = [tried[order] for order in usual if invalid[order].mean() < 0.5]
        if not any(map(_is_sorted, rivals)):
            return _YEAR_FIRST
        if all(2 * _steps(tried[_YEAR_FIRST]).sum() < _steps(days).sum() for days in rivals):
            # The rivals step by years, which have no bars and skip no weekends.
            if intraday or (len(loose) > 5 and np.is_busday(tried[_YEAR_FIRST]).all()):
                return _YEAR_FIRST
            raise cells.error(
                0,
                "could have the year first; write years with four digits, or pass dayfirst=True "
                "or dayfirst=False",
            )
    valid = [order for order in usual if not invalid[order].any()]
    if not valid:
        order = min(usual, key=lambda order: invalid[order].sum())
        at = invalid[order].argmax()
        how = f" when read {order}" if loose[at] else ""
        other = f", or pass dayfirst={not dayfirst}" if how and dayfirst is not None else ""
        raise cells.error(at, f"is not a valid date{how}; correct it{other}")
    if len(valid) == 2:
        differ = tried[_DAY_FIRST] != tried[_MONTH_FIRST]
        if len(monthly := [order for order in valid if _is_monthly(tried[order])]) == 1:
            return monthly[0]
        problem = "could have the day or the month first; pass dayfirst=True or dayfirst=False"
        cells.refuse(differ, problem)
    return valid[-1]
