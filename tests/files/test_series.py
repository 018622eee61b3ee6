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
        (table(), {"column": "death"}, "column='death'.*new_deaths"),
    ],
)
def test_refusals_name_the_file_and_the_cause(write, content, arguments, message):
    with pytest.raises(seirc.InputError, match=f"file.txt.*{message}"):
        seirc.read_series(write(content), **arguments)


@pytest.mark.parametrize(
    ("rows", "message", "expected"),
    [
        ("date,new|01,1|02,|04,3", "missing.*2020-03-02, 2020-03-03", [1, np.nan, np.nan, 3]),
        ("date,total|01,1|02,3|04,9|05,10", "missing.*2020-03-03, 2020-03-04", [1, 2, np.nan, np.nan, 1]),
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


def test_a_place_that_loses_its_row(write):
    text = table("date,county,state,cases,deaths", "{date:%F},Lake,A,9,{total}") + "2020-12-29,Unknown,A,1,0"
    with pytest.warns(UserWarning) as caught:
        assert seirc.read_series(write(text), "A").tolist() == COUNTS
    assert "on 16 days from 2020-12-30, a place has lost its row" in str(caught[-1].message)


def test_wide_rows_of_different_kinds(write):
    path = write("country,type,2020-03-01,2020-03-02\nA,cases,5,30\nA,deaths,0,1")
    with pytest.warns(UserWarning, match="differ in 'type' are added up"):
        seirc.read_series(path, "A", cumulative=True)
    assert seirc.read_series(path, {"type": "deaths"}, cumulative=True).tolist() == [0, 1]


def test_the_published_files():
    jhu, dashboard = outside("deaths/jhu-global-extract.csv"), outside("deaths/uk-dashboard-2020-05-20.csv")
    with pytest.warns(UserWarning, match="2020-05-25 by 1,918"):
        assert seirc.read_series(jhu, "Spain")["2020-05-25"] == -1918
    kingdom = seirc.read_series(jhu, "United Kingdom")
    assert kingdom.sum() == pd.read_csv(jhu).groupby("Country/Region")["6/5/22"].sum()["United Kingdom"]
    uk = seirc.read_series(dashboard, "United Kingdom")
    assert (uk.index[0], uk.iloc[-1], uk.sum()) == (pd.Timestamp("2020-03-06"), 363, 35_704)
    assert seirc.read_series(dashboard, "Wales").sum() == 1238
