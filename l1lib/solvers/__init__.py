"""Numba kernels on plain float arrays; `docs/solvers.md` explains each one.

An edit to any file here recompiles every kernel, so whatever kernels share belongs here.
"""
