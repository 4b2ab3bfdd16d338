"""Rows and cells as the reader passes them around, and how messages quote them."""

from collections.abc import Sequence
from typing import NamedTuple

MAX_BYTES = 50_000_000
MAX_LINES = 200_000
MAX_CELLS = 5_000_000


class StoredNumber(str):
    """A cell that a workbook stores as a number, so its decimal mark is surely a point."""


class Cell(NamedTuple):
    """A cell's text and the line it is on."""

    line: int
    text: str

    def error(self, problem: str) -> ValueError:
        """Build the error that names this cell."""
        return ValueError(f"line {self.line}: {quote(self.text)} {problem}")


class Row(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    line: int
    cells: list[str]

    def at(self, index: int) -> str:
        """Return a cell's text, which is empty past the end of the row."""
        return self.cells[index] if index < len(self.cells) else ""

    def filled(self) -> int:
        """Count the cells up to the last one that has text."""
        count = len(self.cells)
        while count and not self.cells[count - 1]:
            count -= 1
        return count


class Source(NamedTuple):
    """A file's rows, and what was learnt while reading them."""

    rows: list[Row]
    separator: str | None = None  # None for a workbook
    open_line: int | None = None  # the last line, if no line end closes it


def quote(text: str, limit: int = 40) -> str:
    """Shorten and escape text from a file, so that it is safe to print."""
    return repr(text if len(text) <= limit else text[:limit] + "...")


def quote_all(texts: Sequence[str]) -> str:
    """Quote the first few of some names."""
    more = f" and {len(texts) - 8} more" if len(texts) > 8 else ""
    return ", ".join(map(quote, texts[:8])) + more


def cure(argument: str, name: str, number: int) -> str:
    """Suggest an argument by name, or by number if the name is awkward to type."""
    easy = 0 < len(name) <= 40 and name.isprintable() and not set(name) & set('"\\$`')
    return f'pass {argument}="{name}"' if easy else f"pass {argument}={number}"


def too_large(limit: str) -> ValueError:
    """Build the error for a file beyond one of the size limits."""
    return ValueError(f"is over the limit of {limit}; save only the dates and the column you need")
