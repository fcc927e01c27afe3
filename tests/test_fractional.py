import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, special

from lmtools.fractional import fracdiff, fracdiff_weights

X = np.random.default_rng(0).standard_normal((3, 101))
ORDERS = st.floats(-2.6, 2.6)


@pytest.mark.parametrize("d", [-2.3, -1, -0.5, 0, 0.3, 0.5, 1, 1.7, 2])
def test_filter_is_the_binomial_expansion(d):
    k = np.arange(101)
    weights = special.poch(-d, k) / special.factorial(k)
    assert_allclose(fracdiff_weights(d, 101), weights, atol=1e-13)
    assert_allclose(fracdiff(X, d), X @ np.tril(linalg.toeplitz(weights)).T, atol=1e-10)


@given(ORDERS, ORDERS)
def test_orders_add(a, b):
    assert_allclose(fracdiff(fracdiff(X, a), b), fracdiff(X, a + b), rtol=1e-7, atol=1e-7)


def test_first_values_of_a_long_integration_keep_their_digits():
    x = np.random.default_rng(1).standard_normal(200_000)
    assert_allclose(fracdiff(x, -2.4)[:20], fracdiff(x[:20], -2.4), rtol=1e-10)


def test_each_row_may_have_its_own_order():
    orders = [-1.2, 0.3, 2]
    assert_allclose(fracdiff(X, orders), list(map(fracdiff, X, orders)), atol=1e-11)


def test_input_is_neither_changed_nor_shared():
    x = X.copy()
    for d in (0, 1, -1, 0.4):
        fracdiff(x, d)[:] = 0
    assert_array_equal(x, X)


def test_one_value_and_a_constant_are_filtered():
    assert_allclose(fracdiff([5], 1.3), [5])
    assert_allclose(fracdiff([2, 2, 2], 0.5), [2, 1, 0.75])


@pytest.mark.parametrize("d", [np.nan, np.inf, "0.3", None, 1e9, [[0.1]], [0.1, 0.2]])
def test_bad_order_is_refused(d):
    with pytest.raises(ValueError, match=r"^d "):
        fracdiff(X, d)
