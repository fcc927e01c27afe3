from .dating import BreakDates as BreakDates
from .dating import find_breaks as find_breaks
