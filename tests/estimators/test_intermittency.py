import numpy as np
import pytest

from lmtools.estimators import estimate_s, laminar_tail
from lmtools.exceptions import BoundaryWarning, DataWarning
from lmtools.processes import LaminarChain, MannevillePomeauProcess

N = 1024
X = MannevillePomeauProcess(0.6).simulate(N, start=0.3)
T = np.arange(N)
ACOVF = np.correlate(X - X.mean(), X - X.mean(), "full")[N - 1 :] / N


def spectrum(j, lag=None):
    u = np.zeros(N) if lag is None else np.minimum(T / lag, 1)
    window = np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3)
    return (2 * np.cos(2 * np.pi * np.outer(j, T) / N) @ (window * ACOVF) - ACOVF[0]) / (2 * np.pi)


def from_slope(j, ordinates):
    return 1 / (2 + np.polyfit(np.log(j), np.log(ordinates), 1)[0])


def from_wavelet(mother):
    levels = np.arange(4, 10)
    shapes = [mother(2**j * T / N - np.arange(2**j)[:, None]) * 2 ** (j / 2) for j in levels]
    variances = [np.mean((shape @ (X - X.mean())) ** 2) for shape in shapes]
    return 1 / (2 - 2 * np.polyfit(-levels * np.log(4), np.log(variances), 1)[0])


def holder(lag):
    return 1 / (2 + np.log(np.ptp(spectrum([4, 7], lag))) / np.log(6 * np.pi / N))


def variance_plot():
    sizes = np.unique(np.geomspace(2, N // 10, 20).round().astype(int))
    variances = [X[: N // k * k].reshape(-1, k).mean(axis=1).var(ddof=1) for k in sizes]
    return 1 / (1 - np.polyfit(np.log(sizes), np.log(variances), 1)[0])


J = np.arange(1, 33)
BELL = 1 - np.cos(2 * np.pi * (T + 0.5) / N)
# The formulas of sections 4.2 and 4.3.2 of Olbermann (2002), written out.
FORMULAS = {
    "perio": lambda: from_slope(J, spectrum(J)),
    "parzen": lambda: from_slope(J, spectrum(J, int(N**0.9))),
    "cos": lambda: from_slope(J[1:], np.abs(np.fft.fft(BELL * X)[J[1:]]) ** 2),
    "varmp": lambda: 1 / (3 - np.log(2 * (N - T) @ ACOVF - N * ACOVF[0]) / np.log(N)),
    "vpmp": variance_plot,
    "wmp_haar": lambda: from_wavelet(lambda u: ((u >= 0) & (u < 1)) * np.where(u < 0.5, 1, -1)),
    "wmp_mexican_hat": lambda: from_wavelet(lambda u: (1 - u**2) * np.exp(-(u**2) / 2)),
    "holder_p": lambda: holder(None),
    "holder_sp": lambda: holder(int(N**0.9)),
}


@pytest.mark.parametrize("method", FORMULAS)
def test_equals_her_formula(method):
    # Parzen regresses on the log sine, where she has the log frequency.
    tolerance = 2e-3 if method == "parzen" else 1e-5
    assert estimate_s(X, method).s == pytest.approx(FORMULAS[method](), rel=tolerance)


@pytest.mark.parametrize("method", [*FORMULAS, None])
def test_a_trapped_orbit_is_counted(method):
    def estimator(x):
        return estimate_s(x, method) if method else laminar_tail(x, edge=0.1)

    with pytest.warns(DataWarning, match="1 of 2 series.*never leaves"):
        estimate = estimator([np.zeros(N), X])
    assert estimate.trapped.tolist() == estimate.flagged.tolist() == [True, False]
    np.testing.assert_allclose(estimate.s, [np.nan, estimator(X).s])
    assert "1 trapped" in repr(estimate)
    with pytest.raises(ValueError, match="never leaves"):
        estimator(np.zeros(N))


def test_a_memory_of_one_or_more_has_no_s():
    with pytest.warns(DataWarning, match="at least 1"):
        estimate = estimate_s([X, T**2.0], "wmp_haar")
    assert estimate.flagged.tolist() == [False, True]
    assert not estimate.trapped.any()


@pytest.mark.parametrize("s", [0.4, 0.65])
def test_the_tied_tail_is_centred_and_its_intervals_cover(s):
    estimate = laminar_tail(MannevillePomeauProcess(s).simulate(10_000, 200, rng=1), edge=0.1)
    lower, upper = estimate.conf_int()
    assert estimate.s.mean() == pytest.approx(s, abs=0.02)
    assert 0.88 < np.mean((lower < s) & (s < upper)) < 0.995


def test_the_free_tail_needs_no_map():
    estimate = laminar_tail(LaminarChain(0.5).simulate(50_000, size=40, rng=1))
    assert estimate.s.mean() == pytest.approx(0.5, abs=0.04)
    assert estimate.s.std() == pytest.approx(estimate.se.mean(), rel=0.35)


def test_a_light_tail_ends_on_the_bound():
    with pytest.warns(BoundaryWarning):
        estimate = laminar_tail(np.random.default_rng(1).random(50_000) < 0.2)
    assert estimate.flagged
    assert estimate.s == 0.05


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate_s(X, "hill"), "method must be one of"),
        (lambda: estimate_s(X, "varmp", bandwidth=0.5), "has no bandwidth"),
        (lambda: estimate_s(X[:20]), "too short"),
        (lambda: estimate_s(X).conf_int(), "no standard error"),
        (lambda: laminar_tail(X, edge=0), "edge must be"),
        (lambda: laminar_tail(X, threshold=5000), "fewer than 5"),
        (lambda: laminar_tail(X, threshold=0), "at least 1"),
    ],
)
def test_refuses_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
