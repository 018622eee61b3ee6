"""Households and contact networks."""

from .network import Network
from .wiring import Wiring, wiring_of

__all__ = ["Network", "Wiring", "wiring_of"]
