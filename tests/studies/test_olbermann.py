import numpy as np
import pytest
from scipy.optimize import minimize

from lmtools import ARFIMAProcess, MannevillePomeauProcess, datasets, gph, mgph, spr
from lmtools.montecarlo import run
from lmtools.replication import published
from lmtools.studies.olbermann import (
    as_run,
    manneville_pomeau,
    manneville_pomeau_scores,
    nonstationary,
    nonstationary_scores,
    uk_rate,
)

BATCH = ARFIMAProcess(0.7, ar=[-0.5]).simulate(300, size=3, rng=1)
RATE = datasets.uk_short_rate().to_numpy()


def test_the_shared_spectra_give_the_library_estimates():
    outputs = nonstationary.regressions(BATCH, 300) | nonstationary.cosine_bell(BATCH, 300)
    # The bandwidths printed in her table 3.4.1.
    expected = {
        "gph_5": gph(BATCH, m=17),
        "spr_5": spr(BATCH, m=17),
        "gph_trimmed_6": gph(BATCH, m=31, trim=1),
        "gph_trimmed_7_as_run": gph(BATCH, m=54, trim=2),
        "mgph_7": mgph(BATCH, m=54),
        "gph_tapered_7": gph(BATCH, m=54, trim=1, taper="cosine"),
    }
    for name, estimate in expected.items():
        np.testing.assert_allclose(outputs[name], estimate.d)


def test_the_bell_on_lags_is_her_equation_2_4_without_its_negative_ordinates():
    x, k, j = BATCH[0] - BATCH[0].mean(), np.arange(300), np.arange(3, 55)
    terms = np.correlate(x, x, "full")[299:] * (1 - np.cos(2 * np.pi * (k + 0.5) / 300))
    f = 2 * np.cos(2 * np.pi * np.outer(j, k) / 300) @ terms - terms[0]
    slope = np.polyfit(2 * np.log(np.sin(np.pi * j[f > 0] / 300)), np.log(f[f > 0]), 1)[0]
    assert 0.3 < np.mean(f < 0) < 0.7
    assert nonstationary.cosine_bell(BATCH, 300)["gph_tapered_7_as_run"][0] == pytest.approx(-slope)


@pytest.mark.parametrize("order", [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_unit_variance_whittle_agrees_with_a_general_optimiser(order):
    x = np.diff(BATCH[0])
    z = np.exp(-2j * np.pi * np.arange(1, 150) / x.size)
    power = np.abs(np.fft.fft(x)[1:150]) ** 2 / x.size

    def objective(v):
        g = np.abs((1 - order[1] * v[-1] * z) / (1 - order[0] * v[order[0]] * z)) ** 2
        g *= np.abs(1 - z) ** (-2 * v[0])
        return np.mean(np.log(g) + power / g)

    found = as_run.unit_variance_whittle(x[None], order).x[0]
    np.testing.assert_allclose(found, minimize(objective, found + 0.02, tol=1e-9).x, atol=1e-4)


def test_the_second_step_recovers_phi_from_the_true_d():
    batch = ARFIMAProcess(0.6, ar=[0.5]).simulate(2000, 50, rng=1, definition="truncated")
    assert nonstationary.second_step(batch, np.full(50, 0.6)).mean() == pytest.approx(0.5, abs=0.01)


def test_vpmp_equals_a_plain_loop():
    x = MannevillePomeauProcess(0.6).simulate(400, start=0.3)
    sizes = np.arange(2, 201)
    v = np.array([x[: 400 // k * k].reshape(-1, k).sum(axis=1).var(ddof=1) / k**2 for k in sizes])
    slope = np.polyfit(np.log(sizes[v > 0]), np.log(v[v > 0]), 1)[0]
    assert manneville_pomeau.vpmp(x[None])[0] == pytest.approx(1 / (1 - slope))


def test_cycle_lengths():
    orbits = np.array([[9, 1, 2, 3, 1, 2], [1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 4, 4]])
    assert manneville_pomeau.cycle_lengths(orbits).tolist() == [3, 0, 1]


@pytest.mark.parametrize(
    "study",
    [manneville_pomeau.LONG_MEMORY, manneville_pomeau.WAVELETS, manneville_pomeau.INTERMEDIATE],
)
def test_a_chunk_of_trapped_orbits_is_counted_as_failed(study):
    sample = manneville_pomeau.Sample(np.zeros((1, 1024)), np.zeros((1, 1024)))
    for estimator in study.estimators.values():
        outputs = estimator(sample, {})
        assert outputs.pop("trapped").all()
        assert np.isnan(list(outputs.values())).all()


def test_the_forecast_of_a_random_walk_is_its_last_value():
    np.testing.assert_allclose(uk_rate.forecast(RATE, 1.0, False, 5), RATE[-1])


def test_the_dickey_fuller_decisions_are_those_of_arch():
    from arch.unitroot import ADF

    batch = ARFIMAProcess(0.8).simulate(148, size=30, rng=1)
    tests = [ADF(row, lags=0) for row in batch]
    expected = [test.stat < test.critical_values["5%"] for test in tests]
    assert uk_rate.rejections(batch, {})["dickey_fuller"].tolist() == expected


def test_the_uk_estimates_come_out_to_the_printed_digit():
    frame = uk_rate.score_uk_rate().where(target="d", statistic="estimate").frame
    verdicts = frame.set_index("estimator")["verdict"]
    assert set(verdicts[["spr", "gph_trimmed", "wavelet_haar"]]) == {"reproduced"}
    assert set(verdicts[["whittle", "wavelet_mexican_hat"]]) == {"reproduced_as_run"}


def test_every_printed_number_gets_a_value():
    def results(*studies):
        return [run(study, seed=1, replications=4, jobs=1) for study in studies]

    ns, mp = nonstationary, manneville_pomeau
    ledger = (
        nonstationary_scores.score_tables(*results(ns.LEVELS, ns.VARIANCE, ns.DIFFERENCING))
        + manneville_pomeau_scores.score_tables(
            *results(mp.LONG_MEMORY, mp.WAVELETS, mp.INTERMEDIATE)
        )
        + uk_rate.score_uk_rate()
    )
    assert len(ledger) == len(published("olbermann")) == 1453 + 29
    assert ledger.frame["ours"].notna().all()
