"""Errors, limits, checks, dates and safe writing: what everything else stands on."""

from .. import _core as core

__all__ = ["core"]
