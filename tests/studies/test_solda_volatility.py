import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lmtools.exceptions import UsageError
from lmtools.io.datasets import dem_gbp, sp500
from lmtools.montecarlo import run
from lmtools.replication import published
from lmtools.studies.solda_volatility import application, figarch, garch, petrobras
from lmtools.volatility import fit_volatility, garch_tail_index

SHARE_TABLES = [
    *petrobras.MEMORY_TABLES,
    *petrobras.GARCH_TABLES,
    *petrobras.LONG_MEMORY_TABLES,
    *petrobras.BANK_TABLES,
]
RETURNS = application.log_returns(sp500()).iloc[:1498]


def test_k_of_table_4_1_is_the_tail_index():
    for b1, k in garch.TABLE_4_1.items():
        assert garch_tail_index(0.072, b1) == pytest.approx(k, rel=0.05)


def test_the_grid_is_that_of_the_printed_tables():
    printed = {(cell["a1"], cell["b1"]) for cell in published("solda", ["4.9", "4.10"])}
    assert printed == {(design["a1"], design["b1"]) for design in garch.PARAMETER_GRID.designs}
    assert len(printed) == 64


def test_the_printed_a1_is_phi():
    ledger = figarch.score_tables(run(figarch.STUDY, seed=1, replications=12, jobs=1))
    rows = ledger.where(table=["5.11", "5.12"], target="a1", statistic="mean").frame
    assert len(ledger) == 84
    assert (rows["as_run"] - rows["value"]).abs().max() < (rows["ours"] - rows["value"]).abs().min()


def test_another_series_of_her_length_and_mean_has_no_data():
    impostor = RETURNS - RETURNS.mean() + 0.0010938
    assert petrobras.score_shares(impostor, SHARE_TABLES).counts()["no_data"] == 148


def test_every_petrobras_cell_is_computed_from_the_series(monkeypatch):
    monkeypatch.setattr(petrobras, "is_petrobras", lambda returns: True)
    frame = petrobras.score_shares(RETURNS, SHARE_TABLES).frame
    scored = frame[frame["series"] == "petrobras"]
    assert len(scored) == 127
    assert scored["ours"].notna().all()
    assert (scored["verdict"] == "differs").mean() > 0.75


def test_the_old_shapiro_wilk_weights_fall_short_of_one_on_a_perfect_sample():
    z = stats.norm.ppf((np.arange(1498) + 0.5) / 1498)
    old = petrobras._splus_diagnostics(z).loc["Shapiro-Wilk", "statistic"]
    assert 0.98 < old < 0.995 < stats.shapiro(z).statistic


def test_forecast_losses_against_the_recursion():
    y = dem_gbp()
    fit = fit_volatility(y, mean="zero", last_obs=1900)
    omega, alpha, beta = fit.params
    h, expected = fit.conditional_volatility.iloc[1899] ** 2, []
    for t in range(1900, 1973):
        h = omega + alpha * y.iloc[t - 1] ** 2 + beta * h
        mean = (h + omega + (alpha + beta) * h) / 2
        expected.append(np.log(mean) + np.mean(y.iloc[t : t + 2] ** 2) / mean)
    np.testing.assert_allclose(application.forecast_losses(fit, 2), expected)


def test_log_returns():
    assert application.log_returns(dem_gbp()).equals(dem_gbp())
    with pytest.raises(UsageError, match="price at 0 is zero"):
        application.log_returns(pd.Series(np.arange(200.0)))
    with pytest.raises(UsageError, match="at least 150"):
        application.log_returns(sp500().iloc[:100])
