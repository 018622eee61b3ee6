"""What the user has said of a table of dates."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from ...base import checks, dates
from ..labels import check_labels
from ..numbers import THOUSANDS
from .spans import DATED, GAPS, WEEKS

_KNOWN = {"gaps": GAPS, "dated": DATED, "weeks": WEEKS, "thousands": THOUSANDS}


@dataclasses.dataclass(frozen=True)
class Request:
    """The arguments of `read_series`, in their order, with None for each that the table is left to settle."""

    region: Any = None
    column: str | None = None
    cumulative: bool | None = None
    gaps: str | None = None
    date_column: str | None = None
    dated: str | None = None
    weeks: str | None = None
    dayfirst: bool | None = None
    year: int | None = None
    thousands: str | None = None
    line_list: bool = False

    def __post_init__(self) -> None:
        vars(self).update({name: _checked(name, value) for name, value in vars(self).items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    if name == "region" and isinstance(value, Mapping):
        return {checks.text(name, column): _region(labels) for column, labels in value.items()}
    if name == "region":
        return _region(value)
    if name == "year":
        return checks.whole(name, value, dates.FIRST_YEAR, dates.LAST_YEAR)
    if name in _KNOWN:
        return checks.one_of(name, value, _KNOWN[name])
    return checks.text(name, value) if name in ("column", "date_column") else checks.flag(name, value)


def _region(given: Any) -> str | list[str]:
    return check_labels("region", given) if isinstance(given, (list, tuple)) else check_labels("region", given)[0]
