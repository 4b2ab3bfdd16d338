"""Time l1lib beside its peers, and write docs/performance.md. Run with `make bench`."""
