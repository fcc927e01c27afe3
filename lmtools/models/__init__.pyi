from .arfima import ARFIMA as ARFIMA
from .arfima import SARFIMA as SARFIMA
from .batch import LikelihoodEstimate as LikelihoodEstimate
from .batch import exact_ml as exact_ml
from .forecast import Forecast as Forecast
from .results import ARFIMAResults as ARFIMAResults
from .summary import Summary as Summary
