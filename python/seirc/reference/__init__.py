"""The same models in plain NumPy: slow, and sharing no model code with the compiled core.

It is the tests' oracle and the benchmarks' baseline.
"""

from .gillespie import simulate
from .solver import solve
from .systems import generator, state_names

__all__ = ["generator", "simulate", "solve", "state_names"]
