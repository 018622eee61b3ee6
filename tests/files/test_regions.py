"""Files with several rows a date."""

import unicodedata

import numpy as np
import pandas as pd
import pytest

import seirc

DATES = pd.date_range("2021-05-01", periods=5)
NORTH, SOUTH, WEST = np.array([[10, 40, 22, 7, 31], [2, 1, 9, 30, 4], [0, 5, 3, 1, 8]])
WHOLE = NORTH + SOUTH + WEST
THREE = {"North": NORTH, "South": SOUTH, "West": WEST}


@pytest.fixture
def read(write):
    """Takes the names of the label columns, and the counts under each row of labels. NaN leaves a row out."""

    def read(labels, parts, region="Erewhon", counts="new_deaths", **arguments):
        rows = [
            f"{date:%F},Erewhon,{label},{series[day]:g}"
            for day, date in enumerate(DATES)
            for label, series in parts.items()
            if not np.isnan(series[day])
        ]
        text = "\n".join([f"date,country,{labels},{counts}", *rows])
        return seirc.read_series(write(text), region, **arguments).tolist()

    return read


@pytest.mark.parametrize("label", ["TOTAL", "All states", "Gesamt", "Erewhon", "", "XX"])
@pytest.mark.parametrize("counts", ["new_deaths", "total_deaths"])
def test_a_row_for_the_whole_is_not_one_more_part(read, label, counts):
    parts = {
        name: part.cumsum() if counts == "total_deaths" else part for name, part in (THREE | {label: WHOLE}).items()
    }
    assert read("state", parts, counts=counts) == WHOLE.tolist()


def test_totals_at_every_level(read):
    parts = {"North,a": NORTH - 5, "North,b": NORTH * 0 + 5, "North,Total": NORTH, "South,c": SOUTH, "West,": WEST}
    assert read("state,county", parts) == read("state,county", parts | {"All,": WHOLE}) == WHOLE.tolist()


def test_a_whole_filed_under_one_group(read):
    parts = {"1,North": NORTH, "1,South": SOUTH, "2,West": WEST, "2,EW": WHOLE}
    assert read("state,county", parts) == WHOLE.tolist()


def test_levels_in_one_column(read):
    halves = {f"{name} {half}": part / 2 for name, part in THREE.items() for half in "ab"}
    assert read("province", {"EW": WHOLE} | THREE | halves) == WHOLE.tolist()


def test_margins_of_age_and_sex(read):
    parts = {"0-59,all": NORTH, "60+,all": WHOLE - NORTH, "all,f": WEST, "all,m": WHOLE - WEST, "all,all": WHOLE}
    assert read("age,sex", parts) == WHOLE.tolist()


def test_a_named_total_that_holds_more_than_its_parts(read):
    with pytest.warns(UserWarning, match="'Total' is used.*otherwise on 5 dates"):
        assert read("state", THREE | {"Total": WHOLE + 3}) == (WHOLE + 3).tolist()


def test_a_row_that_is_itself_called_all(read):
    assert read("age", {"0-59": NORTH, "60+": SOUTH, "60-69": WEST, "All": NORTH}, {"age": "all"}) == NORTH.tolist()


def test_a_mainland_with_no_label_is_a_part(read):
    with pytest.warns(UserWarning, match="rows with no 'state' are added in"):
        assert read("state", {"": NORTH, "South": SOUTH, "West": WEST}) == WHOLE.tolist()


def test_ages_and_codes_written_as_numbers(read):
    assert read("age", {"0": NORTH, "40": SOUTH, "70": WEST}, "all") == WHOLE.tolist()
    assert read("district_id", {"01": NORTH, "02": SOUTH, "03": WEST}, {"district id": "02"}) == SOUTH.tolist()


@pytest.mark.parametrize(
    ("labels", "parts", "doubt"),
    [
        ("source", {"ministry": NORTH, "press": NORTH + 9}, "disagree"),
        ("note", {"": NORTH, "revised": NORTH + 9}, "disagree"),
        ("feed", {"a": NORTH, "b": NORTH + 1}, "much the same counts"),
        ("type", {"cases": NORTH, "deaths": WEST}, "count different things"),
        ("age", {"0-59": NORTH, "60+": SOUTH, "60-69": WEST}, "overlap"),
        ("age", {"Y_LT65": NORTH, "Y_GE65": SOUTH, "Y_GE80": WEST}, "overlap"),
        ("state", THREE | {"EW": WHOLE + 1}, "'EW', which may be the sum"),
        ("state", THREE | {"All Saints": WEST}, "less than the rest"),
    ],
)
def test_what_may_count_people_twice_is_a_question(read, labels, parts, doubt):
    with pytest.raises(seirc.InputError, match=f"differ in '{labels}'.*{doubt}.*region="):
        read(labels, parts)
    assert read(labels, parts, {labels: list(parts)}) == sum(parts.values()).tolist()
    assert read(labels, parts, {labels: list(parts)[-1]}) == list(parts.values())[-1].tolist()


def test_namesakes_in_different_states_are_not_added_in_silence(read):
    with pytest.warns(UserWarning, match="differ in 'state' are added up"):
        read("state,county", {"A,Lake": NORTH, "B,Lake": SOUTH}, "Lake")


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"A": [1, 2, 3, 4, 5], "B": [7, np.nan, 8, np.nan, np.nan]}, [8, 1, 2, 1, 1]),
        ({"A": [1, 2, 9, 10, 11], "Unknown": [6, 6, np.nan, np.nan, np.nan]}, [7, 1, 1, 1, 1]),
        ({"A": [1, 2, 3, 4, 5], "Old": [6, 6, *[np.nan] * 3], "New": [np.nan, np.nan, 6, 6, 7]}, [7, 1, 1, 1, 2]),
    ],
    ids=["late", "assigned", "renamed"],
)
def test_a_place_whose_total_is_missing(read, parts, expected):
    with pytest.warns(UserWarning, match="a place has lost its row"):
        assert read("county", parts, counts="total_deaths") == expected
    assert read("county", parts, counts="total_deaths", gaps="carried") == expected


def test_a_total_row_that_starts_late(read):
    late = np.where(np.arange(5) < 2, np.nan, WHOLE)
    assert read("state", THREE | {"Total": late}) == WHOLE.tolist()
    with pytest.raises(seirc.InputError, match="not on every date"):
        read("state", THREE | {"Total": late + 1})


def test_a_place_that_joins_late_with_a_backlog(read):
    parts = {"A": [1, 2, 3, 4, 5], "B": [np.nan, np.nan, 900, 901, 903]}
    with pytest.warns(UserWarning, match="'B' joins on 2021-05-03 with a total of 900"):
        assert read("state", parts, counts="total_deaths") == [1, 1, 901, 2, 3]


def test_a_source_for_each_place_is_no_second_source(read):
    assert read("source,canton", {"a.ch,A": NORTH, "b.ch,B": NORTH}) == (2 * NORTH).tolist()


def test_the_same_people_at_two_levels_or_in_two_divisions(read):
    levels = {"state,": NORTH + SOUTH, "city,a": NORTH, "city,b": SOUTH}
    assert read("place_type,city", levels) == (NORTH + SOUTH).tolist()
    divisions = {"young,by age": NORTH, "old,by age": WHOLE - NORTH, "x,by race": WEST, "y,by race": WHOLE - WEST}
    with pytest.raises(seirc.InputError, match="differ in 'category' add up alike"):
        read("value,category", divisions, "all")


def test_numbered_places_under_a_name_that_says_nothing(read):
    parts = {"01": NORTH, "02": SOUTH}
    with pytest.raises(seirc.InputError, match="region={'dep': 'all'}"):
        read("dep", parts)
    assert read("dep", parts, {"dep": "all"}) == (NORTH + SOUTH).tolist()


def test_a_blank_among_the_parts(write):
    path = write("date,state,new\n2021-05-01,A,1\n2021-05-01,B,2\n2021-05-02,A,\n2021-05-02,B,4\n2021-05-03,A,1")
    with pytest.warns(UserWarning) as caught:
        assert seirc.read_series(path, "all").tolist() == [3, 4, 1]
    assert all('gaps="zero"' in str(warning.message) for warning in caught)
    assert seirc.read_series(path, "all", gaps="zero").tolist() == [3, 4, 1]


@pytest.mark.parametrize("asked", ["NFC", "NFD"])
def test_one_region_in_two_normal_forms(write, asked):
    spellings = ["Île", unicodedata.normalize("NFD", "Île"), "ÎＬＥ."]
    path = write("date,region,new\n" + "".join(f"2021-05-0{n},{name},{n}\n" for n, name in enumerate(spellings, 1)))
    assert seirc.read_series(path).tolist() == [1, 2, 3]
    assert seirc.read_series(path, unicodedata.normalize(asked, "île")).tolist() == [1, 2, 3]


@pytest.mark.parametrize(("one", "other"), [("<65", ">65"), ("कोटा", "कोटि"), ("1-14", "11-4")])
def test_labels_that_differ_only_in_signs_stay_apart(read, one, other):
    assert read("group", {one: NORTH, other: SOUTH}, {"group": one}) == NORTH.tolist()


def test_a_column_for_each_region(write):
    path = write(pd.DataFrame(THREE | {"ALL": WHOLE}, DATES.rename("date")).to_csv())
    assert seirc.read_series(path, ["North", "west"]).tolist() == (NORTH + WEST).tolist()
    assert seirc.read_series(path, "all").tolist() == WHOLE.tolist()
    path = write(pd.DataFrame(THREE | {"Erewhon": WHOLE}, DATES.rename("date")).to_csv())
    with pytest.warns(UserWarning, match="columns are taken for regions"):
        assert seirc.read_series(path, "all").tolist() == WHOLE.tolist()


def test_a_wide_table_with_a_total_and_with_kinds(write):
    text = pd.DataFrame(THREE | {"Total": WHOLE}, DATES.date).T.rename_axis("state").to_csv()
    assert seirc.read_series(write(text), "all").tolist() == WHOLE.tolist()
    path = write("country,type,2020-03-01,2020-03-02\nA,cases,5,30\nA,deaths,0,1")
    with pytest.raises(seirc.InputError, match="count different things"):
        seirc.read_series(path, "A", cumulative=True)
    assert seirc.read_series(path, {"type": "deaths"}, cumulative=True).tolist() == [0, 1]
