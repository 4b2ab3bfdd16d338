"""Sections 2, 3 and 5 of the paper: the filters, and how to choose their λ."""

# Pickled fits name this module as their classes' home.
from l1lib.filters.results import Fit, L1Fit

__all__ = ["Fit", "L1Fit"]
