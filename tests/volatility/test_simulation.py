import numpy as np
import pytest
from scipy import special, stats

from lmtools.volatility import (
    figarch_weights,
    garch_tail_index,
    simulate_component,
    simulate_fiegarch,
    simulate_figarch,
    simulate_garch,
    simulate_larch,
    simulate_lmgarch,
)

Z = np.random.default_rng(1).standard_normal((2, 60))
GIVEN = {"size": 2, "burn": 0, "dist": lambda rng, shape: Z}


def loop(volatility, presample):
    """Returns from ``volatility(past returns, newest first)``."""
    rows = []
    for errors in Z:
        past = [presample] * 60
        for z in errors:
            past.insert(0, z * volatility(np.array(past)))
        rows.append(past[59::-1])
    return rows


def test_garch_against_a_loop():
    expected = np.empty_like(Z)
    for row, errors in enumerate(Z):
        h = older = 0.2 / (1 - 0.8)
        for t, z in enumerate(errors):
            expected[row, t] = e = z * np.sqrt(h)
            h, older = 0.2 + 0.2 * e**2 + 0.1 * older + 0.5 * h, e**2
    np.testing.assert_allclose(simulate_garch(60, 0.2, (0.2, 0.1), 0.5, **GIVEN), expected)


def test_figarch_against_a_loop():
    weights = figarch_weights(0.2, 0.45, 0.4, 25)
    expected = loop(lambda past: np.sqrt(0.1 / 0.6 + weights @ past[:25] ** 2), 2.0)
    simulated = simulate_figarch(60, 0.1, 0.2, 0.45, 0.4, truncation=25, presample=4.0, **GIVEN)
    np.testing.assert_allclose(simulated, expected)


def test_larch_against_a_loop():
    shape = special.binom(np.arange(1, 26) + 0.3 - 1, np.arange(1, 26))
    weights = -0.9 * shape / np.linalg.norm(shape)
    expected = loop(lambda past: 0.5 + weights @ past[:25], 0.0)
    np.testing.assert_allclose(simulate_larch(60, 0.5, -0.9, 0.3, truncation=25, **GIVEN), expected)


def test_lmgarch_squares_are_a_fractional_moving_average_of_their_surprises():
    squares = simulate_lmgarch(60, 2.0, 0.0, 0.3, 0.0, **GIVEN)[0] ** 2
    surprises = squares - squares / Z[0] ** 2
    psi = special.binom(np.arange(60) + 0.3 - 1, np.arange(60))
    np.testing.assert_allclose(squares, 2.0 + np.convolve(psi, surprises)[:60], atol=1e-12)


def test_special_cases_reduce_to_garch_and_egarch():
    garch = simulate_garch(60, 0.1, 0.1, 0.8, **GIVEN)
    np.testing.assert_allclose(simulate_figarch(60, 0.1, 0.9, 0.0, 0.8, **GIVEN), garch)
    np.testing.assert_allclose(simulate_component(60, 0.1, 0.0, 0.9, 0.1, 0.8, **GIVEN), garch)
    logs = np.log((simulate_fiegarch(60, 0.1, 0.2, -0.1, 0.9, 0.0, **GIVEN) / Z) ** 2)
    news = 0.2 * (np.abs(Z) - np.sqrt(2 / np.pi)) - 0.1 * Z
    np.testing.assert_allclose(logs[:, 1:], 0.1 + 0.9 * logs[:, :-1] + news[:, :-1])


@pytest.mark.parametrize(("dist", "law"), [("t", stats.t(5)), ("ged", stats.gennorm(5))])
def test_errors_have_their_distribution_and_unit_variance(dist, law):
    z = simulate_garch(20_000, 1.0, 0.0, dist=dist, nu=5, rng=1)
    assert stats.kstest(z * law.std(), law.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("alpha", "beta", "index"),
    [(3**-0.5, 0.0, 4), (105**-0.25, 0.0, 8), (0.3, 0.7, 2), (0.1, 0.98**0.5 - 0.1, 4)],
)
def test_tail_index_where_a_moment_is_just_infinite(alpha, beta, index):
    assert garch_tail_index(alpha, beta) == pytest.approx(index, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate_garch(10, 0.0, 0.1, 0.8), "omega > 0"),
        (lambda: simulate_garch(0, 0.1, 0.1, 0.8), "n must be at least 1"),
        (lambda: simulate_garch(10, 0.1, 0.1, 0.8, dist="t", nu=2), "nu > 2"),
        (lambda: simulate_garch(10, 0.1, 0.1, 0.8, nu=5), "take no nu"),
        (lambda: simulate_garch(10, 0.1, 0.1, dist=lambda rng, shape: Z), "shape"),
        (lambda: simulate_garch(5000, 0.1, 5.0, 0.9, rng=1), "overflowed"),
        (lambda: simulate_figarch(10, 0.1, 0.0, 0.3, 0.5), "lag 1 is negative"),
        (lambda: simulate_figarch(10, 0.1, 0.0, np.nan, 0.5), "d must be a finite"),
        (lambda: simulate_lmgarch(10, 1.0, 0.0, 0.6, 0.0), "0 < d < 0.5"),
        (lambda: simulate_larch(10, 1.0, 1.0, 0.3), "strength"),
        (lambda: garch_tail_index(1.0, 0.9), "explodes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("omega", [-0.1, 0.1])
def test_a_log_variance_beyond_floating_point_is_refused(omega):
    with pytest.raises(ValueError, match="omega nearer to 0"):
        simulate_fiegarch(10, omega, 0.1, 0.0, 0.9, 0.9, rng=1)


def test_missing_errors_are_not_blamed_on_the_parameters():
    with pytest.raises(ValueError, match="dist returned"):
        simulate_garch(10, 0.1, 0.1, 0.8, dist=lambda rng, shape: np.full(shape, np.nan))
