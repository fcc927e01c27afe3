import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from lmtools import ARFIMAProcess
from lmtools.processes.polynomials import divide_in_place
from lmtools.processes.toeplitz import cholesky_columns, prediction_errors

ACOVF = ARFIMAProcess(0.4, [0.5], [-0.2]).acovf(40)
FACTOR = np.linalg.cholesky(toeplitz(ACOVF))


def test_prediction_errors_are_those_of_the_dense_factor():
    x = np.random.default_rng(1).standard_normal((2, 40))
    errors, variances, _ = prediction_errors(ACOVF, x)
    assert_allclose(variances, np.diag(FACTOR) ** 2)
    assert_allclose(errors / np.sqrt(variances), np.linalg.solve(FACTOR, x.T).T)


def test_columns_from_the_middle():
    [(start, block)] = cholesky_columns(ACOVF, first=25)
    assert start == 25
    assert_allclose(block.T, FACTOR[25:, 25:])


def test_a_singular_matrix_is_reported():
    with pytest.raises(ValueError, match="singular"):
        prediction_errors(np.ones(3), np.ones((1, 3)))


def test_the_recursive_filter_is_scipys():
    polynomial, values = np.array([1, -0.5, 0, 0.2]), np.arange(20.0)
    expected = lfilter([1], polynomial, values)
    divide_in_place(values, polynomial, 0)
    assert_allclose(values, expected)
