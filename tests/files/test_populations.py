"""The layouts of sizes and of contacts, in small made-up files."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import ROOT

from seirc import Population, read_population

SIZES = {"0-4": 1000, "5-19": 2000, "20+": 4000}
MATRIX = [[1.5, 2, 4], [1, 5.125, 3], [1, 1.5, 6]]
BARE = "1.5,2,4\n1,5.125,3\n1,1.5,6\n"
EXPECTED = Population(SIZES, contacts=MATRIX)


def long_rows(prefix="", factor=1, groups=tuple(SIZES)):
    return "".join(f"{prefix}{groups[i]},{groups[j]},{MATRIX[i][j] * factor}\n" for j in (2, 0, 1) for i in range(3))


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        BARE.replace(",", "   "),
        BARE.replace(",", ", "),
        *(BARE.replace(",", separator).replace(".", ",") for separator in ";\t "),
        "\ufeff# a comment\r\n" + BARE.replace("\n", ",\r\n"),
        BARE.encode("utf-16"),
        "Contacts a day,,\n\n" + BARE + "\nSource: made up, 2020\n",
        "V1,V2,V3\n" + BARE,
        "0,1,2\n" + BARE,
        "0 to 4,5 to 19,20 and over\n" + BARE,
        ",0,1,2\n0,1.5,2,4\n1,1,5.125,3\n2,1,1.5,6\n",
        "age,0,5,20\n0,1.5,2,4\n5,1,5.125,3\n20,1,1.5,6\n",
        ",20+,0-4,5-19\n5-19,3,1,5.125\n20+,6,1,1.5\n0-4,4,1.5,2\n",
        "[0,5),1.5,2,4\n[5,20),1,5.125,3\n[20,Inf),1,1.5,6\n",
        "0-5,1.5,2,4\n5-20,1,5.125,3\n20+,1,1.5,6\n",
        '"[0,5)" "[5,20)" "20+"\n"[0,5)" 1.5 2 4\n"[5,20)" 1 5.125 3\n"20+" 1 1.5 6\n',
        ",X0.4,X5.19,X20.\n0-4,1.5,2,4\n5-19,1,5.125,3\n20+,1,1.5,6\n",
        ",5-19,0-4,20+\n1,5.125,1,3\n2,2,1.5,4\n3,1.5,1,6\n",
        ",0-4,5-19,20+,Total\n0-4,1.5,2,4,7.5\n5-19,1,5.125,3,9.1\n20+,1,1.5,6,8.5\nTotal,3.5,8.6,13,25.1\n",
        "iso,from,to,n\n" + long_rows("GBR,").replace("GBR", "gbr", 1),
        "from,to,contacts\n" + long_rows(),
        "age.group,contact.age.group,value\n" + long_rows(),
        "contact_age,participant_age,rate\n"
        + "".join(f"{b},{a},{MATRIX[i][j]}\n" for i, a in enumerate(SIZES) for j, b in enumerate(SIZES)),
    ],
)
def test_layouts_of_contacts(write, text):
    assert read_population(SIZES, write(text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,population\n0-4,1000\n5-19,2000\n20+,4000\n", {}),
        ("0-4 1000\n5-19 2000\n20+ 4000\n", {}),
        ('age,2020\n0-4,"1,000"\n5-19,"2,000"\n20+,4 000\nTotal,7000\n', {}),
        ("Alter;Zahl\n0-4;1.000\n5-19;2.000\n20+;4.000\n", {"thousands": "."}),
        (",age,male,female,total\n0,0-4,400,600,1000\n1,5-19,1000,1000,2000\n2,20+,1000,3000,4000\n", {}),
        ("age,m,f\n0-4,400,600\n5-19,1000,1000\n20+,1000,3000\n", {"column": ["m", "f"]}),
        ("0-4,5-19,20+\n1000,2000,4000\n", {}),
        ("iso,All ages,0-4,5-19,20+\nA,6,1,2,3\nB,7000,1000,2000,4000\n", {"select": {"iso": "b"}}),
        ("year,age,pop\n2019,0-4,9\n2020,0-4,1000\n2020,5-19,2000\n2020,20+,4000\n", {"select": {"year": 2020}}),
        ("sex,age,n\nm,0-4,400\nf,0-4,600\nall,0-4,1000\nm,5-19,2000\nf,20+,4000\n", {"select": {"sex": ["m", "f"]}}),
        ("lower.age.limit,population\n0,1000\n5,500\n10,1500\n20,4000\n", {"ages": [0, 5, 20]}),
        ("age,n\n20+,4000\n<1,100\n10-19,1500\n1-4,900\n5-9,500\n", {"ages": [0, 5, 20]}),
        ("1000\n2000\n4000\n", {"ages": [0, 5, 20]}),
        ("people\n1000\n2000\n4000\n", {"ages": [0, 5, 20]}),
        ("1000 2000 4000\n", {"ages": [0, 5, 20]}),
        ("0.0e+00 1.0e+03\n1.0e+00 2.0e+03\n2.0e+00 4.0e+03\n", {"ages": [0, 5, 20]}),
        (",0\n0-4,1000\n5-19,2000\n20+,4000\n", {}),
        ("0.0,1000.0\n1.0,2000.0\n2.0,4000.0\n", {"ages": [0, 5, 20]}),
    ],
)
def test_layouts_of_sizes(write, text, options):
    assert read_population(write(text, "sizes.csv"), write(BARE), **options) == EXPECTED


def test_sizes_with_no_names_take_the_matrixs(write):
    assert read_population([1000, 2000, 4000], write("0-4,5-19,20+\n" + BARE)) == EXPECTED
    long = "from,to,n\n" + "".join(reversed(long_rows().splitlines(keepends=True)))
    assert read_population([1000, 2000, 4000], write(long)) == EXPECTED


def test_places_match_in_any_order_and_case(write):
    sizes = write("region,people\nNorth East,10\nSouth,20\n", "sizes.csv")
    read = read_population(sizes, write(",south,north-east\nsouth,4,1\nnorth-east,2,3\n"))
    assert read == Population({"North East": 10, "South": 20}, contacts=[[3, 2], [1, 4]])


def test_sizes_alone_mix_uniformly(write):
    assert read_population(write("a,1\nb,3\n")) == Population({"a": 1, "b": 3})


def test_files_and_matrices_go_together(write):
    frame = pd.DataFrame(MATRIX, ["0 to 4", "5 to 19", "20+"], ["0 to 4", "5 to 19", "20+"]).iloc[::-1]
    given = {"home": write(BARE), "work": frame, "school": sparse.csr_array(np.eye(3))}
    read = read_population(
        pd.Series(SIZES), given, weights={"home": 1, "work": 3, "school": 1}, susceptibility=[1, 2, 3]
    )
    contacts = {"home": MATRIX, "work": 3 * np.array(MATRIX), "school": np.eye(3)}
    assert read == Population(SIZES, contacts=contacts, susceptibility=[1, 2, 3])


def test_a_long_tables_settings_and_selection(write):
    parts = [("A,overall,home,", 1), ("A,overall,work,", 2), ("A,overall,all,", 3), ("A,urban,home,", 5)]
    path = write("iso,setting,location,from,to,value\n" + "".join(long_rows(*part) for part in parts))
    read = read_population(SIZES, path, select={"setting": "overall"})
    assert read == Population(SIZES, contacts={"home": MATRIX, "work": 2 * np.array(MATRIX)})
    assert read_population(SIZES, path, select={"setting": "overall", "location": "all"}).matrix[0, 0] == 4.5


def test_a_column_for_each_setting(write):
    read = read_population({"a": 1}, write("from,to,home,work,total\na,a,1,2,3\n"))
    assert read == Population({"a": 1}, contacts={"home": [[1]], "work": [[2]]})


def test_many_regions_stay_sparse(write):
    count = 2000
    rows = [f"r{i},r{(i + step) % count},{1 + (not step)}\n" for i in range(count) for step in (-1, 0, 1)]
    matrix = read_population({f"r{i}": 100 for i in range(count)}, write("from,to,rate\n" + "".join(rows))).matrix
    assert (matrix.nnz, matrix[5, 5], matrix[0, count - 1]) == (3 * count, 2, 1)


def test_pairs_and_groups_may_be_declared_absent(write):
    read = read_population(SIZES, write("from,to,n\n0-4,0-4,2\n20+,20+,3\n"), sparse=True)
    assert read.matrix.tolist() == np.diag([2, 0, 3]).tolist()


def test_an_empty_group_and_one_with_no_contacts(write):
    read = read_population(write("a,0\nb,5\nc,5\n", "sizes.csv"), write("1,1,0\n0,2,0\n0,0,0\n"))
    assert read == Population({"a": 0, "b": 5, "c": 5}, contacts=[[1, 1, 0], [0, 2, 0], [0, 0, 0]])


def test_symmetrising_is_only_on_request(write):
    path = write("1,2\n4,1\n")
    assert read_population([5, 5], path).matrix.tolist() == [[1, 2], [4, 1]]
    assert read_population([5, 5], path, symmetrise=True).matrix.tolist() == [[1, 3], [3, 1]]


def test_the_wrong_way_round(write):
    path = write("1.5,1,1\n2,5.125,1.5\n4,3,6\n", "turned.csv")
    with pytest.warns(UserWarning, match="turned.csv seems to be the wrong way round.*give transpose=True"):
        read_population(SIZES, path, symmetrise=True)
    assert read_population(SIZES, path, transpose=True) == EXPECTED
    both = {"home": write(BARE), "work": path}
    with pytest.warns(UserWarning, match=r"give transpose=\['work'\]"):
        read_population(SIZES, both)
    assert read_population(SIZES, both, transpose=["work"]).contacts["work"].tolist() == MATRIX


def test_what_may_count_twice_gives_a_warning(write):
    with pytest.warns(UserWarning, match="'Land' seems to be the sum of other groups"):
        read_population(write("a,1\nb,2\nc,4\nLand,7\n"))
    with pytest.warns(UserWarning, match="'gesamt' is the sum of the others"):
        read_population([1], {"a": [[1]], "b": [[2]], "gesamt": [[3]]})


def test_the_example_is_reciprocal():
    folder = ROOT / "python" / "seirc" / "examples"
    read = read_population(folder / "made-up-sizes.csv", folder / "made-up-contacts.csv")
    assert (read.total, list(read.contacts)) == (5_000_000, ["home", "school", "work", "community"])
    assert read.sizes @ read.matrix.sum(axis=1) / read.total == pytest.approx(11, abs=0.3)
    for matrix in read.contacts.values():
        assert read.sizes[:, None] * matrix == pytest.approx(read.sizes * matrix.T, rel=1e-12)


@pytest.mark.parametrize(("young", "old"), [("0.0", "5.0"), ("0.000e+00", "5.000e+00")])
def test_a_long_table_whose_ages_were_saved_as_floats(write, young, old):
    table = write(f"from,to,contacts\n{young},{young},1\n{young},{old},4\n{old},{young},2\n{old},{old},3\n")
    assert read_population({"0-4": 1, "5+": 2}, table).matrix.tolist() == [[1, 4], [2, 3]]
