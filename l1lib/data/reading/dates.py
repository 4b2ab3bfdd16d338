"""Parse a column of dates, with one order of day, month and year for the whole column."""

import re
from datetime import date, datetime, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from .cells import Cell
from .names import words

# English, German, French, Spanish, Portuguese, Italian and Dutch. Any unique start will do.
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, spellings in enumerate(_MONTH_NAMES, 1)
    for name in spellings.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_TIME = re.compile(
    r"(?:T|,? +)(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?"
    r" ?(?P<half>[AaPp][Mm])? ?(?P<zone>[A-Z]{0,4} ?(?:[+-]\d\d?(?::?\d\d)?)?)$"
)
_UTC = re.compile(r"Z|UTC|GMT|(UTC|GMT)? ?[+-]00?(:?00)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.IGNORECASE)
_GAP = r"[-/., 年月년월]{1,2}"
_YEAR, _DAY, _NAME = (
    r"(?P<y>\d{4})",
    r"(?P<d>\d\d?)(?:st|nd|rd|th)?",
    r"(?P<name>[^\W\d_]{3,10})",
)
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}{_GAP}(?P<m>\d\d?){_GAP}(?P<d>\d\d?)[.日일]?",
        r"(?P<a>\d\d?)[-/. ] ?(?P<b>\d\d?)[-/. ] ?(?P<y>\d{4}|\d\d)",
        r"(?P<y>(?:18|19|20)\d\d)(?P<m>0[1-9]|1[0-2])(?P<d>[0-3]\d)(?:\.0|[T ]\d{6}Z?)?",
        rf"{_DAY}(?:{_GAP}| de )?{_NAME}(?:{_GAP}| de )?(?P<y>\d{{4}}|\d\d)",
        rf"{_NAME}{_GAP}{_DAY}{_GAP}(?P<y>\d{{4}}|\d\d)",
        rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
        rf"{_YEAR}[-/M年](?P<m>\d\d?)月?",
        rf"(?P<m>\d\d?)[-/]{_YEAR}",
        rf"{_NAME}{_GAP}{_YEAR}",
    )
]
_ISO = re.compile(r"(\d{4})-(\d\d)-(?!00)(\d\d)")
_COUNT = re.compile(r"-?\d{1,19}([.,]\d{1,12})?([eE]\+?\d\d?)?")
_UNIX_EPOCH, _EXCEL_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)
_SECONDS_A_DAY = 86_400
_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = "day first", "month first", "year first"


class _Parts(NamedTuple):
    year: int
    month: int  # with `loose`, month and day are only the first and second number
    day: int  # 0 if only a month is given
    loose: bool
    utc_hour: float | None  # None unless the time is stated in UTC


def is_date(text: str, counts: bool = False) -> bool:
    """Tell whether a cell is spelled like a date or, with ``counts``, is a bare number."""
    return bool(counts and _COUNT.fullmatch(text)) or _split(text) is not None


def is_count(text: str) -> bool:
    """Tell whether a cell has the size of a Unix time or of an Excel serial date."""
    return _tick(_count(text) or 0) is not None


def parse_dates(cells: list[Cell], dayfirst: bool | None, notes: list[str]) -> list[date]:
    """Parse a column into calendar dates."""
    split = [_split(cell.text) for cell in cells]
    parts = [part for part in split if part is not None]
    if len(parts) <= len(cells) / 2:
        return _from_counts(cells, notes)
    if len(parts) < len(cells):
        raise not_a_date(cells[split.index(None)])
    monthly = [part.day == 0 for part in parts]
    if len(set(monthly)) > 1:
        raise not_a_date(cells[monthly.index(sum(monthly) < len(parts) / 2)])
    if monthly[0]:
        notes.append("months dated on their first day")

    days = _choose_order(cells, parts, dayfirst, notes)
    loose = [part.loose for part in parts]
    if len(set(loose)) > 1 and not _is_sorted(days):
        raise cells[loose.index(not loose[0])].error(
            "is spelled unlike the dates above it and the dates are out of order, so a spreadsheet "
            "may have swapped some days and months; write all dates like 2024-01-31"
        )
    if any(part.year < 100 for part in parts):
        if not _is_sorted(days):
            index = max(range(1, len(days)), key=lambda i: abs(days[i] - days[i - 1]))
            raise cells[index].error(
                "is out of order, so its year is in doubt; write years with four digits"
            )
        notes.append("two-digit years read as within the last century")
    return _local_days(days, [part.utc_hour for part in parts], notes)


def not_a_date(cell: Cell) -> ValueError:
    """Build the error for a cell that should be a date."""
    if cell.text.startswith("="):
        return cell.error("is a formula with no saved result; save the file from a spreadsheet")
    return cell.error("is not a date like the others; correct it or delete the line")


def _split(text: str) -> _Parts | None:
    if iso := _ISO.fullmatch(text):  # the common case, for speed
        return _Parts(int(iso[1]), int(iso[2]), int(iso[3]), False, None)
    if not 6 <= len(text) <= 64:
        return None
    text, utc_hour = " ".join(text.removeprefix("'").split()), None
    if ":" in text and (time := _TIME.search(text)):
        text = text[: time.start()]
        if _UTC.fullmatch(time["zone"]):
            utc_hour = int(time["hour"]) + int(time["minute"]) / 60
            if time["half"]:
                utc_hour = utc_hour % 12 + 12 * (time["half"].upper() == "PM")
    text = _WEEKDAY.sub("", text)
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            found = match.groupdict()
            if "a" in found:
                return _Parts(int(found["y"]), int(found["a"]), int(found["b"]), True, utc_hour)
            month = int(found["m"]) if "m" in found else _MONTHS.get("".join(words(found["name"])))
            day = int(found.get("d", 0))
            if month and (day or "d" not in found):
                return _Parts(int(found["y"]), month, day, False, utc_hour)
    return None


def _build(parts: _Parts, order: str, this_year: int) -> date | None:
    year, month, day = (
        parts.year,
        parts.month,
        parts.day if parts.loose else parts.day or 1,
    )
    if parts.loose and order == _DAY_FIRST:
        month, day = day, month
    elif parts.loose and order == _YEAR_FIRST:
        year, month, day = month, day, year
    if year < 100:
        year = this_year + 1 - (this_year + 1 - year) % 100
    try:
        return date(year, month, day) if 1700 <= year < 2200 else None
    except ValueError:
        return None


def _travel(days: list[date]) -> int:
    """Add up the steps from row to row, which a wrong reading makes long."""
    return sum(abs((b - a).days) for a, b in pairwise(days))


def _is_sorted(days: list[date]) -> bool:
    return _travel(days) == (max(days) - min(days)).days


def _is_monthly(days: list[date]) -> bool:
    """Tell whether dates step by months or quarters across a new year."""
    steps = (abs((b - a).days) for a, b in pairwise(days))
    return days[0].year != days[-1].year and all(20 <= step <= 100 for step in steps)


def _choose_order(
    cells: list[Cell], parts: list[_Parts], dayfirst: bool | None, notes: list[str]
) -> list[date]:
    loose = [part for part in parts if part.loose]
    orders = [_DAY_FIRST if dayfirst else _MONTH_FIRST]
    if loose and dayfirst is None:
        orders += [_DAY_FIRST] + [_YEAR_FIRST] * all(part.year < 100 for part in loose)
    this_year = date.today().year
    tried = {order: [_build(part, order, this_year) for part in parts] for order in orders}
    valid = {k: [day for day in days if day] for k, days in tried.items() if None not in days}

    # Most two-digit dates also parse with the year first, so the other readings have to fail.
    if (year_first := valid.pop(_YEAR_FIRST, None)) and _is_sorted(year_first):
        rivals = [[day for day in tried[order] if day] for order in orders[:2]]
        rivals = [days for days in rivals if len(days) > len(parts) / 2]
        if not any(map(_is_sorted, rivals)):
            valid = {_YEAR_FIRST: year_first}
        elif all(2 * _travel(year_first) < _travel(days) for days in rivals):
            raise cells[0].error(
                "could have the year first; write years with four digits, or pass dayfirst=True "
                "or dayfirst=False"
            )
    if not valid:
        order = min(orders[:2], key=lambda order: tried[order].count(None))
        index = tried[order].index(None)
        how = f" when read {order}" if parts[index].loose else ""
        other = f", or pass dayfirst={not dayfirst}" if how and dayfirst is not None else ""
        raise cells[index].error(f"is not a valid date{how}; correct it{other}")
    if len(valid) == 2 and valid[_DAY_FIRST] != valid[_MONTH_FIRST]:
        valid = {order: days for order, days in valid.items() if _is_monthly(days)}
        if len(valid) != 1:
            index = next(i for i, p in enumerate(parts) if p.loose and p.month != p.day)
            raise cells[index].error(
                "could have the day or the month first; pass dayfirst=True or dayfirst=False"
            )
    order, days = valid.popitem()
    if loose:
        notes.append(f"dates read {order}")
    return days


def _count(text: str) -> float | None:
    return float(text.replace(",", ".")) if _COUNT.fullmatch(text) else None


def _tick(count: float) -> float | None:
    """Judge by its size what a number counts, and return that unit in seconds."""
    if 10_000 <= count < 80_000:
        return _SECONDS_A_DAY
    return next((tick for tick in (1, 1e-3, 1e-6, 1e-9) if 1e8 <= abs(count) * tick < 4e9), None)


def _from_counts(cells: list[Cell], notes: list[str]) -> list[date]:
    """Read Unix times or Excel's serial numbers."""
    counts = [_count(cell.text) for cell in cells]
    tick = _tick(median_low(abs(count or 0) for count in counts))
    epoch = _EXCEL_EPOCH if tick == _SECONDS_A_DAY else _UNIX_EPOCH
    moments = []
    for cell, count in zip(cells, counts, strict=True):
        if tick is None or count is None or abs(count * tick) > 7e9:
            raise cell.error("is not a date; write dates like 2024-01-31")
        moments.append(epoch + timedelta(seconds=round(count * tick, 3)))
    days = [moment.date() for moment in moments]
    if tick == _SECONDS_A_DAY:
        notes.append("dates read as Excel serial numbers, counted from 1900")
        return days
    notes.append("dates read as Unix times")
    return _local_days(days, [moment.hour + moment.minute / 60 for moment in moments], notes)


def _local_days(days: list[date], utc_hours: list[float | None], notes: list[str]) -> list[date]:
    """Undo UTC where it shows: midnight east of Greenwich is stamped on the day before."""
    if not any(utc_hours):
        return days
    moved = [
        day + timedelta(days=1) if hour and hour >= 11 and hour % 0.25 == 0 else day
        for day, hour in zip(days, utc_hours, strict=True)
    ]
    # Closing times are late too, but they never fall on a weekend.
    if any(day.weekday() > 4 for day in days) and (
        all(day.weekday() < 5 for day in moved) or all(day.day == 1 for day in moved)
    ):
        if moved != days:
            notes.append("late UTC times read as the local midnight that starts the next day")
        return moved
    notes.append("dates taken in UTC")
    return days
