"""The constant or straight line that every filter tends to, and the λ at which L1 reaches it."""

import numpy as np

from l1lib.solvers.jit import Floats, Integers, kernel


@kernel
def residuals(y: Floats, order: int) -> tuple[Floats, float]:
    """Return y less its least-squares constant (order 1) or line (order 2), and the slope."""
    n = len(y)
    middle = (n - 1) / 2.0
    residual, slope = y - y[0], 0.0
    for _ in range(2):  # The second pass removes the rounding of the first.
        total = moment = 0.0
        for t in range(n):
            total += residual[t]
            moment += residual[t] * (t - middle)
        tilt = 12.0 * moment / (n * (n * n - 1.0)) if order == 2 and n > 1 else 0.0
        for t in range(n):
            residual[t] -= total / n + tilt * (t - middle)
        slope += tilt
    return residual, slope


@kernel
def lambda_max(y: Floats, order: int) -> float:
    """Return the largest dual of the polynomial fit.

    The dual is a running sum (order 1) or double running sum (order 2) of the residuals. That
    equals the paper's (DDᵀ)⁻¹Dy without solving a system whose condition number is n⁴.
    """
    once = twice = peak = 0.0
    for residual in residuals(y, order)[0][: len(y) - order]:
        once += residual
        twice += once
        peak = max(peak, abs(twice if order == 2 else once))
    return peak


@kernel
def window_lambda_max(y: Floats, ends: Integers, width: int, order: int) -> Floats:
    """Return λmax of the `width` points up to each end."""
    return np.array([lambda_max(y[end - width + 1 : end + 1], order) for end in ends])
