"""Edge lists and households, as people save them."""

import pytest
from support import outside

import seirc
from seirc import InputError, Network

NUMBERS, NAMES = [[1, 2], [1, 4], [2, 3], [3, 4]], [["Al B", "Cy"], ["Al B", "Di"], ["Cy", "Di"]]
ROWS = "1,2\n2,3\n3,4\n4,1\n"


def read(write, text, **options):
    return Network(write(text), share=1, **options)


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        *(header + ROWS.replace(",", separator) for separator in ",;\t |" for header in ("", f"a{separator}b\n")),
        "\ufeff" + ROWS.replace("\n", "\r\n"),
        ROWS.encode("utf-16"),
        "  1   2\n\n 2 \t3\n3 4  \n4 1",
        "1 2 \t \n \n\t2 3 \n3 4\n4 1 ",
        "1 , 2,,\n2, 3,,\n,,,\n3,4,,\n4,1,,\n",
        ",,\n,from,to\n,1,2\n,2,3\n,3,4\n,4,1\n",
        "# Undirected graph\n# FromNodeId\tToNodeId\n" + ROWS.replace(",", "\t"),
        "% sym unweighted\n% 4 4 4\n" + ROWS.replace(",", " "),
        "Contacts in a village\nWeek one, all ages\n\nwho,whom\n" + ROWS + "\nSource: a survey, 2020\n",
        "Contacts in a village\nwho whom\n" + ROWS.replace(",", " "),
        "sep=;\n" + ROWS.replace(",", ";"),
        ",i,j\n0,1,2\n1,2,3\n2,3,4\n3,4,1\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,4\n3,4,1\n",
        '"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 4\n"4" 4 1\n',
        "time_step,user1_id,user2_id,metres\n9,1,2,0.5\n9,2,3,\n9,3,4,1\n9,4,1,1\n",
        "Id,Source,Target,Type\n0,1,2,Undirected\n1,2,3,Undirected\n2,3,4,Undirected\n3,4,1,Undirected\n",
        "1 2 {}\n2 3 {'a': 1, 'b': 2}\n3 4 {}\n4 1 {}\n",
        "1.000000000000000000e+00 2.0e+00\n2.0 3\n3 4\n4 1\n",
        "1 -- 2\n2 -- 3\n3 -- 4\n4 -- 1\n",
        "(1, 2)\n(2, 3)\n(3, 4)\n(4, 1)\n",
        "# time i j\n9 1 2\n9 2 3\n9 3 4\n9 4 1\n",
        '"","X","infector","infectee"\n"1",1,1,2\n"2",2,2,3\n"3",3,3,4\n"4",4,4,1\n',
        "x,y,id_a,id_b\n0,0,1,2\n0,0,2,3\n0,0,3,4\n0,0,4,1\n5,5,2,1\n5,5,3,2\n5,5,4,3\n5,5,1,4\n",
        "from;to;on\n1e+00;2,0;03/01\n2;3;04/01\n3;4;04/01\n4;1;04/01\n",
        ROWS + "2,1\n3,2\n4,3\n1,4\n",
    ],
)
def test_numbers(write, text):
    assert read(write, text).edges.tolist() == NUMBERS


@pytest.mark.parametrize(
    "text",
    [
        "Al B,Cy\nCy,Di\nDi,Al B\n",
        "source;target\n Al  B ;Cy\nCy;Di\nDi;Al B\n",
        "Person 1\tPerson 2\nAl B\tCy\nCy\tDi\nDi\tAl B\n",
        '"Al B" Cy\nCy Di\nDi "Al B"\n',
        "kid,friend,weight\nAl B,Cy,1\nCy,Di,2\nDi,Al B,3\n",
        "0,1\nAl B,Cy\nCy,Di\nDi,Al B\n",
        "from,to,place\nAl B,Cy,walk to school\nCy,Di,x\nDi,Al B,y\nSource: data from the school\n",
        "Al B,Cy,{}\nCy,Di,{}\nDi,Al B,{}\n",
        "Friends\n\nfrom,to\nAl B,Cy\nCy,Di\nDi,Al B\n",
    ],
)
def test_names(write, text):
    assert read(write, text, weights=False).edges.tolist() == NAMES


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("007,7\n7,08\n", [["007", "7"], ["08", "7"]]),
        ("9007199254740993,9007199254740992\n\n1,9007199254740992\n", [[1, 2**53], [2**53, 2**53 + 1]]),
        ("1:007\n7:2\n", [["007", "1"], ["2", "7"]]),
        ("p1,p2\np3,p2\n", [["p1", "p2"], ["p2", "p3"]]),
        ("i,j\nA,B\n", [["A", "B"]]),
        ("T1,1\nT2,2\n", [["1", "T1"], ["2", "T2"]]),
        ("0,1\n1,2\n", [[0, 1], [1, 2]]),
        ("True,None\nNone,False\n", [["False", "None"], ["None", "True"]]),
        ("0,1\n", [[0, 1]]),
    ],
)
def test_ids_are_as_written(write, text, edges):
    assert read(write, text).edges.tolist() == edges


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("i,j,Hours\n1,2,0.5\n2,3,2\n", "hours"),
        ("1;2;0,5\n2;3;2\n", True),
        ("1 2 0,5\n2 3 2\n", 2),
        ("1 2 {'weight': np.float64(0.5)}\n2 3 {'kind': 'x', 'weight': 2}\n", "weight"),
        (",0,1,2\n0,1,2,0.5\n1,2,3,2\n", True),
        ("# i,j,w\n1,2,0.5\n2,3,2\n", "w"),
    ],
)
def test_weights(write, text, weights):
    assert read(write, text, weights=weights).weights.tolist() == [0.5, 2]


def test_columns_and_header_can_be_said(write):
    assert read(write, "20 1 2\n40 2 3\n", columns=(1, 2)).edges.tolist() == [[1, 2], [2, 3]]
    assert read(write, "0,1\n" + ROWS, header=True).edges.tolist() == NUMBERS
    assert read(write, "Al,Bo\nCy,Di\n", header=False).edges.tolist() == [["Al", "Bo"], ["Cy", "Di"]]


def test_a_workbook(workbook):
    assert (
        Network(workbook({"About": [["A survey"]], "Edges": [["i", "j"], *NUMBERS]}), share=1).edges.tolist() == NUMBERS
    )
    with pytest.raises(InputError, match="sheet=.*Home, Work"):
        Network(workbook({"Home": NUMBERS, "Work": NUMBERS}), share=1)
    assert Network(workbook({"Home": NAMES, "Work": NUMBERS}), share=1, sheet="work").edges.tolist() == NUMBERS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("kid,friend\nAl,Bo\nBo,Cy\n", "is taken for data. To be sure, give header="),
        ("0,1\n10,11\n11,12\n", "is taken for data"),
        ("id1,id2\nid5,id6\n", "is taken for data"),
        ("week,student,friend\n1,2,3\n", r"\('student', 'friend'\) are taken for the people"),
        ("from,to\n#A1,#B2\nC3,D4\n", "is taken for a comment"),
        ("20 1 2\n20 2 3\n40 3 1\n60 4 1\n80 4 2\n", "the next two fit too"),
        ("Al,Bo\nBo,al\n", "'Al' and 'al'"),
        ("1 2,\n2 3,\n", "the id '2,'. If that is more than one cell"),
        (ROWS + "Total,4\n", "the id 'Total', though most are whole numbers"),
        ("".join(f"{row},{row + 3},{row + 5}\n" for row in range(12)), "the next two fit too"),
    ],
)
def test_what_is_in_doubt_is_told(write, text, words):
    with pytest.warns(UserWarning, match=words):
        read(write, text)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {}, "no rows of 2 or more cells"),
        ("1\n2\n", {}, "no rows of 2 or more cells"),
        ("i,j\n", {}, "no rows below its header"),
        ("i,j\n1,2\n\n3\n4,5\n", {}, r"line 4 of edges is \[3.0, nan\]"),
        ("1,2\n3,NA\n", {}, "line 2 of edges"),
        ("1,2\n3,-1\n", {}, "line 2 of edges"),
        ("1,2\n3,0.5\n", {}, "line 2 of edges"),
        (ROWS * 30 + "1,2,3\n", {}, "line 121 has more cells"),
        ("1 2 3 4\n2 1\n3 1 4\n4 1 3\n", {}, "rows of different lengths"),
        ("0 1 1 0\n1 0 0 1\n1 0 0 1\n0 1 1 0\n", {}, "looks like a matrix"),
        ("0 2 1 0\n2 0 0 1\n1 0 0 5\n0 1 5 0\n", {}, "looks like a matrix"),
        ("0 1 2 3 4\n1 2 3 4 5\n", {}, "2 rows of 5 cells"),
        ("Al B Cy {}\n", {}, "line 1 .* cannot be told apart"),
        ('1,2\n"3,4\n5,6\n', {}, "quotation is not closed"),
        ("%%MatrixMarket matrix coordinate\n3 3 1\n1 2 1\n", {}, "not a plain list of edges"),
        ("i,j,w\n1,2,1\n2,3,\n", {"weights": "w"}, "line 3 has the weight"),
        ("i;j;w\n1;2;1,234\n2;3;5\n", {"weights": "w"}, "line 2 has the weight '1,234'"),
        ("i,j,w\n1,2,1\n", {"weights": "hours"}, "Choose from: i, j, w"),
    ],
)
def test_what_is_refused(write, text, options, words):
    with pytest.raises(InputError, match=f"file.txt: .*{words}"):
        read(write, text, **options)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("5\n6\n5\n-1\n", None),
        ("home\n5\n6\n5\nNA\n", None),
        ('h\n5.0\n6.0\n5.0\n""\n', None),
        ("Census\n\nwho;home\na;1 A St\nb;2 A St\nc;1 A St\nd;\n", "home"),
    ],
)
def test_cliques(write, text, column):
    homes = Network.cliques(write(text), share=1, column=column)
    assert seirc.Population([4], networks={"home": homes}).cliques().tolist() == [0, 1, 0, -1]


@pytest.mark.parametrize("people", [412, 469])
def test_haslemere(people):
    """Its ids run from 1 to 469, with gaps."""
    path = outside("networks/haslemere.csv")
    rows = {tuple(map(int, line.split(","))) for line in path.read_text().split()[1:]}
    town = Network(path, share=1, weights="steps_5min")
    assert {(*ends, weight) for ends, weight in zip(town.edges.tolist(), town.weights, strict=True)} == rows
    assert repr(Network(path, share=1)) == "Network(1,262 edges among 412 people; share=1, traced=0)"
    population = seirc.Population([people], networks={"town": town})
    cases = seirc.simulate(seirc.SEIR(R0=9), population=population, initial={"I": 9}, seed=1, line_list=True).line_list
    pairs = zip(cases["person"][9:], cases["person"][cases["infector"][9:]], strict=True)
    assert len(cases) > 50
    assert {tuple(sorted(pair)) for pair in pairs} <= {row[:2] for row in rows}


def test_a_row_that_starts_with_a_spreadsheets_error_is_no_comment(write):
    homes = Network.cliques(write("age,home\n#REF!,1\n30,1\n40,2\n"), share=1, column="home")
    assert seirc.Population([3], networks={"home": homes}).cliques().tolist() == [0, 0, 1]
