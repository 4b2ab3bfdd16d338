"""Choose the column to read."""

from collections import Counter

import pandas as pd

from . import names
from .bars import find_close
from .cells import RETURNS_CURE, Array, cure, each, quote, quote_all
from .layout import Table
from .numbers import is_missing, is_number


def choose_column(
    table: Table, moments: Array, wanted: str | int | None, kind: str, notes: list[str]
) -> tuple[int, list[str]]:
    """Return the index of the column asked for, or else of the close, and its name and headings."""
    width = table.width()
    labels = [[_plain(row.at(i)) for row in table.header] or [""] for i in range(width)]
    titles = _titles(labels, table.date_index)
    others = [i for i in range(width) if i != table.date_index]
    tickers = [i for i in others if _is_ticker(labels[i][0])]
    for index in tickers:
        _check_one_asset(table, index)

    def score(index: int) -> int:
        return names.rank(labels[index][0], kind)

    def has_values(index: int) -> bool:
        texts = pd.unique(table.rows.column(index).texts)
        # A close that is all damaged or all formulas must fail, not yield to another column.
        return not all(map(is_missing, texts)) if score(index) else any(map(is_number, texts))

    if wanted is None:
        found = [i for i in others if i not in tickers and has_values(i)]
        # A column without a heading among headed ones is a row counter.
        found = [i for i in found if labels[i][0]] or found
        found = found or [i for i in others if any(table.rows.column(i).texts)][:1]
        if not found:
            raise ValueError("has dates but no values; download or save it again")
        if not table.header and len(found) > 3:
            if (close := find_close(table.rows, moments, found)) is None:
                raise ValueError(
                    f"has no headings, and {len(found)} columns of numbers that show no close; "
                    "pass column= with the close's number, counting all columns from 1"
                )
            notes.append("no headings, so the close was told from the open, high and low")
            found = [close]
    else:
        found = _matches(wanted, others, titles, labels)
        if not found:
            raise ValueError(
                f"has no column {quote(str(wanted))} of values; "
                f"its columns are {quote_all([titles[i] for i in others])}"
            )

    best = max(map(score, found))
    found = [i for i in found if score(i) == best]
    index = found[0]
    doubtful = not best and (
        names.mentions(labels[index][0], names.DECOY) or any(map(score, others))
    )
    if len(found) > 1 or (wanted is None and doubtful):
        problem = "several columns that could be meant" if found[1:] else "no close, only"
        typeable = titles[index] if labels[index][0] and titles.count(titles[index]) == 1 else ""
        returns = kind == "price" and any(names.means_returns(labels[i][0]) for i in found)
        hint = f"if they are returns, as they look, {RETURNS_CURE}, or else " * returns
        raise ValueError(
            f"has {problem}: {quote_all([titles[i] for i in found])}; {hint}"
            f"{cure('column', typeable, index + 1)}{' or another' if found[1:] else ' to read it'}"
        )
    return index, [titles[index], *labels[index][1:]]


def _plain(text: str) -> str:
    """Make a heading safe to print and to use as the name of a Series."""
    return "".join(filter(str.isprintable, " ".join(text[:200].split())))


def _titles(labels: list[list[str]], date_index: int) -> list[str]:
    """Name each column, adding its other headings, such as a ticker, where names repeat."""
    uses = Counter(own[0] for i, own in enumerate(labels) if i != date_index)
    return [
        (" ".join(filter(None, own)) if uses[own[0]] > 1 else own[0]) or f"column {number}"
        for number, own in enumerate(labels, 1)
    ]


def _matches(
    wanted: str | int, indices: list[int], titles: list[str], labels: list[list[str]]
) -> list[int]:
    """Match a name exactly, then in any case or header row, then as a column's number."""
    name = _plain(str(wanted))
    found = [i for i in indices if titles[i] == name] or [
        i for i in indices if name.casefold() in map(str.casefold, [titles[i], *labels[i]])
    ]
    if found and name:
        return found
    return [i for i in indices if str(i + 1) == str(wanted)]


def _is_ticker(heading: str) -> bool:
    return names.mentions(heading, names.TICKER) and not names.rank(heading)


def _check_one_asset(table: Table, index: int) -> None:
    cells = table.rows.column(index)
    cells = cells.take(~each(is_missing, cells.texts))
    for first in cells.texts[:1]:
        other = each(str.casefold, cells.texts, object) != first.casefold()
        cells.refuse(other, f"is a second asset after {quote(first)}; keep one asset in the file")
