"""λmax, the HP rule and Algorithm 1, against the paper's formulas written out plainly."""

import statistics

import numpy as np
import pytest

import l1lib
from l1lib.filters.calibration import Scheme
from reference import clarabel, differences, price_series, walk

both_orders = pytest.mark.parametrize("order", [1, 2])
FILTERS = {1: l1lib.level_filter, 2: l1lib.trend_filter}


def dense_lambda_max(y, order):
    d = differences(len(y), order)
    return np.abs(np.linalg.solve(d @ d.T, d @ y)).max()


def by_library(y, lam, order):
    return FILTERS[order](y, lam).trend


def by_clarabel(y, lam, order):
    return clarabel(y, *((lam, 0.0) if order == 1 else (0.0, lam)))


def algorithm_1(y, train, test, order, solve, folds, grid_size, grid_floor=None, grid_stretch=1):
    """Return the grid, its errors, and whether the paper's lower bound was positive."""
    starts = [len(y) - k * test for k in range(1, folds + 1)]
    lams = [dense_lambda_max(y[start : start + test], order) for start in starts]
    mean, deviation = statistics.mean(lams), statistics.stdev(lams)
    low, high = mean - 2 * deviation, mean + 2 * deviation
    is_defined = low > 0
    if not is_defined:
        low = grid_floor * high if grid_floor else min(lams)
    grid = [low * (grid_stretch * high / low) ** (j / grid_size) for j in range(1, grid_size + 1)]
    errors = []
    for lam in grid:
        total = 0.0
        for start in starts:
            x = solve(y[start - train : start], lam, order)
            slope = x[-1] - x[-2] if order == 2 else 0.0
            total += sum((y[start + h] - x[-1] - (h + 1) * slope) ** 2 for h in range(test))
        errors.append(total)
    return grid, errors, is_defined


@both_orders
def test_lambda_max_is_the_papers_formula_and_where_the_last_break_goes(order):
    y = walk(50)
    lam = l1lib.lambda_max(y, order)
    assert lam == pytest.approx(dense_lambda_max(y, order), rel=1e-8)
    assert len(FILTERS[order](y, 0.999 * lam).breaks) > 0
    assert len(FILTERS[order](y, 1.001 * lam).breaks) == 0


def test_hp_lambda_is_the_papers_formula():
    assert l1lib.hp_lambda(2 * np.pi) == pytest.approx(10.27 / 2)
    assert l1lib.hp_lambda(520) == pytest.approx(16 * l1lib.hp_lambda(260))


@both_orders
def test_cross_validation_matches_a_general_convex_solver(order):
    y = walk(70, seed=3)
    grid, errors, _ = algorithm_1(y, 30, 10, order, by_clarabel, folds=3, grid_size=4)
    cv = l1lib.cross_validate(y, 30, 10, order=order, folds=3, grid_size=4)
    np.testing.assert_allclose(cv.grid, grid, rtol=1e-8)
    np.testing.assert_allclose(cv.errors, errors, rtol=1e-4)
    assert cv.lam == pytest.approx(grid[np.argmin(errors)])
    np.testing.assert_allclose(cv.fit.trend, by_clarabel(y[-30:], cv.lam, order), atol=1e-6)


@both_orders
@pytest.mark.parametrize("extra", [{}, {"grid_floor": 0.01}, {"grid_stretch": 30.0}], ids=str)
def test_cross_validation_matches_a_plain_loop(order, extra):
    seen = set()
    for seed, folds in enumerate([2, 2, 3, 3, 5, 12, 12]):
        y, settings = walk(330, seed), {"folds": folds, "grid_size": 15, **extra}
        grid, errors, is_defined = algorithm_1(y, 80, 20, order, by_library, **settings)
        cv = l1lib.cross_validate(y, 80, 20, order=order, **settings)
        np.testing.assert_allclose(cv.grid, grid, rtol=1e-7)
        np.testing.assert_allclose(cv.errors, errors, rtol=1e-6)
        best = [lam for lam, e in zip(grid, errors, strict=True) if e < min(errors) * (1 + 1e-9)]
        assert cv.lam == pytest.approx(best[-1])
        seen.add(bool(is_defined))
    assert seen == {True, False}


@both_orders
def test_ties_go_to_the_larger_lambda(order):
    cv = l1lib.cross_validate(walk(200), 40, 10, order=order, grid_size=3, grid_stretch=1e12)
    np.testing.assert_allclose(cv.errors, cv.errors[0])  # No candidate leaves a break.
    assert cv.lam == cv.grid[-1]


def test_only_the_last_windows_are_read():
    y = np.log(price_series(300))
    cv, on_tail = l1lib.cross_validate(y, 40, 10), l1lib.cross_validate(y[-160:], 40, 10)
    np.testing.assert_allclose(cv.errors, on_tail.errors, rtol=1e-9)
    assert cv.fit.trend.index.equals(y.index[-40:])


@pytest.mark.parametrize(("order", "slope"), [(1, 0.0), (2, 0.0), (2, 0.1)])
def test_a_series_without_noise_is_forecast_exactly(order, slope):
    cv = l1lib.cross_validate(3 + slope * np.arange(160), 40, 10, order=order)
    np.testing.assert_allclose(cv.errors, 0, atol=1e-18)
    np.testing.assert_allclose(cv.fit.forecast(2), 3 + slope * np.array([160, 161]))


@both_orders
def test_a_stale_block_does_not_collapse_the_grid(order):
    y = walk(160)
    y[-25:] = y[-25]
    grid = l1lib.cross_validate(y, 40, 10, order=order).grid
    assert grid[-1] > grid[0] > 1e-3 * grid[-1]


def test_a_straight_block_does_not_collapse_the_grid():
    y = walk(160)
    y[-25:] = np.linspace(y[-25], y[-1], 25)  # As interpolating over a gap leaves it.
    grid = l1lib.cross_validate(y, 40, 10).grid
    assert grid[-1] > grid[0] > 1e-3 * grid[-1]


@both_orders
@pytest.mark.parametrize("small", [np.int8, np.uint8, np.int16])
def test_small_numpy_integers_do_not_overflow(order, small):
    y, sizes = np.log(price_series(700)), {"train": 120, "test": 110, "folds": 5, "order": order}
    cv = l1lib.cross_validate(y, **{name: small(size) for name, size in sizes.items()})
    expected = l1lib.cross_validate(y, **sizes)
    np.testing.assert_array_equal(cv.errors, expected.errors)
    assert cv.fit.trend.equals(expected.fit.trend)


def test_a_history_too_long_for_its_integer_type_is_still_required():
    scheme = Scheme(*np.array([30_000, 20_000, 2, 15], np.int16), None, 1.0)
    assert scheme.history == 70_000
    with pytest.raises(ValueError, match="need 70000 points"):
        l1lib.cross_validate(walk(5000), np.int16(30_000), np.int16(20_000), folds=np.int16(2))


@pytest.mark.parametrize("run", [l1lib.cross_validate, l1lib.rolling_trend])
def test_an_absurd_grid_is_refused(run):
    y = walk(10_000)
    for grid_size in 1001, 10**30:
        with pytest.raises(ValueError, match="grid_size must be at most 1,000"):
            run(y, grid_size=grid_size)
    with pytest.raises(ValueError, match="folds must be at most 1,000,000"):
        run(y, folds=10**30)
    with pytest.raises(ValueError, match="reduce folds= or grid_size="):
        run(y, 10, 3, folds=3000, grid_size=1000)
