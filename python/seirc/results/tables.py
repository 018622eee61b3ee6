"""Results as pandas and xarray objects."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.resources import check_output_size
from ..setting.setting import Setting

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from .result import Result


def dates(setting: Setting) -> pd.DatetimeIndex | None:
    import pandas as pd

    if setting.start is None:
        return None
    microseconds = np.round(setting.times * 86_400e6).astype("timedelta64[us]")
    return pd.DatetimeIndex(np.datetime64(setting.start, "us") + microseconds, name="date")


def _labels(result: Result, names: list[str]) -> dict[str, np.ndarray]:
    check_output_size(2 * len(names) * len(result.t) * math.prod(result.axes.values()), "choose fewer names")
    return {name: result.coords.get(name, np.arange(length)) for name, length in result.axes.items()} | {
        "day": result.t
    }


def to_pandas(result: Result, names: list[str]) -> pd.DataFrame:
    import pandas as pd

    labels = _labels(result, names)
    index = (
        pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
        if result.axes
        else pd.Index(result.t, name="day")
    )
    columns: dict[str, Any] = {}
    if "sample" in labels:
        columns |= {name: values.repeat(len(index) // len(values)) for name, values in result.coords.items()}
    if result.dates is not None:
        columns["date"] = np.tile(result.dates, len(index) // len(result.t))
    return pd.DataFrame(columns | {name: result[name].ravel() for name in names}, index=index)


def to_xarray(result: Result, names: list[str]) -> xr.Dataset:
    try:
        import xarray as xr
    except ImportError as error:
        raise ImportError("to_xarray needs xarray: install it with `pip install xarray`.") from error

    labels = _labels(result, names)
    coords: dict[str, Any] = dict(labels)
    if "sample" in labels:
        coords |= {name: ("sample", values) for name, values in result.coords.items()}
    if result.dates is not None:
        coords["date"] = ("day", result.dates)
    series = {name: (list(labels), result[name].copy()) for name in names}
    return xr.Dataset(series, coords, {"model": str(result.model), "engine": result.engine})


def line_list(cases: np.ndarray) -> pd.DataFrame:
    import pandas as pd

    run, case, infector, cause, infected, onset, isolated, removed = cases.T
    return pd.DataFrame(
        {
            "run": run.astype(np.int64),
            "case": case.astype(np.int64),
            "infector": pd.arrays.IntegerArray(infector.astype(np.int64), infector < 0),
            "infected": infected,
            "onset": onset,
            "isolated": isolated,
            "isolated_by": pd.Categorical.from_codes(cause.astype(np.int8) - 1, pd.Index(["test", "notification"])),
            "removed": removed,
        }
    )
