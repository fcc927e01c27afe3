"""Returns from a GARCH, a FIGARCH, or a GARCH whose scale changes once."""

import numpy as np

from lmtools._validation import FloatArray
from lmtools.breaks import find_breaks
from lmtools.coursework.questions import Expected
from lmtools.coursework.topics import answers as key
from lmtools.estimators import local_whittle
from lmtools.volatility import BatchFit, figarch_qmle, garch_qmle, simulate_figarch, simulate_garch

KINDS = ("garch", "figarch", "variance break")
_CLEAR_BIC_GAP = 5


def mystery(kind: str, rng: np.random.Generator) -> key.Mystery | None:
    n = int(rng.integers(3000, 4000))
    returns, truth = _returns(kind, n, rng)
    x = key.as_published(rng.uniform(0.7, 2.5) * returns / returns.std())
    position = int(find_breaks(x, n_breaks=1, min_size=500, kind="variance").positions[0])
    sizes = [np.sqrt(np.mean(part**2)) for part in np.split(x, [position])]
    scale = np.repeat(sizes, [position, n - position])
    garch, rescaled = garch_qmle(x, mean="zero"), garch_qmle(x / scale, mean="zero")
    figarch = figarch_qmle(x, p=0, mean="zero")
    if any(fit.flagged.any() for fit in (garch, rescaled, figarch)):
        return None
    bic = {
        "garch": _bic(garch, 3),
        "figarch": _bic(figarch, 3),
        "variance break": _bic(rescaled, 5) + 2 * np.log(scale).sum(),
    }
    if bic.pop(kind) + _CLEAR_BIC_GAP > min(bic.values()):
        return None
    omega, alpha, beta = garch.params.loc[0, ["omega", "alpha", "beta"]]
    trial = _variances(x, 0.05, 0.1, 0.85)[:-1]
    return key.Mystery(
        x,
        truth,
        {
            "loglik": key.near(-0.5 * np.sum(np.log(2 * np.pi * trial) + x**2 / trial), 0.01),
            "alpha_beta": key.near([alpha, beta], 0.003),
            "next_sd": key.relatively_near(_variances(x, omega, alpha, beta)[-1] ** 0.5, 0.01),
            "absolute_d": key.near(local_whittle(np.abs(x), 0.65).d),
            "figarch_d": key.near(figarch.params.loc[0, "d"], 0.005),
            "position": Expected(position),
            "mechanism": Expected(kind),
        },
    )


def simulation(rng: np.random.Generator) -> key.Simulation:
    n = 20 * int(rng.integers(16, 31))
    alpha, beta = key.setting(rng, 0.05, 0.2), key.setting(rng, 0.4, 0.75)
    ratio = key.setting(rng, 1.3, 3.0)
    steady = simulate_garch(n, 1 - alpha - beta, alpha, beta, size=key.REPLICATIONS, rng=rng)
    sizes = np.abs(steady * np.repeat([1, ratio], n // 2))
    centred = sizes - sizes.mean(axis=1, keepdims=True)
    lagged = np.sum(centred[:, 50:] * centred[:, :-50], axis=1) / np.sum(centred**2, axis=1)
    return key.Simulation(
        {"sim_n": n, "sim_alpha": alpha, "sim_beta": beta, "sim_ratio": ratio},
        {
            "steady_d": key.simulated_mean(local_whittle(np.abs(steady), 0.65).d),
            "shifted_d": key.simulated_mean(local_whittle(sizes, 0.65).d),
            "shifted_acf": key.simulated_mean(lagged),
        },
    )


def _returns(kind: str, n: int, rng: np.random.Generator) -> tuple[FloatArray, str]:
    if kind == "figarch":
        d = rng.uniform(0.3, 0.55)
        beta = d - rng.uniform(0.08, 0.2)
        truth = f"FIGARCH with d = {d:.3f}, beta = {beta:.3f} and phi = 0."
        return simulate_figarch(n, 0.05, 0.0, d, beta, rng=rng), truth
    alpha = rng.uniform(0.06, 0.18)
    beta = rng.uniform(*((0.88, 0.98) if kind == "garch" else (0.7, 0.9))) - alpha
    returns = simulate_garch(n, 0.05, alpha, beta, rng=rng)
    truth = f"GARCH with alpha = {alpha:.3f} and beta = {beta:.3f}"
    if kind == "variance break":
        position, ratio = int(n * rng.uniform(0.25, 0.75)), rng.uniform(1.4, 2.2)
        ratio **= rng.choice([-1, 1])
        returns[position:] *= ratio
        truth += f", multiplied by {ratio:.2f} from position {position}"
    return returns, f"{truth}."


def _bic(fit: BatchFit, parameters: int) -> float:
    return -2 * np.asarray(fit.loglikelihood).item() + parameters * np.log(fit.n)


def _variances(x: FloatArray, omega: float, alpha: float, beta: float) -> FloatArray:
    """The conditional variances, to one step past the sample."""
    from scipy.signal import lfilter

    start = np.mean(x**2)
    return lfilter([1], [1, -beta], omega + alpha * np.r_[start, x**2], zi=[beta * start])[0]
