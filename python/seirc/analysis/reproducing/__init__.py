"""How many cases each case causes: while infection is rare, and on each day of a run."""

from .by_day import of_equations, reproduction_by_day
from .number import Reproduction, reproduction

__all__ = ["Reproduction", "of_equations", "reproduction", "reproduction_by_day"]
