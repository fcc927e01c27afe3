import numpy as np
import pytest
from scipy.special import zeta

from lmtools.processes import LaminarChain, MannevillePomeauProcess, PiecewiseLinearProcess

KINDS = [MannevillePomeauProcess, PiecewiseLinearProcess, LaminarChain]


@pytest.mark.parametrize("kind", KINDS)
def test_the_three_parameters_of_olbermanns_example_4_1(kind):
    process = kind(2 / 3)
    assert (process.d, process.gamma) == pytest.approx((0.25, 2.5))
    assert (kind.from_d(0.25).s, kind.from_gamma(2.5).s) == pytest.approx((2 / 3, 2 / 3))


@pytest.mark.parametrize("s", [0.3, 1, 2.5])
@pytest.mark.parametrize("kind", KINDS)
def test_simulate_gives_seeded_zeros_and_ones(kind, s):
    batch = kind(s).simulate(200, size=7, rng=1)
    assert batch.shape == (7, 200)
    assert set(np.unique(batch)) == {0, 1}
    assert np.array_equal(batch, kind(s).simulate(200, size=7, rng=1))
    assert kind(s).simulate(200, rng=1).shape == (200,)


@pytest.mark.parametrize(("precision", "store"), [("double", float), ("single", np.float32)])
def test_each_step_is_that_of_a_plain_loop(precision, store):
    orbits = MannevillePomeauProcess(0.8).orbit(300, size=7, rng=2, precision=precision)
    exponent = 1 + float(store(0.8))
    expected = [[store((x + x**exponent) % 1) for x in row[:-1]] for row in orbits.tolist()]
    np.testing.assert_allclose(orbits[:, 1:], expected, rtol=0, atol=1e-15)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_burn_drops_the_first_steps(kind):
    assert np.array_equal(kind(0.7).orbit(20, 3, rng=1, burn=9), kind(0.7).orbit(29, 3, 1)[:, 9:])


def test_simulate_marks_the_interval():
    process = MannevillePomeauProcess(0.6, interval=(0.2, 0.5))
    orbit = process.orbit(500, rng=1)
    assert np.array_equal(process.simulate(500, rng=1), (orbit > 0.2) & (orbit < 0.5))


def test_a_trapped_orbit_is_returned_and_single_precision_freezes_it():
    process = MannevillePomeauProcess(1.3)
    assert not process.simulate(1000, start=1e-6).any()
    assert np.ptp(process.orbit(1000, start=1e-6, precision="single")) == 0
    assert np.ptp(process.orbit(1000, start=1e-6)) > 0


@pytest.mark.parametrize("gamma", [1.3, 2.25, 3.5])
def test_the_linear_map_joins_the_corners_of_its_cells(gamma):
    process = PiecewiseLinearProcess.from_gamma(gamma)
    # Cells on both sides of the end of the kernel's table, and far beyond it.
    k = np.array([1, 2, 7, 4094, 4095, 4096, 4097, 10**6])
    below, top, above = (zeta(gamma, k + shift) / zeta(gamma) for shift in (2, 1, 0))
    image = process.map(0.3 * below + 0.7 * top)
    np.testing.assert_allclose((image - top) / (above - top), 0.7, rtol=1e-6)
    assert process.map(1 - 0.25 / zeta(gamma)) == pytest.approx(0.75)
    assert process.map([0, 1]) == pytest.approx([0, 1])


def test_the_chain_is_that_of_a_plain_loop():
    chain, rng = LaminarChain(1.2), np.random.default_rng(5)
    edges = PiecewiseLinearProcess(1.2).edges(200_000)
    start, uniforms = 1 - rng.random(), 1 - rng.random(400)
    path = [np.sum(edges >= start) - 1]
    for uniform in uniforms[:-1]:
        path.append(path[-1] - 1 if path[-1] else np.sum(edges >= uniform) - 1)
    assert chain.states(400, rng=5).tolist() == path


def test_autocovariances_equal_powers_of_the_transition_matrix():
    chain = LaminarChain.from_gamma(2.5)
    # States past 40 cannot reach 0 within 30 steps, so cutting them off is exact.
    transitions = np.eye(40, k=-1)
    transitions[0] = np.arange(1, 41) ** -2.5 / zeta(2.5)
    returns = np.array([np.linalg.matrix_power(transitions, k)[0, 0] for k in range(30)])
    mean = zeta(2.5) / zeta(1.5)
    np.testing.assert_allclose(chain.acovf(30), mean * returns - mean**2)


def test_the_chain_is_stationary_from_its_first_step():
    chain = LaminarChain(0.85)
    visits = chain.simulate(30, size=40_000, rng=1)
    np.testing.assert_allclose(visits.mean(axis=0), chain.mean, atol=0.01)
    products = (visits[:, :1] * visits).mean(axis=0)
    np.testing.assert_allclose(products, chain.acovf(30) + chain.mean**2, atol=0.01)


def test_the_linear_map_has_the_law_of_the_chain():
    visits, chain = PiecewiseLinearProcess(0.5).simulate(10, 8000, 1, burn=200), LaminarChain(0.5)
    products = (visits[:, :1] * visits).mean(axis=0)
    np.testing.assert_allclose(products, chain.acovf(10) + chain.mean**2, atol=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MannevillePomeauProcess(0), "s must be positive"),
        (lambda: MannevillePomeauProcess(np.nan), "finite"),
        (lambda: MannevillePomeauProcess.from_d(1), "below 1"),
        (lambda: LaminarChain.from_gamma(1), "exceed 1"),
        (lambda: MannevillePomeauProcess(1, interval=(0.9, 0.1)), "lower end first"),
        (lambda: MannevillePomeauProcess(1, interval=0.1), "a pair"),
        (lambda: MannevillePomeauProcess(1).simulate(0), "n must be at least 1"),
        (lambda: MannevillePomeauProcess(1).orbit(5, start=1.5), "from 0 to 1"),
        (lambda: MannevillePomeauProcess(1).orbit(5, 3, start=[0.1, 0.2]), "one for each"),
        (lambda: MannevillePomeauProcess(1).orbit(5, precision="half"), "precision"),
        (lambda: PiecewiseLinearProcess(1).map(np.nan), "from 0 to 1"),
        (lambda: PiecewiseLinearProcess(1e-4).simulate(5), "from 0.01 to 100"),
        (lambda: LaminarChain(1).acovf(5), "no stationary law"),
    ],
)
def test_refuses_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
