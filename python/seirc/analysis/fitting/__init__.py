"""Estimates from observed counts. docs/fitting.md gives the method."""

from .estimation import fit
from .result import Fit

__all__ = ["Fit", "fit"]
