"""What a parameter means, and which values it may take."""

from __future__ import annotations

import dataclasses
from typing import Any

from ..base import checks, limits


@dataclasses.dataclass(frozen=True)
class Parameter:
    """One entry of `Model.describe()`. A parameter with `options` is a choice of form, not a number."""

    default: float | str
    meaning: str
    unit: str = ""
    low: float = 0.0
    high: float = limits.PARAMETER
    options: tuple[str, ...] = ()
    advice: str = ""

    def check(self, name: str, value: object) -> float | str:
        if self.options:
            return checks.one_of(name, value, self.options)
        return checks.number(name, value, self.low, self.high, self.advice)

    @property
    def range(self) -> str:
        if self.options:
            return " or ".join(map(repr, self.options))
        if self.high == 1:
            return "0 to 1"
        return "above 0" if self.low else "0 or more"


def declare(default: float | str, meaning: str, unit: str = "", **details: Any) -> Any:
    """The dataclass field of a parameter."""
    plain = default if isinstance(default, str) else float(default)
    return dataclasses.field(default=plain, metadata={"parameter": Parameter(plain, meaning, unit, **details)})


def duration(default: float, meaning: str) -> Any:
    return declare(default, meaning, "days", low=1 / limits.PARAMETER)


def rate(default: float, meaning: str) -> Any:
    return declare(default, meaning, "per day")


def share(default: float, meaning: str, advice: str = "") -> Any:
    return declare(default, meaning, "share", high=1.0, advice=advice)
