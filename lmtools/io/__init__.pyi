from . import datasets as datasets
from .series import load_series as load_series
from .series import read_series as read_series
