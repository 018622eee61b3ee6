"""Other libraries' tables and series, as pandas objects. The rest of the package then knows pandas alone."""

from __future__ import annotations

import datetime as dt
import os
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_PLAIN = (str, bytes, int, float, list, tuple, dict, range, np.ndarray, np.generic, dt.date, os.PathLike, type(None))


def as_pandas(value: Any) -> Any:
    """Any library's table as a DataFrame, and its series as a Series. Anything else is returned as it is.

    A lazy table is computed. The coordinates of xarray become the index and the columns. A library with no index, such
    as polars, gets pandas' default one, so its labels stay in their column. Missing cells become NaN, NaT or None.
    """
    if isinstance(value, _PLAIN) or _is_of("pandas", value, "DataFrame", "Series"):
        return value
    if _is_of("xarray", value, "DataArray", "Dataset"):
        return _from_xarray(value)
    if _is_of("pyarrow", value, "Table", "RecordBatch", "Array", "ChunkedArray"):
        return _from_arrow(value)
    if _is_of("pyarrow", value, "RecordBatchReader"):
        return _from_arrow(value.read_all())
    if _is_of("dask.dataframe", value, "DataFrame", "Series"):
        return value.compute()
    wrapped = _in_narwhals(value)
    return value if wrapped is None else _from_narwhals(wrapped)


def is_frame(value: Any) -> bool:
    """Whether `as_pandas` would give a DataFrame, and not a Series or something else. Nothing is computed."""
    if isinstance(value, _PLAIN) or _is_of("pandas", value, "Series"):
        return False
    if _is_of("xarray", value, "DataArray", "Dataset"):
        return len(value.sizes) > 0 if _is_of("xarray", value, "Dataset") else value.ndim == 2
    if _is_of("pandas", value, "DataFrame") or _is_of("pyarrow", value, "Table", "RecordBatch", "RecordBatchReader"):
        return True
    return hasattr(_in_narwhals(value), "collect_schema")


def as_labelled(value: Any) -> Any:
    """As `as_pandas`, with a table's only column of text as its index: that is where polars and Arrow keep labels."""
    table = as_pandas(value)
    if not _is_of("pandas", table, "DataFrame") or table.shape[1] < 2 or table.index.dtype.kind not in "iu":
        return table
    texts = [
        name
        for name, column in table.items()
        if column.dtype.kind in "OU" and all(isinstance(cell, str) for cell in column)
    ]
    return table.set_index(texts[0]) if len(texts) == 1 else table


def is_series(value: Any) -> bool:
    """Whether this is a Series of pandas, as `as_pandas` gives them."""
    return _is_of("pandas", value, "Series")


def has_labels(index: Any) -> bool:
    """Whether this is an index of pandas, and not a numbering that some library gives by default."""
    if not hasattr(index, "is_unique"):
        return False
    labels, count = list(index), len(index)
    numberings = (  # that of pandas, and the two of polars
        range(count),
        (f"column_{number}" for number in range(count)),
        (f"column_{number + 1}" for number in range(count)),
    )
    return all(labels != list(numbering) for numbering in numberings)


def _is_of(library: str, value: object, *classes: str) -> bool:
    """Imports nothing: a library that has not been imported cannot have made the value."""
    module = sys.modules.get(library)
    return module is not None and any(isinstance(value, getattr(module, name, ())) for name in classes)


def _in_narwhals(value: Any) -> Any:
    """The value as a table or a series of narwhals, or None if it is neither."""
    # Every table and series that narwhals knows has one of these, so other objects need not pay for its import.
    if not any(hasattr(type(value), name) for name in ("columns", "dtype", "__narwhals_dataframe__")):
        return None
    import narwhals as nw

    wrapped = nw.from_native(value, pass_through=True, allow_series=True)
    return wrapped if isinstance(wrapped, (nw.DataFrame, nw.LazyFrame, nw.Series)) else None


def _from_narwhals(wrapped: Any) -> pd.DataFrame | pd.Series:
    import narwhals as nw
    import pandas as pd

    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    if wrapped.implementation.is_pyarrow():
        return _from_arrow(wrapped.to_native())
    if not wrapped.implementation.is_polars():
        return wrapped.to_pandas()
    # The `to_pandas` of polars needs pyarrow, which its users need not have.
    if isinstance(wrapped, nw.Series):
        return _from_column(wrapped)
    return pd.DataFrame({name: _from_column(wrapped.get_column(name)) for name in wrapped.columns})


def _from_column(column: Any) -> pd.Series:
    import narwhals as nw
    import pandas as pd

    if column.dtype == nw.Decimal:
        column = column.cast(nw.Float64)
    zone = getattr(column.dtype, "time_zone", None)
    if zone is not None:
        column = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    is_flat = column.dtype.is_numeric() or column.dtype in (nw.Date, nw.Datetime, nw.Duration)
    series = pd.Series(column.to_numpy() if is_flat else column.to_list(), name=column.name or None)
    return series if zone is None else series.dt.tz_localize("UTC").dt.tz_convert(zone)


def _from_arrow(value: Any) -> pd.DataFrame | pd.Series:
    """Arrow's own conversion restores the index of a table that came from pandas."""
    import pyarrow as pa

    if not hasattr(value, "schema"):
        return (value.cast(pa.float64()) if pa.types.is_decimal(value.type) else value).to_pandas(date_as_object=False)
    fields = [field.with_type(pa.float64()) if pa.types.is_decimal(field.type) else field for field in value.schema]
    table = pa.Table.from_batches([value]) if isinstance(value, pa.RecordBatch) else value
    return table.cast(pa.schema(fields, value.schema.metadata)).to_pandas(date_as_object=False)


def _from_xarray(value: Any) -> Any:
    """A single number stays one, and more than two dimensions become a Series with a level for each."""
    for dimension in value.sizes:
        along = [name for name, coordinate in value.coords.items() if coordinate.dims == (dimension,)]
        if dimension not in along and len(along) == 1:
            value = value.swap_dims({dimension: along[0]})
    value = value.reset_coords(drop=True)
    if _is_of("xarray", value, "Dataset"):
        return value.to_dataframe() if value.sizes else value.to_pandas()
    if value.ndim == 0:
        return value.to_numpy()[()]
    return value.to_pandas() if value.ndim <= 2 else value.to_series()
