"""The results in plain language. Every sentence is chosen by a computed number."""

from collections.abc import Iterator

import numpy as np

from lmtools.analysis.results import Analysis
from lmtools.io.ordering import time_label

_CLOSE = 2.0  # the lead in an information criterion that is too small to choose by
_STRONG = 6.0
_LEVEL = 0.01
_RIVALS = {
    "short memory": "short memory",
    "long memory": "long memory",
    "break": "a break",
    "unit root": "a unit root",
}


def headline(analysis: Analysis) -> str:
    """The verdict in one sentence."""
    persistence = analysis.persistence
    if persistence is None:
        return "The data cannot decide whether the series has long memory."
    if analysis.obstacle:
        return f"The data cannot decide: {analysis.obstacle}."
    (best, _), (second, lead) = persistence.ranking[:2]
    if persistence.verdict == "undecided":
        if lead < _CLOSE:
            return f"The data cannot decide between {_RIVALS[best]} and {_RIVALS[second]}."
        return f"The data cannot decide: {_RIVALS[best]} fits best, but a further check disagrees."
    if analysis.exceeds_unit_root:
        return "The series is at least as persistent as a random walk: shocks do not fade."
    around = " around a trend" if persistence.trend else ""
    return {
        "long memory": f"The series shows long memory{around}: shocks fade, but slowly.",
        "short memory": f"The series shows short memory{around}: shocks fade quickly.",
        "break": "A break in the mean explains the series best.",
        "unit root": "The series behaves as if it had a unit root: shocks do not fade.",
    }[best]


def memory_findings(analysis: Analysis) -> list[str]:
    """What the estimates say, and how they square with the verdict."""
    return [*_estimate(analysis), *_changing_mean(analysis), *_cautions(analysis)]


def findings(analysis: Analysis) -> list[str]:
    """All the sentences of the report's summary."""
    unexplained = analysis.evidence if analysis.persistence is None else []
    return [
        *unexplained,
        *memory_findings(analysis),
        *model_findings(analysis),
        *(volatility_findings(analysis) if analysis.volatility else ()),
    ]


def _number(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"


def _with_interval(d: float, lower: float, upper: float) -> str:
    return f"{_number(d)} (95% interval {_number(lower)} to {_number(upper)})"


def _estimate(analysis: Analysis) -> Iterator[str]:
    d, lower, upper = analysis.main_estimate[["d", "lower", "upper"]]
    if np.isnan(lower):
        remark = analysis.main_estimate["remark"]
        yield f"The main estimate of the memory parameter d is not usable ({remark})."
        return
    # In a very short series, or one whose mean moves, the interval does not bear interpreting.
    plain = analysis.persistence is not None and analysis.changing_mean is None
    reading = f" {_reading_of(lower, upper)}" if plain else ""
    yield (
        f"The memory parameter d is estimated at {_with_interval(d, lower, upper)}, where 0 is "
        f"short memory and 1 a unit root.{reading}"
    )
    persistence = analysis.persistence
    excludes_zero = lower > 0 or (upper < 0 and persistence is not None and persistence.d == 0)
    if analysis.verdict == "short memory" and excludes_zero and plain:
        yield (
            "The verdict is short memory all the same: a model with d = 0 fits best, and either "
            f"short-run correlation or chance can {'raise' if d > 0 else 'lower'} this estimate."
        )
    elif analysis.verdict == "unit root" and upper < 1:
        yield "The verdict is a unit root all the same, as a model with d = 1 fits best."
    elif analysis.verdict == "long memory" and (lower <= 0 or upper >= 1):
        yield "The verdict rests on the comparison of full models, which assumes more."


def _reading_of(lower: float, upper: float) -> str:
    if upper < 0:
        return "A negative d means that shocks tend to be reversed, as after needless differencing."
    if lower <= 0:
        if upper >= 0.5:
            return "The interval includes both 0 and 1/2, so it says little."
        return "The interval includes 0."
    if lower > 1:
        return "A d above 1 suggests that even the changes persist, so analyse those too."
    if upper >= 1:
        return "The interval includes 1."
    if upper < 0.5:
        return "The interval lies between 0 and 1/2, the range of stationary long memory."
    if lower >= 0.5:
        return "The interval lies between 1/2 and 1: not stationary, though shocks fade."
    return "The interval excludes both, but it includes 1/2, where stationarity ends."


def _changing_mean(analysis: Analysis) -> Iterator[str]:
    remaining, persistence = analysis.remaining_memory, analysis.persistence
    if remaining is None or persistence is None:
        return
    if persistence.breaks is None:
        change = "The best model has a linear trend, which inflates that estimate. Without it"
    else:
        dates = ", ".join(map(time_label, persistence.breaks.dates))
        what = "trend changes slope" if persistence.breaks.kind == "kink" else "level shifts"
        change = (
            f"In the best model the {what} at {dates}, which can pass for memory. With that removed"
        )
    yield f"{change}, d is {_with_interval(remaining.d, *remaining.conf_int())}."


def _cautions(analysis: Analysis) -> Iterator[str]:
    if analysis.period:
        found = "was found, and its" if analysis.period_was_found else "was given, and its"
        yield f"A season of period {analysis.period} {found} means were removed to estimate d."
    if analysis.outlier is not None:
        position, share = analysis.outlier
        value, time = analysis.series.iloc[position], analysis.series.index[position]
        yield (
            f"One value, {value:.6g} at {time_label(time)}, "
            f"makes up {share:.0%} of the variance and pulls d towards 0. Check that it is right."
        )


def model_findings(analysis: Analysis) -> list[str]:
    model = analysis.model
    if model is None:
        return ["No model could be fitted, so there is no forecast."]
    last = model.forecast.iloc[-1]
    digits = model.digits
    mean, lower, upper = (format(last[k], digits) for k in ("forecast", "lower 95%", "upper 95%"))
    steps = "one step" if analysis.horizon == 1 else f"{analysis.horizon} steps"
    sentences = [
        f"The model chosen for forecasting is {model.name}. Its forecast of the "
        f"{analysis.sample.quantity.partition(',')[0]} {steps} ahead is {mean} "
        f"(95% interval {lower} to {upper})."
    ]
    pvalues = model.diagnostics["pvalue"]
    faults = [
        fault
        for test, fault in (
            ("Ljung-Box", "are still correlated"),
            ("ARCH-LM", "change in variance"),
            ("Jarque-Bera", "are not normal"),
        )
        if pvalues.get(test, 1) < _LEVEL
    ]
    if faults:
        listed = " and ".join(filter(None, [", ".join(faults[:-1]), faults[-1]]))
        sentences.append(f"Its residuals {listed}, so take the intervals as rough.")
    if model.remark:
        sentences.append(f"The fit is in doubt: {model.remark}.")
    if analysis.verdict == "undecided":
        sentences.append("Another explanation may hold, and would give other long-run forecasts.")
    return sentences


def volatility_findings(analysis: Analysis) -> list[str]:
    volatility = analysis.volatility
    if volatility is None:
        return [
            "The series looks like neither prices nor returns, so no volatility model was fitted."
        ]
    subject = "The returns" if analysis.sample.transform == "returns" else "The values"
    subject = "The percentage changes" if volatility.from_prices else subject
    if not volatility.clusters:
        return [
            f"{subject} show no clear clustering of volatility (ARCH-LM test, "
            f"p = {volatility.clustering_pvalue:.2f})."
        ]
    if not volatility.fits:
        reason = "are too few for" if volatility.too_few else "could not be fitted by"
        return [f"{subject} cluster in volatility, but {reason} a model of it."]
    lead = volatility.long_memory_lead
    if not abs(lead) >= _STRONG:
        choice = "The data cannot decide whether its memory is long or short"
    elif lead > 0:
        choice = "Long memory in volatility clearly improves the fit"
    else:
        choice = "Long memory in volatility does not improve the fit"
    sentences = [
        f"{subject} have calm and turbulent spells, and of the models of volatility "
        f"{volatility.best} fits best. {choice}."
    ]
    if volatility.memory is not None and not volatility.memory.flagged:
        estimate = _with_interval(volatility.memory.d, *volatility.memory.conf_int())
        sentences.append(
            f"Their absolute size has d = {estimate}, which shifts in variance or a very "
            "persistent GARCH would raise too."
        )
    if volatility.from_prices and analysis.sample.transform == "none":
        sentences.append("If this is a price, --transform log suits its forecasts better.")
    return sentences
