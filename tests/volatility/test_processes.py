"""FIGARCH, FIEGARCH and the component model against arch and against plain loops."""

import numpy as np
import pytest
from arch import univariate as arch
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import binom

from lmtools.io.datasets import dem_gbp
from lmtools.volatility import (
    FIEGARCH,
    FIGARCH,
    ComponentGARCH,
    VarianceInMean,
    figarch_weights,
    simulate_figarch,
)

Y = dem_gbp().to_numpy()
MODELS = {
    "bbm": (FIGARCH(truncation=200), [0.02, -0.1, 0.45, 0.1]),
    "chung": (FIGARCH(truncation=200, parametrisation="chung"), [0.3, 0.5, 0.45, 0.7]),
    "fiegarch": (FIEGARCH(truncation=200), [-0.05, 0.25, -0.08, 0.3, 0.4]),
    "component": (ComponentGARCH(), [0.01, 0.01, 0.97, 0.15, 0.6]),
}


def variance(process, parameters, y=Y, backcast=0.3):
    backcast = process.backcast_transform(backcast)
    bounds = process.variance_bounds(y)
    return process.compute_variance(np.array(parameters), y, np.empty(y.size), backcast, bounds)


def ar_weights(phi, d, lags):
    k = np.arange(lags + 1)
    return -np.convolve(binom(d, k) * (-1.0) ** k, [1, -phi])[1 : lags + 1]


@given(st.floats(-0.9, 0.9), st.floats(0, 1), st.floats(-0.9, 0.9))
def test_weights_solve_their_defining_equation(phi, d, beta):
    left = np.convolve(np.r_[1, -figarch_weights(phi, d, beta, 40)], [1, -beta])[1:41]
    np.testing.assert_allclose(-left, ar_weights(phi, d, 40), atol=1e-12)


@pytest.mark.parametrize(
    ("options", "parameters"),
    [
        ({}, [0.01, 0.02, 0.2, 0.4, 0.5]),
        ({"truncation": 3000}, [0.01, 0.02, 0.1, 0.7, 0.6]),
        ({"p": 0, "truncation": 50}, [0.01, 0.02, 0.4, 0.2]),
        ({"q": 0}, [0.01, 0.02, 0.1, 0.3]),
    ],
)
def test_figarch_equals_archs_inside_archs_region(options, parameters):
    ours, theirs = (
        arch.ConstantMean(Y, volatility=process(**options)).fix(parameters)
        for process in (FIGARCH, arch.FIGARCH)
    )
    assert ours.loglikelihood == pytest.approx(theirs.loglikelihood, rel=1e-11)
    for start in (10, 1970):
        np.testing.assert_allclose(
            ours.forecast(horizon=5, start=start).variance.iloc[:4],
            theirs.forecast(horizon=5, start=start).variance.iloc[:4],
        )


def test_fiegarch_without_memory_is_archs_egarch():
    np.testing.assert_allclose(
        variance(FIEGARCH(), [-0.1, 0.3, -0.05, 0.9, 0.0]),
        variance(arch.EGARCH(1, 1, 1), [-0.1, 0.3, -0.05, 0.9]),
    )


def test_fiegarch_against_a_loop():
    omega, alpha, gamma, phi, d = MODELS["fiegarch"][1]
    weights, logs, news = ar_weights(phi, d, 200), [np.log(0.3)] * 200, 0.0
    for y in Y[:400]:
        logs.append(omega + weights @ logs[:-201:-1] + news)
        z = y / np.exp(logs[-1] / 2)
        news = alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z
    np.testing.assert_allclose(variance(*MODELS["fiegarch"])[:400], np.exp(logs[200:]))


def test_chung_against_a_loop():
    level, *shape = MODELS["chung"][1]
    weights = figarch_weights(*shape, 200)
    excess = np.r_[np.zeros(200), Y**2 - level]
    expected = [level + weights @ excess[t : t + 200][::-1] for t in range(400)]
    np.testing.assert_allclose(variance(*MODELS["chung"])[:400], expected)


def test_component_against_its_two_recursions():
    omega, a_long, b_long, a_short, b_short = MODELS["component"][1]
    long, short = a_long * 0.3 / (1 - b_long), (omega + a_short * 0.3) / (1 - b_short)
    expected = []
    for y in Y:
        expected.append(long + short)
        long, short = a_long * y**2 + b_long * long, omega + a_short * y**2 + b_short * short
    np.testing.assert_allclose(variance(*MODELS["component"]), expected)


@pytest.mark.parametrize("name", ["bbm", "fiegarch", "component"])
def test_the_filter_recovers_the_simulated_variance(name):
    process, parameters = MODELS[name]
    rng = np.random.default_rng(1).standard_normal
    y, simulated = process.simulate(parameters, 500, rng, burn=0, initial_value=0.3)
    np.testing.assert_allclose(variance(process, parameters, y), simulated)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("errors", "shape"),
    [(arch.Normal, []), (arch.StudentsT, [8.0]), (arch.GeneralizedError, [1.2])],
)
def test_analytic_forecasts_are_the_mean_of_simulated_paths(name, errors, shape):
    process, parameters = MODELS[name]
    model = arch.ZeroMean(Y, volatility=process, distribution=errors(seed=1))
    fixed = model.fix(parameters + shape)
    analytic = fixed.forecast(horizon=15).variance.to_numpy()[0]
    paths = fixed.forecast(horizon=15, method="simulation", simulations=8000).simulations
    draws = paths.variances[0]
    assert np.all(np.abs(draws.mean(axis=0) - analytic) < 1e-10 + 4 * draws.std(axis=0) / 89)
    one_step = fixed.forecast(start=0).variance.to_numpy()[:-1, 0]
    np.testing.assert_allclose(one_step, fixed.conditional_volatility[1:] ** 2)


def test_archs_own_fit_finds_a_negative_phi():
    y = simulate_figarch(4000, 0.1, -0.2, 0.45, 0.0, rng=1, presample=0.0, burn=200)
    model = arch.ARX(y, lags=1, volatility=FIGARCH(q=0))
    params = model.fit(disp="off").params
    assert params["phi"] == pytest.approx(-0.2, abs=0.1)
    assert params["d"] == pytest.approx(0.45, abs=0.1)


def test_variance_in_mean_agrees_with_archs_compiled_recursion():
    parameters = [0.01, -0.2, 0.02, 0.2, 0.4, 0.5]
    theirs = arch.ARCHInMean(Y, volatility=arch.FIGARCH(), form="var").fix(parameters)
    ours = VarianceInMean(Y, FIGARCH()).fix(parameters)
    assert ours.loglikelihood == pytest.approx(theirs.loglikelihood, rel=1e-10)
    ahead = ours.forecast(horizon=2, start=1500)
    premium = Y[1501:] - ours.resid[1501:]
    np.testing.assert_allclose(ahead.mean.iloc[:-1, 0], premium, atol=1e-8)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: FIGARCH(p=2), "0 or 1"),
        (lambda: FIGARCH(truncation=0), "at least 1"),
        (lambda: FIGARCH(parametrisation="other"), "'bbm', 'chung'"),
        (lambda: FIGARCH().validate([0.1, 0.6, 0.5, 0.0]), "lag 2 is negative"),
        (lambda: FIGARCH().validate([0.1, 0.2]), "omega, phi, d, beta"),
        (lambda: FIEGARCH().validate([0, 0.1, 0, 1.0, 0.3]), r"\|phi\| < 1"),
        (lambda: ComponentGARCH().validate([0.1, 0.1, 0.5, 0.1, 0.9]), "beta_short <= beta_long"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(ValueError, match=message):
        build()
