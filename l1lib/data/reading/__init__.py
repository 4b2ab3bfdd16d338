"""Read a dated series from a text file, a workbook or a Parquet file.

``files`` has ``text``, ``workbooks`` or ``parquet`` turn a file into rows of text. ``layout`` finds
the table among the rows and ``columns`` picks the column, both by the headings that ``names``
knows. ``times`` (with ``dates`` and ``months``) and ``numbers`` parse the two columns. ``order``
checks the dates, ``values`` and ``splits`` the numbers, and ``series`` joins it all and reports.
"""

from .series import read_prices, read_rates

__all__ = ["read_prices", "read_rates"]
