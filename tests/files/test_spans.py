"""Files whose counts cover more than a day."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import spans_of

import seirc

WEEKS = [("05-02", 7, 7), ("05-09", 7, 21), ("05-16", 7, 35)]


@pytest.fixture
def read(write):
    return lambda text, **arguments: seirc.read_series(write(text.replace("|", "\n")), **arguments)


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("date,new|2021-05-02,7|2021-05-09,21|2021-05-16,35", {"dated": "end"}),
        ("date,total|2021-05-16,63|2021-05-09,28|2021-05-02,7", {}),
        ("Week commencing,new|2021-04-26,7|2021-05-03,21|2021-05-10,35", {}),
        ("week_start,total|2021-04-26,7|2021-05-03,28|2021-05-10,63", {}),
        ("date,new|2021-04-26,7|2021-05-03,21|2021-05-10,35", {"dated": "start"}),
        ("from,to,new|2021-04-26,2021-05-02,7|2021-05-03,2021-05-09,21|2021-05-10,2021-05-16,35", {}),
        ("start,end,new|2021-04-25,2021-05-02,7|2021-05-02,2021-05-09,21|2021-05-09,2021-05-16,35", {}),
        ("date,week,new|2021-04-26,2021-W17,7|2021-05-03,2021-W18,21|2021-05-10,2021-W19,35", {}),
        ("week,new|2021-04-26 to 2021-05-02,7|2021-05-03 to 2021-05-09,21|2021-05-10 to 2021-05-16,35", {}),
        ("week,new|26/04/2021 - 02/05/2021,7|03/05/2021 - 09/05/2021,21|10/05/2021 - 16/05/2021,35", {}),
        ("WEEKBEGINNING,new|2021-04-26,7|2021-05-03,21|2021-05-10,35", {}),
        ("Week commencing,2021-04-26,2021-05-03,2021-05-10|Fife,7,21,35", {"cumulative": False}),
        ("year_week,weekly_count|2021-17,7|2021-18,21|2021-19,35", {"weeks": "iso"}),
        ("YearWeek,new|202117,7|202118,21|202119,35", {"weeks": "iso"}),
        ("period,new|2021W17,7|2021W18,21|2021W19,35", {}),
        ("Year,Week,new|2021,17,7|2021,18,21|2021,19,35", {"weeks": "iso"}),
        ("as of,Year,Week,new|2021-06-01,2021,17,7|2021-06-01,2021,18,21|2021-06-01,2021,19,35", {"weeks": "iso"}),
        ("place,2021-W17,2021-W18,2021-W19,Total|A,7,21,35,63", {"cumulative": False}),
        ("date,new|2021-05-02,7|2021-05-03,|2021-05-09,21|2021-05-10,|2021-05-16,35", {"dated": "end"}),
    ],
)
def test_spellings_of_three_weeks(read, text, arguments):
    assert spans_of(read(text, **arguments)) == WEEKS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("week,new|2020-W53,1|2021-W01,2", [("01-03", 7, 1), ("01-10", 7, 2)]),
        ("MMWR year,MMWR week,new|2020,53,1|2021,1,2", [("01-02", 7, 1), ("01-09", 7, 2)]),
        ("epiweek,new|201453,1|201501,2", [("01-03", 7, 1), ("01-10", 7, 2)]),
        ("month,new|2020-01,1|2020-02,2", [("01-31", 31, 1), ("02-29", 29, 2)]),
        ("month,new|2020-01-01,1|2020-02-01,2", [("01-31", 31, 1), ("02-29", 29, 2)]),
        ("a,Jan-21,Feb-21,Mar-21|b,9,2,3", [("01-31", 31, 9), ("02-28", 28, 2), ("03-31", 31, 3)]),
        ("Month,new|Jan-20,1|Feb-20,2", [("01-31", 31, 1), ("02-29", 29, 2)]),
        ("start,new|2020-01-01,1|2020-04-01,2|2020-07-01,3", [("03-31", 91, 1), ("06-30", 91, 2), ("09-30", 92, 3)]),
        ("start,new|2021-03-01,1|2021-03-15,2|2021-03-29,3", [("03-14", 14, 1), ("03-28", 14, 2), ("04-11", 14, 3)]),
        ("year,month,new|2020,January,1|2020,February,2", [("01-31", 31, 1), ("02-29", 29, 2)]),
        ("date,new|2020-01-31,1|2020-02-29,2|2020-03-31,3", [("01-31", 31, 1), ("02-29", 29, 2), ("03-31", 31, 3)]),
        (
            "date,new,total|2020-03-01,1,1|2020-03-02,4,|2020-03-04,,9",
            [("03-01", 1, 1), ("03-02", 1, 4), ("03-04", 2, 4)],
        ),
    ],
)
def test_other_calendars(read, text, expected):
    assert spans_of(read(text)) == expected


@pytest.mark.parametrize("header", ["new_deaths", "total_deaths"])
@pytest.mark.parametrize("weeks", [3, 8])
def test_a_file_that_turns_weekly_and_has_a_holiday(read, header, weeks):
    lengths = [1] * 10 + [4] + [7] * (weeks - 1) + [8, 6] * (weeks > 3)
    dates = pd.Timestamp("2021-03-01") + pd.to_timedelta(np.cumsum(lengths), "D")
    counts = np.arange(len(lengths)) % 3 + 2 * np.array(lengths)
    written = counts.cumsum() if header == "total_deaths" else counts
    series = read(pd.Series(written, dates.rename("date"), name=header).to_csv())
    assert spans_of(series) == list(zip(dates.strftime("%m-%d"), lengths, counts, strict=True))


def test_a_missing_week(read):
    text = "week,new|2021-W17,7|2021-W20,21"
    with pytest.warns(UserWarning, match="missing, and NaN, on 2021-05-09, 2021-05-16"):
        assert read(text).isna().tolist() == [False, True, True, False]
    assert spans_of(read(text, gaps="zero")) == [("05-02", 7, 7), ("05-09", 7, 0), ("05-16", 7, 0), ("05-23", 7, 21)]
    assert spans_of(read(text, gaps="carried")) == [("05-02", 7, 7), ("05-23", 21, 21)]


def test_daily_counts_a_week_apart_are_not_taken_for_sums(read):
    with pytest.warns(UserWarning, match="gaps="):
        assert len(read("date,daily_deaths|2021-05-02,7|2021-05-09,21|2021-05-16,35")) == 15


def test_totals_listed_only_when_they_change(read):
    assert read("date,total|2021-05-01,1|2021-05-04,3|2021-05-05,4", gaps="zero").tolist() == [1, 0, 0, 2, 1]


@pytest.mark.parametrize(("step", "own", "entries"), [(7, [0, 21, 56], 9), (1, [0, 7, 14, 21], 22)])
def test_other_regions_show_how_often_one_that_omits_zeros_reports(read, step, own, entries):
    rows = [(day, "Large") for day in range(0, 57, step)] + [(day, "Small") for day in own]
    text = "|".join(f"{np.datetime64('2021-05-02') + np.timedelta64(day, 'D')},{place},1" for day, place in rows)
    series = read(f"date,state,new|{text}", region="Small", gaps="zero", dated="end")
    assert [length for _, length, _ in spans_of(series)] == [step] * entries


def test_weeks_and_months_in_one_file(read):
    text = (
        "group,start date,end date,new|By week,2021-04-26,2021-05-02,7|By week,2021-05-03,2021-05-09,21|"
        "By week,2021-05-10,2021-05-16,35|By month,2021-05-01,2021-05-31,99"
    )
    with pytest.raises(seirc.InputError, match="spans overlap.*region={'group': 'By week'}"):
        read(text)
    assert spans_of(read(text, region={"group": "by week"})) == WEEKS


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.sampled_from([1, 1, 1, 2, 3, 7, 7, 7, 14, 30]), st.integers(0, 9)), min_size=1, max_size=25)
)
def test_whatever_the_spacing_nothing_is_lost_or_counted_twice(tmp_path_factory, rows):
    steps, counts = np.transpose(rows)
    dates = (pd.Timestamp("2021-03-01") + pd.to_timedelta(steps.cumsum(), "D")).rename("date")
    path = tmp_path_factory.getbasetemp() / "spacing.csv"
    for cumulative, gaps in ((True, None), (True, "zero"), (False, "zero"), (False, "carried")):
        pd.Series(counts.cumsum() if cumulative else counts, dates, name="x").to_csv(path)
        series = seirc.read_series(path, cumulative=cumulative, gaps=gaps, dated="end")
        assert series[dates].tolist() == counts.tolist()
        assert series.sum() == counts.sum()
        assert [length for _, length, _ in spans_of(series)][1:] == list(
            np.diff(series.index) // np.timedelta64(1, "D")
        )
