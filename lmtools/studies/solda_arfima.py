"""Soldá (2008), chapter 3: seven estimators of d on ARFIMA series of 1,024 values.

Her text leaves the block sizes and the bandwidth to the defaults of S-Plus. Those used here
give her four estimates for the Petrobras series to every printed digit. Her moving average is
1 - θB.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from lmtools._validation import FloatArray
from lmtools.estimators import mgph, rescaled_range, wavelet, whittle
from lmtools.exceptions import BoundaryWarning, ConvergenceWarning
from lmtools.fractional import fracdiff
from lmtools.models import exact_ml
from lmtools.montecarlo import Study, StudyResult, grid
from lmtools.montecarlo.study import Design
from lmtools.processes import ARFIMAProcess
from lmtools.replication import Cell, Evidence, Ledger, Simulated, Variant, published, score

MEMORIES = (0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.45)
TABLES = {
    "3.1": {"phi": 0.0, "theta": 0.0},
    "3.2": {"phi": 0.3, "theta": 0.0},
    "3.3": {"phi": 0.0, "theta": -0.6},
}
MIXED_LOGARITHMS = Variant(
    "solda-lad-log10",
    "The LAD regression takes the periodogram's logarithm to base 10 and the frequency's to base "
    "e, which divides the estimate by ln 10. Covers the robust periodogram column of tables 3.1 "
    "to 3.3.",
)
LOCAL_SEARCH = Variant(
    "solda-local-search",
    "The likelihood is the conditional sum of squares. Brent's local search minimises it over d "
    "in (-0.5, 0.5), for the series and for its differences, and the better fit is kept. Covers "
    "the ML column of table 3.2, whose AR term gives the likelihood two modes.",
)


def splus_rescaled_range(x: ArrayLike, regression: str = "ols") -> Any:
    """d by R/S, on blocks of 4, 8, 16, ... values for as long as ten blocks remain."""
    sizes = 2 ** np.arange(2, (np.shape(x)[-1] // 10).bit_length())
    return rescaled_range(x, block_sizes=sizes, regression=regression).d


def splus_periodogram(x: ArrayLike, regression: str = "ols") -> Any:
    """d from the lowest tenth of the periodogram, padded to a length with no factor above 5."""
    values = np.asarray(x, float)
    n = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], fft.next_fast_len(n, real=True)))
    padded[..., :n] = values - values.mean(axis=-1, keepdims=True)
    return mgph(padded, m=padded.shape[-1] // 20, regression=regression).d


def local_search(x: FloatArray) -> FloatArray:
    """d of an ARFIMA(1, d, 0) for each row, as ``LOCAL_SEARCH`` describes."""
    d, loss = _brent_on_profile(x)
    d_differenced, loss_differenced = _brent_on_profile(np.diff(x))
    return np.where(loss_differenced < loss, 1 + d_differenced, d)


def _brent_on_profile(x: FloatArray) -> FloatArray:
    """Where Brent's search ends for each row, and the log mean squared residual there."""
    from scipy import interpolate, optimize

    centred = x - x.mean(axis=1, keepdims=True)

    def profile(d: float) -> FloatArray:
        u = fracdiff(centred, d)
        now, before = u[:, 1:], u[:, :-1]
        explained = np.vecdot(now, before) ** 2 / np.vecdot(before, before)
        return np.log((np.vecdot(now, now) - explained) / now.shape[1])

    # The profile is smooth, so a few filters of the whole batch serve every row's own search.
    nodes, fine = np.linspace(-0.5, 0.5, 11), np.linspace(-0.5, 0.5, 1001)
    curves = interpolate.CubicSpline(nodes, np.transpose(list(map(profile, nodes))), axis=1)(fine)
    ends = [
        optimize.fminbound(np.interp, -0.5, 0.5, (fine, curve), xtol=1e-3, full_output=True)[:2]
        for curve in curves
    ]
    return np.transpose(ends)


def simulate(design: Design, size: int, rng: np.random.Generator) -> FloatArray:
    process = ARFIMAProcess(d=design["d"], ar=[design["phi"]], ma=[-design["theta"]])
    return process.simulate(design["n"], size=size, rng=rng)


def likelihood_estimates(x: FloatArray, design: Design) -> dict[str, FloatArray]:
    fit = exact_ml(x, order=(int(design["phi"] != 0), int(design["theta"] != 0)))
    estimates = {"d": fit.d, "flagged": fit.flagged}
    return estimates | ({"local_search": local_search(x)} if design["phi"] else {})


STUDY = Study(
    "Soldá, tables 3.1-3.3",
    designs=[
        {**design, **arma} for arma in TABLES.values() for design in grid(n=[1024], d=MEMORIES)
    ],
    simulate=simulate,
    estimators={
        "rs": lambda x, design: splus_rescaled_range(x),
        "rs_lad": lambda x, design: splus_rescaled_range(x, "lad"),
        "periodogram": lambda x, design: splus_periodogram(x),
        "periodogram_lad": lambda x, design: splus_periodogram(x, "lad"),
        # She fits fractional noise only, and so prints this column for table 3.1 alone.
        "whittle": lambda x, design: whittle(x, log_term=False).d,
        "wavelet": lambda x, design: wavelet(x, finest=1, weighted=False).d,
        "wavelet_weighted": lambda x, design: wavelet(x).d,
        "ml": likelihood_estimates,
    },
    replications=500,
    expected_warnings=(BoundaryWarning, ConvergenceWarning),
)


def ledger(result: StudyResult) -> Ledger:
    """Score tables 3.1 to 3.3 against a run of ``STUDY``."""

    def evidence(cell: Cell) -> Evidence:
        d = cell["d"]
        draws = result.at(d=d, **TABLES[cell.table])
        if cell.estimator == "ml":
            ours = Simulated(draws["ml.d"], d, flagged=draws["ml.flagged"])
            if "ml.local_search" in draws:
                return Evidence(ours, LOCAL_SEARCH, Simulated(draws["ml.local_search"], d))
            return Evidence(ours)
        ours = Simulated(draws[cell.estimator], d)
        if cell.estimator == "periodogram_lad":
            as_run = Simulated(draws[cell.estimator] / np.log(10), d)
            return Evidence(ours, MIXED_LOGARITHMS, as_run)
        return Evidence(ours)

    return score(published("solda", list(TABLES)), evidence)
