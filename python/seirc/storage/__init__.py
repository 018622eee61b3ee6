"""The saved format. Classes register with it, and it imports none of them."""

from .archive import Saveable, load
from .registry import stored

__all__ = ["Saveable", "load", "stored"]
