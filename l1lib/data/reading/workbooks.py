"""Turn one sheet of an xlsx workbook into rows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .cells import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_LINES,
    Row,
    StoredNumber,
    cure,
    quote,
    quote_all,
    too_large,
)
from .layout import date_columns


class _TooLargeError(Exception):
    """Carries a size limit past the handler for damaged workbooks."""


def read_workbook(data: bytes, sheet: str | int | None, notes: list[str]) -> list[Row]:
    """Read the sheet asked for, or else the only visible one that has dated rows."""
    with _guarded():
        # zipfile never unpacks more than a member declares, so the declared sizes are a bound.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise _TooLargeError(f"{MAX_BYTES // 10**6} MB unpacked")
        import openpyxl

        formulas, results = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            for data_only in (False, True)
        )
    titles = [page.title for page in formulas.worksheets]
    if sheet is None:
        wanted = [page.title for page in formulas.worksheets if page.sheet_state == "visible"]
    elif sheet in titles:
        wanted = [str(sheet)]
    else:
        wanted = [title for number, title in enumerate(titles, 1) if str(number) == str(sheet)]
    if not wanted:
        raise ValueError(f"has no sheet {quote(str(sheet))}; its sheets are {quote_all(titles)}")

    found: dict[str, list[Row]] = {}
    room = MAX_CELLS
    for title in wanted:
        with _guarded():
            rows, room = _read_sheet(formulas[title], results[title], room)
        if len(wanted) == 1 or date_columns(rows):
            found[title] = rows
        if len(found) > 1:
            break
    if len(found) != 1:
        title = next(iter(found or wanted))
        raise ValueError(
            f"has {'several sheets' if found else 'no sheet'} with dated rows among "
            f"{quote_all(wanted)}; {cure('sheet', title, titles.index(title) + 1)} or another"
        )
    title, rows = found.popitem()
    if len(titles) > 1:
        notes.append(f"sheet {quote(title)}")
    return rows


@contextmanager
def _guarded() -> Iterator[None]:
    """Silence openpyxl's warnings about styles, and turn its many error types into one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except _TooLargeError as error:
        raise too_large(str(error)) from None
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(
            "is a damaged workbook or another kind of zip file; unpack it, or save it again as "
            ".xlsx or CSV"
        ) from error


def _read_sheet(formulas: Any, results: Any, room: int) -> tuple[list[Row], int]:
    """Return a sheet's rows, and how many more cells there is room for."""
    rows, has_formulas = [], False
    formulas.reset_dimensions()  # the declared size may be too small, or huge
    for line, cells in enumerate(formulas.iter_rows(), 1):
        room -= len(cells) or 1
        if line > MAX_LINES or room < 0:
            raise _TooLargeError(f"{MAX_LINES:,} lines or {MAX_CELLS:,} cells")
        has_formulas = has_formulas or any(cell.data_type == "f" for cell in cells)
        rows.append(Row(line, [_text(cell) for cell in cells]))
    if has_formulas:
        results.reset_dimensions()
        for row, cells in zip(rows, results.iter_rows(), strict=True):
            for index, cell in enumerate(cells):
                # A formula that was never calculated keeps its text: it is not an empty cell.
                if cell.value is not None or cell.data_type == "str":
                    row.cells[index] = _text(cell)
    return [row for row in rows if any(row.cells)], room


def _text(cell: Any) -> str:
    if cell.data_type == "f":
        return cell.value if isinstance(cell.value, str) else "=..."
    if cell.value is None:
        return ""
    if cell.data_type != "n":
        return str(cell.value).strip()
    # A cell that shows 5.25% stores 0.0525, unless the sign is only a quoted or escaped label.
    if "%" in cell.number_format and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return StoredNumber(f"{cell.value * 100:.15g}%")
    return StoredNumber(cell.value)
