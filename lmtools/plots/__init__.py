"""Figures in the house style."""

from lmtools.plots.style import PALETTE, TRUTH, label_of, plain_text, style_of, subplots, use_style

__all__ = ["PALETTE", "TRUTH", "label_of", "plain_text", "style_of", "subplots", "use_style"]
