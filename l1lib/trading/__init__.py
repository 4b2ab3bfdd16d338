"""Section 4 of the paper: from prices to drift, then to positions, wealth and metrics."""
