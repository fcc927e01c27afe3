"""Soldá (2008), chapters 4 to 6: GARCH, FIGARCH and their application to share prices."""
