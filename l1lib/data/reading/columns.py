"""Choose the column to read."""

from collections import Counter

from . import names
from .cells import Cell, cure, quote, quote_all
from .layout import Table
from .numbers import is_missing, is_number


def choose_column(table: Table, wanted: str | int | None, rates: bool) -> tuple[int, str]:
    """Return the index and the name of the column asked for, or else of the closing price."""
    width = table.width()
    labels = [[_plain(row.at(i)) for row in table.header] or [""] for i in range(width)]
    titles = _titles(labels, table.date_index)
    others = [i for i in range(width) if i != table.date_index]
    tickers = [i for i in others if _is_ticker(labels[i][0])]
    for index in tickers:
        _check_one_asset(table, index)

    def score(index: int) -> int:
        return names.rank(labels[index][0], rates)

    def has_values(index: int) -> bool:
        texts = (row.at(index) for row in table.rows)
        # A close that is all damaged or all formulas must fail, not yield to another column.
        return not all(map(is_missing, texts)) if score(index) else any(map(is_number, texts))

    if wanted is None:
        found = [i for i in others if i not in tickers and has_values(i)]
        # A column without a heading among headed ones is a row counter.
        found = [i for i in found if labels[i][0]] or found
        found = found or [i for i in others if any(row.at(i) for row in table.rows)][:1]
        if not found:
            raise ValueError("has dates but no values; download or save it again")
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
        raise ValueError(
            f"has {problem}: {quote_all([titles[i] for i in found])}; "
            f"{cure('column', typeable, index + 1)}{' or another' if found[1:] else ' to read it'}"
        )
    return index, titles[index]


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
    if isinstance(wanted, str):
        name = _plain(wanted)
        found = [i for i in indices if titles[i] == name] or [
            i for i in indices if name.casefold() in map(str.casefold, [titles[i], *labels[i]])
        ]
        if found and name:
            return found
    return [i for i in indices if str(i + 1) == str(wanted)]


def _is_ticker(heading: str) -> bool:
    return names.mentions(heading, names.TICKER) and not names.rank(heading)


def _check_one_asset(table: Table, index: int) -> None:
    cells = [Cell(row.line, row.at(index)) for row in table.rows if not is_missing(row.at(index))]
    for cell in cells:
        if cell.text.casefold() != cells[0].text.casefold():
            raise cell.error(
                f"is a second asset after {quote(cells[0].text)}; keep one asset in the file"
            )
