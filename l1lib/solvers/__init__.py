"""Numba kernels on plain float arrays; `docs/solvers.md` explains each one.

Numba's disk cache misses edits to a callee in another file, so no kernel calls across files.
"""
