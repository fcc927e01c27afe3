"""What the chapters found, kept as files from which the replication report is made."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from lmtools.exceptions import UsageError
from lmtools.replication.ledger import SCORE_COLUMNS, Ledger, Variant

FOLDER = "findings"


@dataclass(frozen=True)
class Conclusion:
    """A conclusion of a work. ``survives`` is "yes", "partly", "no" or "untested"."""

    work: str
    claim: str
    survives: str
    evidence: str
    chapter: str


@dataclass(frozen=True)
class Unexplained:
    """A family of cells, given by their rows in the ledger, and what was tried on it."""

    work: str
    family: str
    tried: str
    rows: list[int]
    chapter: str


def _no_cells() -> Ledger:
    return Ledger(pd.DataFrame(columns=list(SCORE_COLUMNS)))


@dataclass
class Findings:
    ledger: Ledger = field(default_factory=_no_cells)
    conclusions: list[Conclusion] = field(default_factory=list)
    unexplained: list[Unexplained] = field(default_factory=list)
    draft: bool = False

    def write(self, results: Path, chapter: str) -> None:
        content = {
            "draft": self.draft,
            "variants": sorted((v.name, v.mechanism) for v in self.ledger.variants),
            "conclusions": list(map(asdict, self.conclusions)),
            "unexplained": list(map(asdict, self.unexplained)),
            "scores": list(self.ledger.scores.astype(object).itertuples(name=None)),
        }
        path = results / FOLDER / f"{chapter}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(content), encoding="utf-8")

    @classmethod
    def read(cls, results: Path) -> "Findings":
        """The findings of every chapter under ``results``, joined."""
        if not (results / FOLDER).is_dir():
            raise UsageError(f"there are no results in {results}; run `lmtools book` first")
        whole = cls()
        for path in sorted((results / FOLDER).glob("*.json")):
            content = json.loads(path.read_bytes())
            scores = pd.DataFrame(content["scores"], columns=["row", *SCORE_COLUMNS])
            variants = frozenset(Variant(*pair) for pair in content["variants"])
            whole.ledger += Ledger(scores.set_index("row").rename_axis(None), variants)
            whole.conclusions += [Conclusion(**item) for item in content["conclusions"]]
            whole.unexplained += [Unexplained(**item) for item in content["unexplained"]]
            whole.draft |= content["draft"]
        return whole
