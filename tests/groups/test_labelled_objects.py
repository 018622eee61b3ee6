"""The labels of other libraries' objects put their values in the order of the groups."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import seirc

SIZES = {"young": 300.0, "adult": 500.0, "old": 200.0}
MATRIX = pd.DataFrame([[9.0, 4, 1], [2, 6, 1.5], [1, 3, 2]], list(SIZES), list(SIZES))
PEOPLE = seirc.Population(SIZES, contacts=MATRIX)
SORTED = MATRIX.sort_index().sort_index(axis=1)
MIXED = MATRIX.iloc[[2, 0, 1], [1, 0, 2]]


@pytest.mark.parametrize(
    "matrix",
    [
        xr.DataArray(MIXED),
        xr.DataArray(MATRIX.to_numpy()),
        xr.DataArray(MATRIX.to_numpy(), {"i": [9.5, 40, 75], "j": [9.5, 40, 75]}),
        xr.DataArray(MIXED).to_dataset(name="community"),
        xr.DataArray(MIXED).expand_dims(setting=["community"]),
        pl.from_pandas(SORTED),
        pl.from_pandas(MIXED.reset_index()).lazy(),
        pl.DataFrame(MATRIX.to_numpy(), orient="row"),
        pa.Table.from_pandas(MIXED),
        pa.Table.from_pandas(pd.DataFrame(MATRIX.to_numpy())),
        MIXED.reset_index(),
    ],
)
def test_a_matrix(matrix):
    assert seirc.Population(SIZES, contacts=matrix) == PEOPLE
    np.testing.assert_array_equal(seirc.read_population(SIZES, matrix).matrix, MATRIX)


def test_a_matrix_of_groups_that_are_numbered():
    names = {"young": "0", "adult": "1", "old": "2"}
    numbered = [each.rename(index=names, columns=names) for each in (SORTED, MIXED)]
    for matrix in (numbered[0], numbered[1].rename(index=int).reset_index()):
        people = seirc.Population(list(SIZES.values()), contacts=pl.from_pandas(matrix))
        np.testing.assert_array_equal(people.matrix, MATRIX)


def test_a_matrix_whose_labels_are_not_the_groups():
    with pytest.warns(UserWarning, match="taken to be in their order"):
        assert (
            seirc.Population(SIZES, contacts=pl.DataFrame(MATRIX.to_numpy(), ["V1", "V2", "V3"], orient="row"))
            == PEOPLE
        )
    with pytest.raises(seirc.InputError, match="names 'elderly', which is not in sizes"):
        seirc.Population(SIZES, contacts=pl.from_pandas(SORTED).rename({"old": "elderly"}))


LABELLED = [
    lambda values: xr.DataArray(pd.Series(values).sort_index()),
    lambda values: pl.DataFrame({"age": list(values), "value": list(values.values())}).sort("age"),
    lambda values: pl.LazyFrame({name: [values[name]] for name in sorted(values)}),
    lambda values: pa.table({"value": list(values.values()), "age": list(values)}).sort_by("age"),
    lambda values: pl.Series(list(values.values())),
    lambda values: pa.array(list(values.values())),
]


@pytest.mark.parametrize("make", LABELLED)
def test_values_by_group(make):
    def deaths(given):
        shares = {"young": 0.1, "adult": 0.2, "old": 0.6}
        people = seirc.Population(SIZES, contacts=MATRIX, susceptibility=given(shares))
        initial = {"I": given({"young": 5, "adult": 0, "old": 1})}
        change = seirc.At(9, p_t_i=given(shares))
        run = seirc.solve(seirc.SEIRC(p_a=given(shares)), population=people, initial=initial, interventions=[change])
        return run.by_group("deaths")[:, -1].tolist()

    assert deaths(make) == deaths(dict)


@pytest.mark.parametrize("make", LABELLED[:4])
def test_sizes(make):
    people = seirc.Population(make(SIZES), contacts=MATRIX)
    assert dict(zip(people.groups, people.sizes, strict=True)) == SIZES
    np.testing.assert_array_equal(people.matrix, SORTED)


def test_a_table_or_a_series_where_a_mapping_goes():
    def initial(given):
        return seirc.solve(seirc.SEIRC(), population=PEOPLE, initial=given, days=1).setting.initial

    table = pl.DataFrame({"age": ["old", "young"], "E": [1, 2], "I": [3, 4]})
    assert initial(table) == {"E": {"old": 1, "young": 2}, "I": {"old": 3, "young": 4}}
    assert initial(xr.DataArray(pd.Series({"I": 3, "E": 1}))) == {"I": 3, "E": 1}
    assert seirc.At(1, contacts=pd.Series({"work": 0.5})) == seirc.At(1, contacts={"work": 0.5})
    assert seirc.SEIRC(R0=xr.DataArray([2, 3])[1]).R0 == 3
    assert seirc.At(xr.DataArray(pd.date_range("2020-03-01", periods=2))[1]) == seirc.At("2020-03-02")


@pytest.mark.parametrize("make", [pl.DataFrame, pl.LazyFrame, pa.table])
def test_a_sweep(make):
    samples = {"R0": [2.0, 3.0], "cut.time": [dt.date(2020, 1, 9), dt.date(2020, 1, 5)]}
    setting = {"population": 1e4, "initial": {"I": 9}, "start": "2020-01-01", "days": 20}
    setting["interventions"] = [seirc.At(3, name="cut", d_q=0.2)]
    found, right = (seirc.sweep(seirc.SEIRC(), samples=each, **setting) for each in (make(samples), samples))
    np.testing.assert_array_equal(found["deaths"], right["deaths"])


def test_weekdays_and_delays():
    week = pd.Series([3, 2, 2, 2, 2, 1, 0.5], pd.date_range("2024-01-01", periods=7).day_name())
    assert seirc.Reporting(weekdays=week.sort_index()) == seirc.Reporting(weekdays=week.tolist())
    assert seirc.Reporting(delay=pd.Series([3, 3, 3, 1]).value_counts(normalize=True)).delay == (0, 0.25, 0, 0.75)
