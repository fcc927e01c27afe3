import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

from lmtools.estimators.regression import fit_slope, slope_weights


def test_least_squares_matches_polyfit():
    x, y, weights = np.random.default_rng(0).random((3, 20))
    assert_allclose(fit_slope(x, y[None]), np.polyfit(x, y, 1)[0])
    assert_allclose(y @ slope_weights(x, weights), np.polyfit(x, y, 1, w=np.sqrt(weights))[0])


@pytest.mark.parametrize("size", [2, 3, 10, 51])
@pytest.mark.parametrize("ties", [False, True])
def test_lad_reaches_the_optimum_of_the_linear_programme(size, ties):
    rng = np.random.default_rng(size)
    x = np.arange(size) % 4.0 if ties else np.log(np.arange(1, size + 1))
    y = x + rng.standard_cauchy((12, size))
    y = np.round(y) if ties else y
    residuals = y - np.outer(fit_slope(x, y, "lad"), x)
    losses = abs(residuals - np.median(residuals, axis=1, keepdims=True)).sum(axis=1)
    duals = [
        -optimize.linprog(-row, A_eq=[np.ones(size), x], b_eq=[0, 0], bounds=(-1, 1)).fun
        for row in y
    ]
    assert_allclose(losses, duals, atol=1e-9)


def test_lad_fits_an_exact_line_and_passes_nan_on():
    x = np.arange(6.0)
    assert_allclose(fit_slope(x, np.array([2 * x, x * np.nan, 0 * x]), "lad"), [2, np.nan, 0])
