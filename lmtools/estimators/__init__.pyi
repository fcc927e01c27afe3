from .gaussian_semiparametric import local_whittle as local_whittle
from .log_periodogram import gph as gph
from .log_periodogram import mgph as mgph
from .log_periodogram import spr as spr
from .parametric_whittle import WhittleEstimate as WhittleEstimate
from .parametric_whittle import whittle as whittle
from .result import MemoryEstimate as MemoryEstimate
from .wavelet_variance import wavelet as wavelet
