"""Parse a column of numbers, with one decimal mark for the whole column."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from .cells import Cell, StoredNumber, quote

_MISSING = re.compile(
    r"[.\-\u2013\u2014]{0,3}|n[./]?[ad]\.?|nan|null|none|nil|<na>|\\n|#n/?a\b.*|#nv"
    r"|missing|no data|(bank |market )?(holiday|closed)",
    re.IGNORECASE,
)
_UNIT = (
    r"[A-Z]{0,2}[$¢£¤¥\u20a0-\u20c0\uffe5]|%|円|元|원|zł|Kč|kr\.?|Fr\.|Rs\.?"
    r"|USD|EUR|GB[PpX]|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|BRL|MXN|ZAR|TRY"
)
_DRESSED = re.compile(rf"([+-]?) ?({_UNIT})? ?([+-]?[\d.,][\d.,' eE+-]*?) ?({_UNIT})?", re.ASCII)
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ")
# Thousands come in threes, or in India's twos and then a three.
_DIGITS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+"
        rf"|[1-9]\d?([{group}]\d\d)+[{group}]\d{{3}})([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


def is_missing(text: str) -> bool:
    """Tell whether a cell says that the day has no value."""
    return _MISSING.fullmatch(text) is not None


def is_number(text: str) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return bool(_marks(text))


def unit_of(text: str) -> str:
    """Return a number's currency or percent sign, if it has one."""
    return _undress(text)[1]


def parse_numbers(
    cells: list[Cell],
    decimal: str | None,
    neighbours: Iterable[str],
    separator: str | None,
    notes: list[str],
) -> list[float]:
    """Parse a column; ``neighbours``, cells of other columns, can settle what 1,234 means."""
    digits = [_undress(cell.text)[0] for cell in cells]
    readings = {
        mark: [
            _value(text, "." if isinstance(cell.text, StoredNumber) else mark)
            for cell, text in zip(cells, digits, strict=True)
        ]
        for mark in decimal or ".,"
    }
    mark = min(readings, key=lambda mark: readings[mark].count(None))
    if None in readings[mark]:
        raise _not_a_number(cells[readings[mark].index(None)], mark, decimal)

    if decimal is None:
        pairs = zip(cells, readings["."], readings[","], strict=True)
        doubtful = [cell for cell, a, b in pairs if a != b and None not in (a, b)]
        if doubtful and all(None not in values for values in readings.values()):
            mark = _settle(doubtful, neighbours, separator)
            if mark == "." and "," in doubtful[0].text:
                notes.append("commas read as thousands marks")
        # A thousandfold step beside such a cell means that the mark is wrong for some cells.
        lines = {cell.line for cell in doubtful}
        for (above, a), (below, b) in pairwise(zip(cells, readings[mark], strict=True)):
            if a and b and {above.line, below.line} & lines and not 1 / 500 < abs(a / b) < 500:
                raise below.error(
                    f"follows {quote(above.text)}, so the decimal mark is unclear; correct the "
                    'cell, or pass decimal="." or decimal=","'
                )
    if mark == ",":
        notes.append("decimal commas")
    return [value for value in readings[mark] if value is not None]


def _undress(text: str) -> tuple[str, str]:
    """Split a cell into its signed digits and its unit."""
    if len(text) > 64:
        return "", ""
    if text.isascii() and text.replace(".", "").isdigit():  # the common case, for speed
        return text, ""
    text = text.translate(_LOOKALIKES).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):  # Excel's way to keep a number as text
        text = text[2:-1]
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _DRESSED.fullmatch(text)
    return (match[1] + match[3], (match[2] or "") + (match[4] or "")) if match else ("", "")


def _value(digits: str, mark: str) -> float | None:
    if not _DIGITS[mark].fullmatch(digits):
        return None
    value = float(digits.translate(_TO_PLAIN[mark]))
    return value if math.isfinite(value) else None


def _marks(text: str) -> str:
    """Return the decimal marks under which a cell is a number."""
    digits = _undress(text)[0]
    return "".join(mark for mark in ".," if _DIGITS[mark].fullmatch(digits))


def _settle(doubtful: list[Cell], neighbours: Iterable[str], separator: str | None) -> str:
    """Choose the mark for a column in which every number could be read both ways."""
    shown = Counter(_marks(text) for text in neighbours if not isinstance(text, StoredNumber))
    if not shown[","] and separator == "," and not any("," in cell.text for cell in doubtful):
        return "."
    for mark, other in ".,", ",.":
        # One stray cell must not scale the whole column by a thousand.
        if shown[mark] > min(len(doubtful), 20) / 2 and not shown[other]:
            return mark
    digits = _undress(doubtful[0].text)[0]
    raise doubtful[0].error(
        f"could be {_value(digits, '.'):g} or {_value(digits, ','):g}; "
        'pass decimal="." for the first or decimal="," for the second'
    )


def _not_a_number(cell: Cell, mark: str, decimal: str | None) -> ValueError:
    if is_number(cell.text) and mark not in _marks(cell.text):
        other = f', or pass decimal="{_marks(cell.text)}"' if decimal else ""
        return cell.error(f"does not fit the decimal mark {mark!r}; correct the cell{other}")
    if cell.text.startswith("="):
        return cell.error("is a formula with no saved result; save the file from a spreadsheet")
    if "\ufffd" in cell.text or re.search(r"[\x80-\xff]", cell.text):
        return cell.error('is not a number; correct the cell, or pass encoding="gbk" or the like')
    return cell.error("is not a number; correct the cell, or empty it to skip the day")
