"""The output of ``lmtools estimate``, for people and for programs."""

import json
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from lmtools.analysis.results import Analysis
from lmtools.analysis.sample import Sample
from lmtools.analysis.summary import headline, memory_findings
from lmtools.io.ordering import time_label

_WIDTH = 88


def describe_reading(sample: Sample) -> str:
    """What was read, and each choice that was made on the way."""
    facts = [f"{name + ':':<10}{value}" for name, value in sample.facts().items()]
    return "\n".join([*facts, *(_wrapped(note, "Note:     ") for note in sample.notes)])


def as_text(analysis: Analysis) -> str:
    estimates = [
        (
            name,
            _fixed(row["d"]),
            _fixed(row["se"]),
            "" if np.isnan(row["se"]) else f"[{row['lower']:6.3f}, {row['upper']:6.3f}]",
            "" if pd.isna(row["m"]) else str(row["m"]),
            row["remark"],
        )
        for name, row in analysis.estimates.iterrows()
    ]
    tests = [
        (test, null, _fixed(statistic), "<0.001" if pvalue < 0.001 else _fixed(pvalue))
        for test, null, statistic, pvalue in analysis.tests.itertuples(index=False)
    ]
    return "\n\n".join(
        [
            describe_reading(analysis.sample),
            _aligned([("Estimator", "d", "se", "95% interval", "m", ""), *estimates], "<>>>><"),
            _aligned([("Test", "Null hypothesis", "statistic", "p-value"), *tests], "<<>>"),
            "\n".join(
                [headline(analysis), *(_wrapped(s, "- ") for s in memory_findings(analysis))]
            ),
            "\n".join(["Evidence:", *(_wrapped(line, "- ") for line in analysis.evidence)]),
        ]
    )


def as_json(analysis: Analysis) -> str:
    sample = analysis.sample
    document = {
        "file": sample.source,
        "column": sample.as_read.name,
        "rows": len(sample.as_read),
        "missing": int(sample.as_read.isna().sum()),
        "transform": sample.transform,
        "n": len(sample.series),
        "start": time_label(sample.series.index[0]),
        "end": time_label(sample.series.index[-1]),
        "period": analysis.period,
        "notes": sample.notes,
        "estimates": _records(analysis.estimates.reset_index()),
        "tests": _records(analysis.tests),
        "verdict": analysis.verdict,
        "evidence": analysis.evidence,
        "summary": [headline(analysis), *memory_findings(analysis)],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _fixed(value: float) -> str:
    return "" if np.isnan(value) else f"{value:.3f}"


def _wrapped(sentence: str, lead: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        sentence, _WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def _aligned(rows: list[tuple[str, ...]], sides: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(f"{c:{side}{w}}" for c, side, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in rows
    )
