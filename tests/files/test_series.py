import numpy as np
import pandas as pd
import pytest
from support import outside

import seirc

DATES = pd.date_range("2020-12-28", periods=18)
COUNTS = [0, 2, 1, 15, 9, 120, 80, 1234, 990, 2500, 1800, 12345, 3, 0, 7, 4, 40, 5]
TOTALS = np.cumsum(COUNTS).tolist()


def table(header="date,new_deaths", row="{date:%Y-%m-%d},{count}"):
    rows = (
        row.format(date=date, count=count, total=total)
        for date, count, total in zip(DATES, COUNTS, TOTALS, strict=True)
    )
    return "\n".join([header, *rows]) + "\n"


def newest_first(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


JHU = "\n".join(
    [
        "Province/State,Country/Region,Lat,Long," + ",".join(f"{date.month}/{date.day}/{date:%y}" for date in DATES),
        ',"Land, South",1.5,-2,' + ",".join(str(total - total // 3) for total in TOTALS),
        ",Other,0,0," + ",".join("1" * 18),
        'Isle,"Land, South",,,' + ",".join(str(total // 3) for total in TOTALS),
    ]
)
OWID = table(
    "iso_code,continent,location,date,total_cases,total_deaths,new_deaths,new_deaths_smoothed,total_deaths_per_million",
    "AAA,Europe,A,{date:%F},9,{total}.0,{count}.0,0.143,1.5\nBBB,Europe,B,{date:%F},,,,,",
)
SAME = {
    "plain": (table(), {}),
    "JHU": (JHU, {"region": "land, south"}),
    "dashboard": (
        newest_first(
            table(
                "Area name,Area code,Area type,Reporting date,Daily change in deaths,Cumulative deaths",
                "A,A1,Nation,{date:%F},{count},{total}\nB,B1,Nation,{date:%F},,1",
            )
        ),
        {"region": "A"},
    ),
    "New York Times": (table("date,cases,deaths", "{date:%F},99999,{total}"), {}),
    "New York Times by state": (
        table("date,state,fips,cases,deaths", "{date:%F},A,01,9,{total}\n{date:%F},B,02,9,1"),
        {"region": "A"},
    ),
    "Our World in Data": (OWID, {"region": "A"}),
    "its daily column": (OWID, {"region": {"iso_code": "AAA"}, "cumulative": False}),
    "a column a region": (table("Date,A,B", "{date:%F},7,{count}"), {"region": "b"}),
    "a named column": (table("day,beds,x", "{date:%F},1,{total}"), {"column": "X", "cumulative": True}),
    "no header": (table("", "{date:%F},{count}"), {}),
    "an index column": (table(",date,deaths", "{total},{date:%F},{count}"), {}),
    "a title and empty rows": (
        "Deaths, as of 2021-01-15\nExported,2021-01-15\n\n" + table().replace("\n", "\n,\n\n"),
        {},
    ),
    "capitals and spaces": (table(" DATE , New Deaths ", " {date:%F} , {count} "), {}),
    "a row of units": (table("date,cases,new_deaths\n-,people,people", "{date:%F},1,{count}"), {}),
    "a line break in a cell": (table("note,date,deaths", '"a\nb",{date:%F},{count}'), {}),
    "trailing separators": (table(row="{date:%F},{count},,"), {}),
    "semicolons and dots": (table("Datum;Tote", "{date:%d.%m.%Y};{count:_}").replace("_", "."), {}),
    "decimal commas": (table("date;deaths", "{date:%F};{count},0"), {}),
    "tabs": (table("date\tdeaths", "{date:%B %d, %Y}\t{count:,}"), {}),
    "spaces": (table("date deaths", "{date:%F}   {count}"), {}),
    "quoted thousands": (table(row='{date:%F},"{count:,}"'), {}),
    "narrow spaces": (table(row="{date:%F},{count:_}").replace("_", "\u202f"), {}),
    **{
        spelling: (table(row=f'"{{date:{spelling}}}",{{count}}'), {})
        for spelling in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d-%b-%y",
            "%A, %d %B %Y",
            "%FT00:00:00Z",
            "%m/%d/%Y 12:00 AM",
        )
    },
    "no years": (table(row="{date:%d %b},{count}"), {"year": 2020}),
    "no years, newest first": (newest_first(table(row="{date:%m/%d},{count}")), {"year": 2020}),
    "a date in three columns": (table("Year,Month,Day,deaths", "{date:%Y},{date:%b},{date.day},{count}"), {}),
    "a date in two": (table("day,month,deaths", "{date.day},{date.month},{count}"), {"year": 2020}),
    "and beside a whole one": (table("dateRep,day,month,year,deaths", "{date:%d/%m/%Y},{date:%d,%m,%Y},{count}"), {}),
    "a stamp that varies": (table("last updated,reported,deaths", "{date:%Y}-06-20,{date:%F},{count}"), {}),
    "a week beside the date": (table("week,reported,deaths", "{date:%G-W%V},{date:%F},{count}"), {}),
    "a chosen date": (table("died,reported,deaths", "{date:%Y-%m-01},{date:%F},{count}"), {"date_column": "reported"}),
    "ages in the header": (table("date,0-4,5-9", "{date:%F},1,{count}"), {"column": "5-9"}),
    "full-width digits": (table().replace("1234\n", "１２３４\n").replace("2021-01-02", "２０２１－０１－０２"), {}),
    "padding": (table("date,place,new", "{date:%F},Kingdom\0,{count}"), {}),
    "a code fence": (f"```csv\n{table()}```\n", {}),
    "a stray byte": (table("date,place,new", "{date:%F},Süd,{count}").encode().replace("ü".encode(), b"\xfc", 1), {}),
    "serial days": ("date,deaths\n" + "".join(f"{44193 + day},{count}\n" for day, count in enumerate(COUNTS)), {}),
    **{
        encoding: (("Décès\r\n" + table().replace("\n", "\r\n")).encode(encoding), {})
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_series(write, form):
    content, arguments = SAME[form]
    series = seirc.read_series(write(content), **arguments)
    assert series.to_dict() == dict(zip(DATES, COUNTS, strict=True))
    assert series.index.is_monotonic_increasing
    assert (series.index.freqstr, series.index.name, series.dtype, series.attrs) == ("D", "date", float, {})


@pytest.mark.parametrize(
    ("content", "message", "settled", "last"),
    [
        ("date,new\n01/02/2020,1\n02/02/2020,5", "dayfirst=True", {"dayfirst": True}, ("2020-02-02", 5)),
        ("date,deaths\n2020-03-01,1\n2020-03-02,5", "cumulative=True", {"cumulative": True}, ("2020-03-02", 4)),
        ("date,new\n31 Dec,1\n1 Jan,5", "year=", {"year": 2019}, ("2020-01-01", 5)),
        ("date,new\n2020-03-01,999\n2020-03-02,1.234", "line 3.*thousands=", {"thousands": "."}, ("2020-03-02", 1234)),
        ("date,daily_a,daily_b\n2020-03-01,1,2", "column=.*daily_a, daily_b", {"column": "daily_b"}, ("2020-03-01", 2)),
        (
            "date,New York,Ohio\n2020-03-01,1,0\n2020-03-02,5,0",
            "column=",
            {"region": "New York", "cumulative": True},
            ("2020-03-02", 4),
        ),
        ("date,New Zealand\n2020-03-01,1\n2020-03-02,5", "cumulative=", {"cumulative": True}, ("2020-03-02", 4)),
        (
            "a,b,new\n2020-03-01,2020-03-03,1\n2020-03-02,2020-03-04,5",
            "date_column=.*a, b",
            {"date_column": "b"},
            ("2020-03-04", 5),
        ),
        ("date,new\n2020-03-01,1\n2020-04-01,5", "dated=", {"dated": "start"}, ("2020-04-30", 5)),
        ("date,New Zealand deaths\n2020-03-01,1\n2020-03-02,5", "cumulative=", {"cumulative": True}, ("2020-03-02", 4)),
        ("date;new\n2020-03-01;4\n2020-03-02;3,143", "thousands=", {"thousands": "."}, ("2020-03-02", 3.143)),
        ("week,new\n2014-W52,1\n2014-W53,5", "weeks=", {"weeks": "mmwr"}, ("2015-01-03", 5)),
        ("week,new\n17,1\n18,5", "year=", {"year": 2021, "weeks": "iso"}, ("2021-05-09", 5)),
        (JHU, "region=.*Land, South, Other", {"region": "Isle"}, ("2021-01-14", 2)),
    ],
)
def test_what_cannot_be_known_names_its_argument(write, content, message, settled, last):
    with pytest.raises(seirc.InputError, match=message):
        seirc.read_series(write(content))
    series = seirc.read_series(write(content), **settled)
    assert (series.index[-1], series.iloc[-1]) == (pd.Timestamp(last[0]), last[1])


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("", {}, "no table"),
        (b"PK\3\4\0\0\xff\xfe\0", {}, "not a text file"),
        ("date,new\n2020-03-01,1\n2020-03-02,1\n2020-02-30,2", {}, "'2020-02-30' is no date"),
        ("date,new\n2020-03-01,1\n2020-03-02,1\n2020-03-03,inf", {}, "line 4 has 'inf'"),
        ("date,new\n2020-03-01,1\n2020-03-02,1,234", {}, "line 3 has more cells"),
        ("date,new\n2020-03-01,1\n2020-03-01,2", {}, "line 3 gives '2020-03-01' again"),
        ("date,new\n2020-03-01,1\n2020-04-01,2", {}, "2 counts in the 32 days"),
        ("date,new\n2020-03-01,\n2020-03-02,NA", {}, "blank"),
        *(
            (table().replace(f"2020-12-{day}", flawed), {}, "among the dates")
            for day in (28, 29, 30)
            for flawed in ("2020-12-28*", "?")
        ),
        (table().replace("2021-01-14", "2021-01-14*"), {}, "among the dates"),
        (JHU, {"region": "Othr"}, "Did you mean 'Other'"),
        (table(), {"region": "A"}, "names no regions"),
        (table(), {"sheet": "A"}, "sheet='A' has no use"),
        ("date,new\n2020-03-01,1\n2020-03-02,1\n2020-03-03,12¹", {}, "line 4 has '12¹'"),
        ("date,new\n20-04-13,1\n20-04-14,1\n20-04-15,2", {}, "may have the year first"),
        ("week,new\n2021-W52,1\n2021-W53,2", {}, "'2021-W53' is no week"),
        ("week,new\n52,1\n1,2", {"year": 2020}, "cross New Year"),
        ("date,cases,deaths\n2020-03-01,9,\n2020-03-02,1,", {}, "blank"),
        (table(), {"column": "death"}, "column='death'.*new_deaths"),
    ],
)
def test_refusals_name_the_file_and_the_cause(write, content, arguments, message):
    with pytest.raises(seirc.InputError, match=f"file.txt.*{message}"):
        seirc.read_series(write(content), **arguments)


@pytest.mark.parametrize(
    ("rows", "message", "expected"),
    [
        (
            "date,new|01,1|02,|04,3",
            'missing.*2020-03-02, 2020-03-03.*gaps="zero".*gaps="carried"',
            [1, np.nan, np.nan, 3],
        ),
        ("date,total|01,5|02,9|03,7", "falls on 2020-03-03 by 2", [5, 4, -2]),
        ("date,total|01,900|02,905", "start at 900", [np.nan, 5]),
        ("date,new,total|01,1,1|02,4,3", "disagree on 2020-03-02", [1, 2]),
        ("date,sex,new|01,f,1|01,m,2|02,f,3|02,m,4", "differ in 'sex' are added up", [3, 7]),
        ("date,new|01,1|02,4\nTotal,,5", "follows line 3", [1, 4]),
    ],
)
def test_flaws_are_reported_and_not_mended(write, rows, message, expected):
    text = "country," + rows.replace("|", "\nA,2020-03-")
    with pytest.warns(UserWarning, match=message):
        np.testing.assert_array_equal(seirc.read_series(write(text), "A"), expected)


@pytest.mark.parametrize("note", ["Source: ONS 2020", "Updated 21 March 2020", "1. Figures are provisional"])
def test_notes_below_the_table(write, note):
    with pytest.warns(UserWarning, match="follows line 19"):
        assert seirc.read_series(write(table() + note)).tolist() == COUNTS


def test_the_published_files():
    jhu, dashboard = outside("deaths/jhu-global-extract.csv"), outside("deaths/uk-dashboard-2020-05-20.csv")
    with pytest.warns(UserWarning, match="2020-05-25 by 1,918"):
        assert seirc.read_series(jhu, "Spain")["2020-05-25"] == -1918
    kingdom = seirc.read_series(jhu, "United Kingdom")
    assert kingdom.sum() == pd.read_csv(jhu).groupby("Country/Region")["6/5/22"].sum()["United Kingdom"]
    uk = seirc.read_series(dashboard, "United Kingdom")
    assert (uk.index[0], uk.iloc[-1], uk.sum()) == (pd.Timestamp("2020-03-06"), 363, 35_704)
    assert seirc.read_series(dashboard, "Wales").sum() == 1238


def test_dates_before_nanoseconds_reach(write):
    series = seirc.read_series(write("date,new_deaths\n1665-09-01,3\n1665-09-02,5\n1665-09-04,4"), gaps="zero")
    assert (str(series.index[0].date()), series.tolist()) == ("1665-09-01", [3, 5, 0, 4])


def test_another_regions_dates_tell_day_from_month(write):
    series = seirc.read_series(write("date,state,new\n01/02/2020,A,1\n02/02/2020,A,5\n13/02/2020,B,1"), "A")
    assert series.index[0] == pd.Timestamp("2020-02-01")


LONG = np.random.default_rng(0).poisson(40, 60)
BEDS = [*range(10, 400, 10), *range(380, 320, -10)]


def column(name, values):
    dates = pd.date_range("2020-03-01", periods=len(values))
    return pd.Series(values, dates.rename("date"), name=name).to_csv()


@pytest.mark.parametrize("values", [LONG, LONG.cumsum()], ids=["new", "totals"])
def test_the_numbers_settle_what_a_name_does_not(write, values):
    assert seirc.read_series(write(column("morti", values))).tolist() == LONG.tolist()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("total_deaths", LONG),
        ("total_deaths", [5, 9, 3, 8, 2, 7]),
        ("new_deaths", LONG.cumsum()),
        ("total_beds", BEDS),
        ("deaths", np.round(10 * 1.05 ** np.arange(90))),
    ],
    ids=["no total", "few, and no total", "a total", "a census", "smooth growth"],
)
def test_a_name_that_the_numbers_belie_or_do_not_settle(write, name, values):
    with pytest.raises(seirc.InputError, match="cumulative=True or cumulative=False"):
        seirc.read_series(write(column(name, values)))


@pytest.mark.parametrize("name", ["deaths_7day_avg", "numdeaths_last7", "deaths/100k", "deaths %", "weekly_deaths"])
def test_a_rate_or_a_rolling_sum_is_not_taken_for_counts_in_silence(write, name):
    with pytest.warns(UserWarning, match="seem to be no counts|seven times"):
        seirc.read_series(write(column(name, LONG)))


def test_a_small_total_with_a_correction(write):
    totals = np.repeat([0, 1, 0, 1, 2, 3], 20)
    with pytest.raises(seirc.InputError, match="cumulative="):
        seirc.read_series(write(column("deceduti", totals)))
    as_the_times = column("deaths", totals).replace(",", ",9,").replace("date,9", "date,cases")
    with pytest.warns(UserWarning, match="the total falls"):
        assert seirc.read_series(write(as_the_times)).sum() == 3


def test_a_total_of_columns_is_not_a_running_one(write):
    with pytest.raises(seirc.InputError, match="cumulative="):
        seirc.read_series(write("date,North,South,Total\n2020-03-01,1,1,2\n2020-03-02,3,2,5"), "Total")
