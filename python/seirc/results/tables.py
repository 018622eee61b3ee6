"""Results as pandas and xarray objects."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.groups import split_name
from ..base.resources import check_output_size
from ..setting.population import Population
from ..setting.setting import Setting
from .output import GROUP, PERSON, SETTING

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


def _labels(result: Result, names: list[str], split: list[str]) -> dict[str, Any]:
    groups = {"group": list(result.groups)} if split else {}
    rows = len(result.t) * math.prod(result.axes.values()) * (len(result.groups) if split else 1)
    check_output_size(2 * len(names) * rows, "choose fewer names")
    axes = {name: result.coords.get(name, np.arange(length)) for name, length in result.axes.items()}
    return axes | groups | {"day": result.t}


def to_pandas(result: Result, names: list[str], split: list[str]) -> pd.DataFrame:
    import pandas as pd

    labels = _labels(result, names, split)
    if split:
        labels["group"] = pd.CategoricalIndex(labels["group"], labels["group"])  # so that 5-9 stays before 10-14
    index = (
        pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
        if len(labels) > 1
        else pd.Index(result.t, name="day")
    )
    columns: dict[str, Any] = {}
    if "sample" in labels:
        columns |= {name: values.repeat(len(index) // len(values)) for name, values in result.coords.items()}
    if result.dates is not None:
        columns["date"] = np.tile(result.dates, len(index) // len(result.t))
    for name in names:
        columns[name] = (_for_each_group(result, name, name in split) if split else result[name]).ravel()
    return pd.DataFrame(columns, index=index)


def _for_each_group(result: Result, name: str, splits: bool) -> np.ndarray:
    """Rt is repeated. One group's series stands in its own rows alone, so that a sum over the groups is right."""
    if splits:
        return result.by_group(name)
    repeated, group = result[name][..., None, :].repeat(len(result.groups), -2), split_name(name)[1]
    return repeated if group is None else np.where([[each == group] for each in result.groups], repeated, np.nan)


def to_xarray(result: Result, names: list[str], split: list[str]) -> xr.Dataset:
    try:
        import xarray as xr
    except ImportError as error:
        raise ImportError("to_xarray needs xarray: install it with `pip install xarray`.") from error

    labels = _labels(result, names, split)
    coords: dict[str, Any] = dict(labels)
    if "sample" in labels:
        coords |= {name: ("sample", values) for name, values in result.coords.items()}
    if result.dates is not None:
        coords["date"] = ("day", result.dates)
    whole = [axis for axis in labels if axis != "group"]
    series = {
        name: (list(labels), result.by_group(name)) if name in split else (whole, result[name].copy()) for name in names
    }
    return xr.Dataset(series, coords, {"model": str(result.model), "engine": result.engine})


def line_list(cases: np.ndarray, setting: Setting) -> pd.DataFrame:
    import pandas as pd

    run, case, infector, cause, infected, onset, isolated, removed = cases.T[:GROUP]
    population, who, where = setting.population, dict[str, Any](), {}
    if isinstance(population, Population):
        if population._wiring:
            who["person"] = population._wiring.numbering.labels(cases[:, PERSON].astype(np.int64))
            codes = cases[:, SETTING].astype(np.int32)
            where["setting"] = pd.Categorical.from_codes(codes, pd.Index(population.settings))
        codes = cases[:, GROUP].astype(np.int32) if cases.shape[1] > GROUP else np.zeros(len(cases), np.int32)
        who["group"] = pd.Categorical.from_codes(codes, pd.Index(population.groups))
    return pd.DataFrame(
        {
            "run": run.astype(np.int64),
            "case": case.astype(np.int64),
            **who,
            "infector": pd.arrays.IntegerArray(infector.astype(np.int64), infector < 0),
            **where,
            "infected": infected,
            "onset": onset,
            "isolated": isolated,
            "isolated_by": pd.Categorical.from_codes(cause.astype(np.int8) - 1, pd.Index(["test", "notification"])),
            "removed": removed,
        }
    )
