"""Find the table among a file's rows: its dates, its header, and where it starts and ends."""

import re
from collections import Counter
from typing import NamedTuple

from . import names
from .cells import Cell, Row, Source, cure, quote, quote_all
from .dates import is_count, is_date, not_a_date
from .numbers import is_missing, is_number

_TOP = 100  # rows searched for the heading of the date column


class Table(NamedTuple):
    """The dated rows of a file and their headings."""

    rows: list[Row]
    date_index: int
    header: list[Row]  # the row that names the columns, then any others, such as tickers

    def width(self) -> int:
        """Count the columns."""
        return max(len(row.cells) for row in self.header + self.rows)


def date_columns(rows: list[Row]) -> list[int]:
    """List the columns that hold dates; numbers count only for want of spelled dates."""
    sample = [
        row.cells[:1000]
        for row in rows[:: len(rows) // 100 + 1]
        if any(is_number(text) or is_missing(text) for text in row.cells)
    ]
    headed = {
        index
        for row in rows[:_TOP]
        for index, text in enumerate(row.cells[:1000])
        if len(text) < 30 and names.mentions(text, names.DATE)
    }
    spelled = Counter(i for cells in sample for i, text in enumerate(cells) if is_date(text))
    counted = Counter(
        i
        for cells in sample
        for i, text in enumerate(cells)
        # A first column of five-digit numbers may well be prices, so those need a heading.
        if (i in headed or (i == 0 and len(text.partition(".")[0]) > 8)) and is_count(text)
    )
    enough = max([0, *spelled.values(), *counted.values()]) / 2
    for hits in spelled, counted:
        if found := sorted(index for index, count in hits.items() if count > enough):
            return found
    return []


def find_table(source: Source, date_column: str | int | None, notes: list[str]) -> Table:
    """Set the dated rows apart from titles, header and footer, losing no price on the way."""
    rows = source.rows
    if not rows:
        raise ValueError("is empty; download or save it again")
    index = _date_index(rows, date_column)
    sample = rows[:: len(rows) // 100 + 1]
    counts = sum(is_count(r.at(index)) for r in sample) > sum(is_date(r.at(index)) for r in sample)
    dated = [is_date(row.at(index), counts) for row in rows]
    if not any(dated):
        raise Cell(rows[-1].line, rows[-1].at(index)).error(
            "is not a date, nor is any cell of its column; write dates like 2024-01-31"
        )
    # A title can be a date too, so the table starts where dates come with numbers.
    with_numbers = (i for i, row in enumerate(rows) if dated[i] and _has_number(row, index))
    first = next(with_numbers, dated.index(True))
    while first and dated[first - 1]:
        first -= 1
    last = len(rows) - dated[::-1].index(True)

    header = _find_header(rows[:first], index)
    repeats = [row.cells for row in rows[:first][-_TOP:]]
    for row, has_date in zip(rows[first:last], dated[first:last], strict=True):
        if not (has_date or row.cells in repeats or _is_remark(row)):
            raise not_a_date(Cell(row.line, row.at(index)))
    for row in rows[last:]:
        if _is_data(row, index) and not names.mentions(row.at(index), names.SUMMARY):
            raise not_a_date(Cell(row.line, row.at(index)))
    if last < len(rows):
        notes.append(f"footer from line {rows[last].line} ignored")
    body = [row for row, has_date in zip(rows[first:], dated[first:], strict=True) if has_date]
    table = Table(body, index, header)
    if source.separator is not None:
        _check_widths(table, source)
    return table


def _date_index(rows: list[Row], wanted: str | int | None) -> int:
    if wanted is not None:
        if isinstance(wanted, str):
            for row in rows[:_TOP]:
                found = [i for i, t in enumerate(row.cells) if t.casefold() == wanted.casefold()]
                if len(found) > 1:
                    raise ValueError(
                        f"has several columns {quote(wanted)}; pass date_column={found[0] + 1} "
                        "or another's number"
                    )
                if found and not is_number(wanted):
                    return found[0]
        if str(wanted).isdecimal() and 1 <= int(wanted) <= max(len(row.cells) for row in rows):
            return int(wanted) - 1
        raise ValueError(
            f"has no column {quote(str(wanted))}; give date_column a heading or a number from 1"
        )

    found = date_columns(rows)
    if not found:
        row = rows[min(len(rows) - 1, 1)]
        raise ValueError(
            f"has no rows with a date and a value (line {row.line} has {quote_all(row.cells)}); "
            "write dates like 2024-01-31 in a column of their own, or pass date_column=1 or "
            "another column's number"
        )
    for row in rows:
        texts = [row.at(i) for i in found]
        # Opening and closing times of one day agree on the date.
        if len({text[:10] for text in texts}) > 1 and all(map(is_date, texts)):
            raise ValueError(
                f"line {row.line}: has several dates, {quote_all(texts)}; "
                f"{cure('date_column', '', found[0] + 1)} or date_column={found[1] + 1}"
            )
    return found[0]


def _has_number(row: Row, date_index: int) -> bool:
    return any(is_number(text) for i, text in enumerate(row.cells) if i != date_index)


def _has_text(row: Row, date_index: int) -> bool:
    return not all(map(is_missing, row.cells[:date_index] + row.cells[date_index + 1 :]))


def _is_remark(row: Row) -> bool:
    """Tell a comment or a row of empty markers from a lost date such as ``#REF!``."""
    comment = re.match(r"(#+|//)( |[A-Za-z][a-z])", row.cells[0])
    return bool(comment) or all(map(is_missing, row.cells))


def _is_data(row: Row, date_index: int) -> bool:
    """Tell whether a row without a date is a damaged row of the table rather than prose."""
    if _is_remark(row):
        return False
    text = row.at(date_index)
    if text[:1].isdigit() and not re.search(r"[^\W\d]{4}", text):
        return True
    # "Saved on May 5, 2024" splits at its comma into words and a year.
    if len(text.split()) > 3 and re.fullmatch(r"20\d\d\.?", row.at(date_index + 1)):
        return False
    return _has_number(row, date_index)


def _find_header(above: list[Row], date_index: int) -> list[Row]:
    """Take up to three adjacent rows of headings, and put the one that names the columns first."""
    block: list[Row] = []
    for row in reversed(above[-_TOP:]):
        label = row.at(date_index)
        # A ticker can be a number, and pandas heads a nameless series ",0".
        heading = names.only(label, names.DATE | names.TICKER) or row.cells == ["", "0"]
        if _is_data(row, date_index) and not heading:
            if not block or (label[:1].isdigit() and _has_number(row, date_index)):
                raise not_a_date(Cell(row.line, label))
            break
        if block and (len(block) == 3 or row.line < block[-1].line - 1):
            break
        if _has_text(row, date_index):
            block.append(row)

    # A merged cell, as over the tickers of one field, has its text in the first column only.
    for i, row in enumerate(block[1:], 1):
        texts = list(row.cells)
        for j in range(1, len(texts)):
            if not texts[j] and date_index not in (j - 1, j):
                texts[j] = texts[j - 1]
        block[i] = Row(row.line, texts)

    def merit(row: Row) -> tuple[bool, bool]:
        fields = (text for i, text in enumerate(row.cells) if i != date_index)
        return any(map(names.rank, fields)), names.mentions(row.at(date_index), names.DATE)

    return sorted(block, key=merit, reverse=True)


def _check_widths(table: Table, source: Source) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    usual = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    last = table.rows[-1]
    if last.line == source.open_line and len(last.cells) < usual:
        raise Cell(last.line, str(source.separator).join(last.cells)).error(
            "looks cut off; delete the line or download the file again"
        )
    rows = [row for row in table.rows if _has_text(row, table.date_index)]
    if not rows:
        return
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    same_filling = len({row.filled() for row in rows}) == 1
    head = max(table.header, key=Row.filled, default=None)
    named = head.filled() if head else 0
    for row in rows:
        if head and len(row.cells) != len(head.cells) and row.filled() > named:
            expected = f"the header has {named}"
        elif len(row.cells) != usual and not same_filling:
            expected = f"other lines have {usual}"
        else:
            continue
        raise Cell(row.line, str(source.separator).join(row.cells)).error(
            f"has {len(row.cells)} cells where {expected}; correct the line, and put quotes "
            "around any number that contains the separator"
        )
