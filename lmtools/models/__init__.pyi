from .batch import LikelihoodEstimate as LikelihoodEstimate
from .batch import exact_ml as exact_ml
