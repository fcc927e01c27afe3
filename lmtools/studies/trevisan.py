"""Trevisan, Souza and Souza (2000): GPH against SPR on 156 ARFIMA designs.

The paper states neither the bandwidth nor the lag of the window, so the textbook estimators
take the usual ones, n^0.5 and n^0.9. Its moving average is 1 - θB.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from lmtools._validation import FloatArray
from lmtools.estimators import gph, spr
from lmtools.estimators.log_periodogram import log_gain
from lmtools.estimators.regression import slope_weights
from lmtools.montecarlo import Study, StudyResult, grid
from lmtools.montecarlo.study import Design
from lmtools.processes import ARFIMAProcess
from lmtools.replication import Cell, Evidence, Ledger, Simulated, Variant, published, score
from lmtools.spectral import fourier_frequencies, lag_window, sample_acovf

LENGTHS = (200, 500, 1000)
MEMORIES = (0.0, 0.1, 0.25, 0.4)
ARMA_TERMS = (
    *((phi, 0.0) for phi in (-0.9, -0.5, 0.0, 0.3, 0.8)),
    *((0.0, theta) for theta in (-0.9, -0.5, 0.3, 0.8)),
    *((-0.9, 0.3), (-0.5, 0.8), (0.3, -0.9), (0.8, -0.5)),
)
VARIANTS = {
    "gph": Variant(
        "trevisan-gph-offset",
        "The periodogram ordinates 0 to m - 1, with the mean not removed, are paired with the "
        "regressors 1 to m, and each series starts from rest instead of from its stationary "
        "distribution. Covers every GPH cell of tables 1 to 9.",
    ),
    "spr": Variant(
        "trevisan-spr-offset",
        "The offset and the start from rest of trevisan-gph-offset, and a Parzen lag of n^0.7. "
        "The paper gives no lag; this one exponent is inferred from the standard deviations at "
        "d = 0. Covers every SPR cell of tables 1 to 9.",
    ),
}


class Samples(NamedTuple):
    stationary: FloatArray
    from_rest: FloatArray


def simulate(design: Design, size: int, rng: np.random.Generator) -> Samples:
    process = ARFIMAProcess(d=design["d"], ar=[design["phi"]], ma=[-design["theta"]])
    return Samples(
        process.simulate(design["n"], size=size, rng=rng),
        process.simulate(design["n"], size=size, rng=rng, definition="truncated"),
    )


def offset_estimates(x: FloatArray) -> dict[str, FloatArray]:
    """GPH and SPR on ordinates that start at frequency zero, one step below their regressors."""
    n = x.shape[1]
    m, lag = int(n**0.5), int(n**0.7)
    weights = -slope_weights(log_gain(fourier_frequencies(n, m)))
    windowed = sample_acovf(x, lag, demean=False) * lag_window("parzen", lag)[:-1]
    windowed[:, 0] /= 2
    return {
        "gph": np.log(np.abs(fft.rfft(x)[:, :m]) ** 2) @ weights,
        "spr": np.log(fft.rfft(windowed, n)[:, :m].real) @ weights,
    }


STUDY = Study(
    "Trevisan, tables 1-9",
    designs=[
        {**design, "phi": phi, "theta": theta}
        for phi, theta in ARMA_TERMS
        for design in grid(n=LENGTHS, d=MEMORIES)
    ],
    simulate=simulate,
    estimators={
        "gph": lambda samples, design: gph(samples.stationary).d,
        "spr": lambda samples, design: spr(samples.stationary).d,
        "as_run": lambda samples, design: offset_estimates(samples.from_rest),
    },
    replications=1000,
)
# The step between the two: it separates what the offset does from what the start does.
OFFSET_ALONE = Study(
    "Trevisan, the offset on stationary series",
    designs=grid(n=LENGTHS, d=MEMORIES, phi=[0.0], theta=[0.0]),
    simulate=simulate,
    estimators={"offset": lambda samples, design: offset_estimates(samples.stationary)},
    replications=1000,
)


def ledger(result: StudyResult) -> Ledger:
    """Score tables 1 to 9 against a run of ``STUDY``."""

    def evidence(cell: Cell) -> Evidence:
        d, name = cell["d"], cell.estimator
        draws = result.at(n=cell["n"], d=d, phi=cell["phi"] or 0, theta=cell["theta"] or 0)
        return Evidence(
            Simulated(draws[name], d), VARIANTS[name], Simulated(draws[f"as_run.{name}"], d)
        )

    return score(published("trevisan", [str(table) for table in range(1, 10)]), evidence)
