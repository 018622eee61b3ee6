"""Series of counts: reading them from files, and checking those that users pass in."""

from .reader import read_series

__all__ = ["read_series"]
