"""What `read_population` refuses, and how it says so."""

import re

import pytest

from seirc import InputError, read_population
from seirc.base import limits

TWO = {"0-4": 10, "5+": 10}
ONES = [[1, 1], [1, 1]]


def refused(message):
    return pytest.raises(InputError, match=".*".join(map(re.escape, message.split("…"))))


def pairs(prefix, value=1):
    return "".join(f"{prefix}{asked},{met},{value}\n" for asked in TWO for met in TWO)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n3,-4\n", "line 2, column 2 has '-4', which is negative"),
        ("1,\n3,4\n", "line 1, column 2 is empty"),
        ("7,2\n3,4\n5,6\n", "3 rows and 2 columns"),
        ("1 2\n3\n", "line 2, column 2 is empty"),
        ("1,2\n#N/A,4\n", "line 2, column 1 has '#N/A', which is not a number"),
        ("1,2\nnan,4\n", "line 2, column 1 has 'nan'"),
        ("1,2\n1e99,4\n", "line 2, column 1 has '1e99'"),
        ("0.5;1,234\n0.5;1\n", "line 1, column 2 has '1,234'"),
        ("0,0\n0,0\n", "every cell from line 1 to line 2 is 0"),
        ("1,2,3\n4,5,6,7\n7,8,9\n", "line 2 has more cells"),
        ("1,2,3\n4,5,6\n7,8,9\n", "has 3"),
        ("no numbers\n", "starts no table"),
        (",a,b\na,1,2\nc,3,4\n", "line 3, column 1 has the group 'c', which heads no column"),
        (",0-4,0 to 4\n0-4,1,2\n5+,3,4\n", "line 1, column 3 has the group '0 to 4', and so has line 1, column 2"),
        (",a,b\na,1,2\nb,3,4\n", "has the group 'a', which is not among…0-4, 5+"),
        ("from,to,n\n0-4,0-4,1\n5+,5+,1\n", "no row from '0-4' to '5+'…sparse=True"),
        ("from,to,n\n0-4,0-4,1\n", "lacks"),
        ("from,to,n\n" + pairs("") + "5+,0-4,2\n", "lines 4 and 6 have the same pair"),
        ("from,to,n\n" + pairs("").replace("5+,0-4", "5x,0-4") + "5+,0-4,1\n", "to '5x'…misspelt"),
        ("from,to,a,b\n" + pairs("", "1,2"), "column=…a, b"),
        ("iso,from,to,value\n" + pairs("A,") + pairs("B,"), "select={'iso': 'A'}…A, B"),
        ("year,from,to,value\n" + pairs("2019,") + pairs("2020,"), "select={'year': '2019'}"),
        ("setting,from,to,n\n" + pairs("urban,") + pairs("rural,"), "select={'setting': 'urban'}"),
        ("setting,from,to,n\n" + pairs("home,") + pairs("work,", 0), "setting 'work': every cell"),
        ("setting,from,to,n\n" + pairs("home,") + pairs("all,", 3), "'all' is named as the whole"),
    ],
)
def test_flawed_contacts(write, text, message):
    with refused(f"contacts.csv…{message}"):
        read_population(TWO, write(text, "contacts.csv"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,n\n0-4,-1\n5+,2\n", "line 2, column 2 has '-1', which is negative"),
        ("region,n\na,\nb,2\nc,3\n", "line 2, column 2 is empty"),
        ("region,n\na,1\nb,2\nc,\n", "line 4, column 2 is empty"),
        ("a,\nb,2\nc,3\n", "line 1 has 'a' with no size"),
        ("a,n/a\nb,2\nc,3\n", "line 1, column 2 has 'n/a'"),
        (",5\nb,2\nc,3\n", "line 1, column 1 is empty"),
        ("1\n2\n\n4\n", "line 3 is empty"),
        ("age,n\n0-4,0\n5+,0\n", "every size"),
        ("age,n\n0-4,1.234\n5+,2.345\n", "thousands="),
        ("690,701\n695,498\n", "no header says which is the size"),
        ("age,n\n0-4,1\n5+,2\nTotal,4\n", "'Total' is 4, but the groups add up to 3"),
        ("age,n\n0-4,1\n0-4,2\n", "lines 2 and 3"),
        ("age,m,f\n0-4,1,2\n5+,3,4\n", "column=…m, f"),
        ("men,women\n400,600\n700,800\n", "column=…men, women"),
        ("sex,age,n\nm,0-4,1\nf,0-4,2\n", "select={'sex': 'm'}"),
        ("age,n\n0-4,1\n0-14,2\n15+,3\n", "'0-4' and '0-14', which overlap"),
        ("age,n\n0-9,1\n10+,2\n", "'0-9', which lies within no one band of"),
        ("age,n\n0,1\n1,1\n3,1\n4,1\n5+,2\n", "no size for the age 2"),
        ("age,n\n0-4,1\n5-9,1\n15+,2\n", "no size for the age 10"),
    ],
)
def test_flawed_sizes(write, text, message):
    with refused(f"sizes.csv…{message}"):
        read_population(write(text, "sizes.csv"), write("0-4,5+\n1,1\n1,1\n"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sizes": 5}, "sizes=5"),
        ({"contacts": ["a.csv", "b.csv"]}, "give a dict"),
        ({"contacts": [[1, 2], [3]]}, "different lengths"),
        ({"ages": [5, 0]}, "not a rising list"),
        ({"ages": [0, 3]}, "within no one band of ages="),
        ({"sizes": {"a": 1, "b": 1}, "ages": [0, 5]}, "not bands of age"),
        ({"sizes": {"5+": 1, "0-4": 1}}, "ages out of order"),
        ({"transpose": "yes"}, "transpose='yes'"),
        ({"transpose": ["hom"]}, "transpose='hom'"),
        ({"weights": {"home": 1}}, "Choose from: community"),
        ({"weights": {}}, "none for the setting 'community'"),
        ({"weights": {"community": -1}}, "out of range"),
        ({"select": {"iso": "A"}}, "no file has such a column"),
        ({"column": "n"}, "no file has such a column"),
        ({"sheet": "A"}, "no file has such a sheet"),
        ({"contacts": None, "symmetrise": True}, "no use without contacts="),
        ({"contacts": None, "sparse": True}, "no use without contacts="),
        ({"sizes": [1, 2], "thousands": ","}, "thousands= says how a file"),
    ],
)
def test_flawed_arguments(arguments, message):
    with refused(message):
        read_population(**{"sizes": TWO, "contacts": ONES} | arguments)


def test_half_a_table_is_not_taken_for_a_sparse_one(write):
    with refused("no row from…sparse=True"):
        read_population(dict.fromkeys("abc", 1), write("from,to,n\na,a,1\na,b,1\nb,c,1\n"))


def test_a_long_table_gives_no_order_to_unnamed_sizes(write):
    with refused("does not name its groups"):
        read_population([1, 2], write("from,to,n\nb,b,1\na,a,1\n"))


def test_one_setting_cannot_be_a_file_of_several(write):
    with refused("stands for one setting"):
        read_population(TWO, {"home": write("setting,from,to,n\n" + pairs("home,") + pairs("work,"))})


def test_too_many_cells(write, monkeypatch):
    monkeypatch.setattr(limits, "POPULATION_CELLS", 3)
    with refused("more than 3 cells"):
        read_population(TWO, write("1,1\n1,1\n"))
