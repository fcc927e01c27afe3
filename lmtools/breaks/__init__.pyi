from .dating import BreakDates as BreakDates
from .dating import find_breaks as find_breaks
from .persistence import PersistenceVerdict as PersistenceVerdict
from .persistence import classify_persistence as classify_persistence
from .process import BreakProcess as BreakProcess
from .stability import cusum_test as cusum_test
from .stability import sup_f_test as sup_f_test
from .stability import variance_ratio_test as variance_ratio_test
