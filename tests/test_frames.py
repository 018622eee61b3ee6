"""The one conversion of other libraries' tables and series."""

import datetime as dt
import decimal
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from seirc.base.frames import as_pandas, is_frame

COLUMNS = {
    "date": [dt.date(2020, 3, 1), dt.date(2020, 3, 2)],
    "place": ["north", None],
    "deaths": [3, None],
    "share": [decimal.Decimal("0.25"), decimal.Decimal("0.50")],
}
MAKERS = [pl.DataFrame, pl.LazyFrame, pa.table, pa.RecordBatch.from_pydict, lambda cells: pa.table(cells).to_reader()]


@pytest.mark.parametrize("make", MAKERS)
def test_a_table_keeps_its_dates_text_numbers_and_gaps(make):
    assert is_frame(make(COLUMNS))
    table = as_pandas(make(COLUMNS))
    assert list(table.columns) == list(COLUMNS)
    assert list(table["date"]) == [pd.Timestamp("2020-03-01"), pd.Timestamp("2020-03-02")]
    assert table["place"][0] == "north" and pd.isna(table["place"][1])
    np.testing.assert_array_equal(table[["deaths", "share"]].to_numpy(), [[3, 0.25], [np.nan, 0.5]])


@pytest.mark.parametrize("make", [pl.Series, pa.array, lambda cells: pa.chunked_array([cells]), xr.DataArray])
def test_a_series_is_no_frame(make):
    assert not is_frame(make([1, 2]))
    pd.testing.assert_series_equal(as_pandas(make([1, 2])), pd.Series([1, 2]), check_names=False)


def test_a_time_keeps_its_zone():
    times = pl.Series([dt.datetime(2020, 6, 1)]).dt.replace_time_zone("Asia/Tokyo")
    assert as_pandas(times)[0] == pd.Timestamp("2020-06-01", tz="Asia/Tokyo")


def test_coordinates_become_labels():
    matrix = xr.DataArray(
        [[1, 2], [3, 4]], coords={"of": ["b", "a"], "with": ["a", "b"], "year": 2020}, dims=["of", "with"]
    )
    assert is_frame(matrix) and as_pandas(matrix).loc["a", "b"] == 4
    assert as_pandas(xr.DataArray([5, 6], dims="i", coords={"age": ("i", ["old", "young"])}))["young"] == 6
    assert as_pandas(xr.Dataset({"x": matrix[0]})).to_dict() == {"x": {"a": 1, "b": 2}}
    assert as_pandas(matrix[0, 1]) == 2


@pytest.mark.parametrize(
    "value", [None, 1.5, "a.csv", [1], {"a": 1}, np.ones((2, 2)), pd.Series([1]), pd.Index([1]), len]
)
def test_anything_else_is_left_alone(value):
    assert as_pandas(value) is value and not is_frame(value)


def test_plain_values_import_nothing_and_polars_needs_no_arrow():
    program = """
import sys
from seirc.base.frames import as_pandas, is_frame
for value in ([1], {1}, object(), iter([1])):
    as_pandas(value), is_frame(value)
assert not {"pandas", "narwhals"} & set(sys.modules)
sys.modules["pyarrow"] = None
import datetime, polars
table = polars.LazyFrame({"day": [datetime.date(2020, 1, 1)], "name": ["a"], "n": [1]})
assert as_pandas(table.cast({"name": polars.Categorical})).loc[0, "name"] == "a"
"""
    subprocess.run([sys.executable, "-c", program], check=True)
