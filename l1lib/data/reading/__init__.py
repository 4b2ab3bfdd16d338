"""Read a dated series from a CSV, TSV or xlsx file.

``files`` and ``workbooks`` turn a file into rows of text. ``layout`` finds the table among the
rows and ``columns`` picks the column, both by the headings that ``names`` knows. ``dates`` and
``numbers`` parse the two columns, and ``series`` checks the result and writes the report.
"""

from .series import read_prices, read_rates

__all__ = ["read_prices", "read_rates"]
