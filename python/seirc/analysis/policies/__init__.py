"""The answers to policy questions: which is better, how much is enough, what is cheapest, and will it die out."""

from .boundaries import Boundary, boundary
from .cheapest_policy import Cheapest, cheapest
from .comparing import PolicyComparison, compare_policies
from .dying_out import Outbreaks, outbreaks

__all__ = [
    "Boundary",
    "Cheapest",
    "Outbreaks",
    "PolicyComparison",
    "boundary",
    "cheapest",
    "compare_policies",
    "outbreaks",
]
