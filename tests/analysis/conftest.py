import pandas as pd
import pytest

from lmtools.analysis.results import Analysis
from lmtools.analysis.sample import prepare


@pytest.fixture(scope="session")
def analyse():
    def analyse(values, transform="none", **options):
        return Analysis(prepare(pd.Series(values), transform=transform), **options)

    return analyse
