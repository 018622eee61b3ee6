"""The table of quantiles that forecast hubs take, in the layout of the hubverse's model output."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...base import checks
from ...base.errors import InputError
from ...files.series.spans import WEEK
from .scores import LEVELS, by_week


def hub_table(
    reports: Mapping[str, np.ndarray], totals: Collection[str], dates: Any, location: str, weekly: bool
) -> pd.DataFrame:
    """Reports are [draw, day ahead], and the dates begin with that of the forecast."""
    days, length = len(dates) - 1, WEEK if weekly else 1
    if days < length:
        raise InputError(f"days={days} is less than a week: give per='day', or forecast further.")
    if days % length:
        checks.warn(f"The last {days % length} of the {days} days make no whole week, and are left out.")
    ends, tables = dates[length::length].date, []
    for name, daily in reports.items():
        values = by_week(daily, name in totals) if weekly else daily
        columns = {
            "reference_date": dates[0].date(),
            "target": f"{'wk' if weekly else 'day'} {f'inc {name}' if name in totals else name}",
            "horizon": np.arange(1, len(ends) + 1).repeat(len(LEVELS)),
            "location": location,
            "target_end_date": ends.repeat(len(LEVELS)),
            "output_type": "quantile",
            "output_type_id": np.tile(LEVELS, len(ends)),
            "value": np.quantile(values, LEVELS, axis=0).T.ravel().round(6),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
