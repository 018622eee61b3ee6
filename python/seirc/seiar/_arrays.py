"""Checks of arguments that may be numbers or arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError

Numbers = Any  # a float, or an array of them


def within(name: str, value: object, high: float = limits.PARAMETER, *, zero: bool = True) -> Numbers:
    values = checks.array(name, value)
    for extreme in (values.min(), values.max()) if values.size else ():
        checks.number(name, extreme, 0 if zero else 1 / limits.PARAMETER, high)
    return values.copy() if values.ndim else float(values)


def check_shapes(**arguments: Numbers) -> None:
    shapes = {name: np.shape(value) for name, value in arguments.items() if np.ndim(value)}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise InputError(f"The shapes {shapes} do not broadcast: give arrays of one shape, or numbers.") from None


def refuse_where(wrong: Numbers, message: str, *values: Numbers) -> None:
    """Raises `message`, filled with the values at the first wrong place."""
    if np.any(wrong):
        mask, *spread = np.broadcast_arrays(wrong, *values)
        raise InputError(message.format(*(each[mask][0] for each in spread)))
