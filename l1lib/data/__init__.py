"""Dated series: calendars, prices, rates, the bundled markets, and users' files."""
