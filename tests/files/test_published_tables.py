"""Made-up tables in the layouts that agencies publish, and others of each kind, with the right reading of each."""

import bz2
import gzip
import lzma
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, spans_of

from seirc import Follow, InputError, Network, Population, read_population, read_series
from seirc.base import limits
from seirc.cli import main

ILI = {"column": "ILITOTAL", "cumulative": False}


def table(number):
    [path] = (FIXTURES / "tables").glob(f"{number}_*")
    return path


def first_day(series):
    return str(series.index[0].date())


@pytest.fixture
def text(write):
    return lambda lines, name="file.txt": write(lines.replace("|", "\n"), name)


def test_years_are_no_groups(text):
    with pytest.raises(InputError, match="select={'Year': '2018'}"):
        read_population(table("01"), select={"Country name": "Norland"})
    one = read_population(table("01"), select={"Country name": "Norland", "Year": 2020})
    assert (one.groups, one.total) == (("Norland",), 5_070_000)
    assert read_population(table("01"), select={"Year": 2020}).groups == ("Norland", "Sudland")
    for times in (
        "Jahr,n|2019,5|2020,6",
        "Year,n|-500,5|0,5|1800,6",
        "Reference date,population|2019-07-01,5|2020-07-01,6",
    ):
        with pytest.raises(InputError, match="choose one"):
            read_population(text(times))
    assert read_population(text("fips,population|2013,5|2016,6")).total == 11


def test_the_cdcs_weeks():
    with pytest.warns(UserWarning, match='weeks="iso"'):
        assert first_day(read_series(table("02a"), **ILI)) == "2015-10-10"
    assert first_day(read_series(table("02a"), weeks="iso", **ILI)) == "2015-10-04"
    across = read_series(table("02b"), **ILI)
    assert (first_day(across), len(across), across.count()) == ("2015-12-05", 8, 8)
    assert "the CDC's weeks" in across.assumed


@pytest.mark.parametrize(
    ("lines", "ends"),
    [
        ("year,week,new|2014,52,1|2014,53,5", "2014-12-27"),
        ("year,week,new|2015,52,1|2015,53,5", "2015-12-27"),
        ("iso_epi_week,new|201540,1|201541,5", "2015-10-04"),
        ("Epi year (ISO),Epi week (ISO),new|2015,40,1|2015,41,5", "2015-10-04"),
        ("Cases by MMWR week|year,week,new|2015,40,1|2015,41,5", "2015-10-10"),
        ("Jahr,KW,new|2015,40,1|2015,41,5", "2015-10-04"),
        ("year,week,date,new|2018,1,2017-12-31,1|2018,2,2018-01-07,5", "2018-01-06"),
        ("year,week,date,new|2018,1,2018-01-06,1|2018,2,2018-01-13,5", "2018-01-06"),
    ],
)
def test_what_settles_the_calendar(text, lines, ends):
    assert first_day(read_series(text(lines))) == ends


@pytest.mark.parametrize(
    ("lines", "argument"),
    [
        ("year,week,new|2015,40,1|2015,41,5", "weeks="),
        ("year,week,new|2015,52,1|2016,1,5", "weeks="),
        ("isolation_week,new|201540,1|201541,5", "weeks="),
        ("year,week,date,new|2015,40,2015-10-04,1|2015,41,2015-10-11,5", "dated="),
        ("date,new|2021-05-03,7|2021-05-10,21|2021-05-17,35", "dated="),
    ],
)
def test_a_convention_that_is_not_settled_is_a_warning(text, lines, argument):
    with pytest.warns(UserWarning, match=argument):
        assert read_series(text(lines)).notna().all()


def test_a_file_with_both_calendars(text):
    path = text("ISO_YEAR,ISO_WEEK,MMWR_YEAR,MMWR_WEEK,new|2015,41,2015,40,1|2015,42,2015,41,5")
    assert first_day(read_series(path, weeks="iso")) == first_day(read_series(path, date_column="ISO_WEEK"))
    assert [first_day(read_series(path, weeks=weeks)) for weeks in ("iso", "mmwr")] == ["2015-10-11", "2015-10-10"]


@pytest.mark.parametrize("names", ["SDATE,EDATE", "StartDate,EndDate", "dt_ini,dt_fim", "opens,closes"])
def test_both_ends_of_a_week(write, names):
    path = write(table("03").read_text().replace("SDATE,EDATE", names))
    for date_column in (None, *names.split(",")):
        series = read_series(path, column="ALL_INF", cumulative=False, date_column=date_column)
        assert spans_of(series)[0] == ("01-07", 7, 310)


def test_a_time_is_no_weight(text):
    for path in (table("04"), text("1 2 1082040961|2 3 1082155839")):
        with pytest.warns(UserWarning, match="a time is no weight.*weights='rows'"):
            Network(path, share=0.5, weights=True)
    assert Network(text("i,j,contact_time|1,2,5"), share=1, weights=True).weights.tolist() == [5]


def test_a_pair_is_weighed_by_its_rows(text):
    pairs = [(1, 2), (2, 1), (1, 2), (3, 2)]
    for given in (pairs, pd.DataFrame(pairs), nx.MultiGraph(pairs), text("t,i,j|9,1,2|9,2,1|9,1,2|9,3,2")):
        network = Network(given, share=1, weights="rows")
        assert (network.edges.tolist(), network.weights.tolist()) == ([[1, 2], [2, 3]], [3, 1])
    assert Network(text("i,j,rows|1,2,7"), share=1, weights="rows").weights.tolist() == [7]


@pytest.mark.parametrize("code", ["999", "9999", "-1", "T", "_T", "TOTAL", "Insgesamt", "All persons", "0+", "200"])
def test_a_total_in_code(write, code):
    people = read_population(write(table("05").read_text().replace(",999,", f",{code},")), select={"SEX": 0})
    assert (people.total, len(people.groups)) == (151_500, 101)
    assert f"'{code}' is the total" in people.assumed


def test_a_list_that_starts_with_the_time():
    with pytest.warns(UserWarning, match="first column is taken for times"):
        network = Network(table("06"), share=0.5, weights="rows")
    assert network.edges.tolist() == [[2001, 2002], [2001, 2003], [2002, 2003], [2003, 2004]]
    assert network.weights.tolist() == [3, 1, 1, 1]


def test_a_list_that_starts_with_the_date(text):
    with pytest.warns(UserWarning, match="first column is taken for times"):
        assert Network(text("2021-01-01,1,2|2021-01-01,2,3"), share=1).edges.tolist() == [[1, 2], [2, 3]]


def test_a_name_with_brackets_is_no_tuple(text):
    assert Network(text("Al (A),Bo (B)"), share=1, header=False).edges.tolist() == [["Al (A)", "Bo (B)"]]


def test_two_encodings_of_one_id(text):
    assert len(Network(text("Cy\u00e9,Al|Cye\u0301,Bo|Al,Bo"), share=1)._ties.ids) == 3


@pytest.mark.parametrize("sheet", ["Persons", None])
def test_a_sheet_of_notes(sheet):
    people = read_population(table("07"), sheet=sheet, select={"Name": "NORLAND"})
    assert (people.groups, people.total) == (("0-19", "20-64", "65+"), 1000)


@pytest.mark.parametrize("mark", ["X", "*", "..", ":", "[c]", "(D)", "<5", "n.a.", "Suppressed", "-999", "NR", "1-9"])
def test_marks_for_unknown_counts(write, mark):
    path = write(table("08").read_text().replace(",X", f",{mark}"))
    with pytest.warns(UserWarning, match="missing, and NaN, on 2017-10-21"):
        series = read_series(path, "West", weeks="mmwr", cumulative=False)
    assert series.sum() == 19
    assert f"{mark!r} is unknown" in series.assumed


def test_an_unknown_week(write, text):
    assert read_series(table("09a"), "T,NR,AA", weeks="iso", cumulative=False).sum() == 1637
    with pytest.warns(UserWarning, match="'2021W99' is unknown, so 12 "):
        assert (
            read_series(write(table("09a").read_text().replace("\t0 ", "\t12 ")), "T,NR,AA", cumulative=False).sum()
            == 1637
        )
    with pytest.warns(UserWarning, match="is unknown, so 4 "):
        assert read_series(text("iso year,iso week,new|2021,1,3|2021,99,4|2021,2,5")).tolist() == [3, 5]


@pytest.mark.parametrize("flag", [" p", " ep", "p", "*", " (p)", " [r]", "†"])
def test_flags(write, flag):
    series = read_series(write(table("09b").read_text().replace(" p", flag)), "T,NR,AA", cumulative=False)
    assert series.tolist() == [402, 430, 395, 410]
    assert f"the flag {flag.strip()!r}" in series.assumed


def test_flagged_sizes():
    assert read_population(table("09c"), column="2021").sizes.tolist() == [822_000, 66_000]
    assert read_population(table("09c"), column=2019).total == 874_000
    with pytest.raises(InputError, match="line 3, column 3 has ':'"):
        read_population(table("09c"), column="2020")


def test_a_number_with_no_name_above_it(text):
    assert read_population(text("age,population,|0-4,100,25|5+,300,75")).total == 400
    with pytest.raises(InputError, match="line 2 has more cells"):
        read_population(text("age,population|0-4,1,000|5+,3,000"))


def test_a_line_list(text):
    with pytest.raises(InputError, match="line list.*line_list=True"):
        read_series(table("10"))
    with pytest.raises(InputError, match="line_list=True"):
        read_series(text("onset,sex,kilos|2019-03-04,f,60|2019-03-04,m,70"))
    assert read_series(table("10"), line_list=True).tolist() == [2, 1, 0, 3]
    assert read_series(table("10"), "North", line_list=True).tolist() == [2, 1, 0, 1]
    undated = text("id,onset,died|1,,|2,2019-03-04,|3,2019-03-06,2019-03-09|4,NA,2019-03-11|5,2019-03-06,")
    with pytest.warns(UserWarning, match="2 cases are left out"):
        assert read_series(undated, line_list=True, date_column="onset").tolist() == [1, 0, 2]
    with pytest.raises(InputError, match="date_column=.*onset, died"):
        read_series(undated, line_list=True)
    with pytest.raises(InputError, match="cumulative=True has no use"):
        read_series(table("10"), line_list=True, cumulative=True)


@pytest.mark.parametrize("prefix", ["age", "age_", "Age ", "pop_", "Y"])
def test_ages_along_the_header(write, prefix):
    people = read_population(write(table("11").read_text().replace("age", prefix)), select={"Country": "Norland"})
    assert (len(people.groups), people.regroup([0, 10]).sizes.tolist()) == (5, [620, 4380])


@pytest.mark.parametrize("young", ["Aged 4 years and under", "4 or younger", "Less than 5 years", "≤4", "Y_LT5"])
def test_the_youngest_band(write, young):
    path = write(table("12").read_text().replace("Aged 4 years and under", young))
    assert read_population(path).regroup([0, 20, 65]).sizes.tolist() == [1220, 2900, 880]


@pytest.mark.parametrize("flows", ["13b", "13c"])
def test_commuters(flows):
    with pytest.warns(UserWarning, match="commuters.*commuting="):
        as_given = read_population(table("13a"), table(flows), sparse=True)
    assert (as_given.groups, as_given.matrix[1, 0]) == (("NO", "SU", "OE"), 700)
    people = read_population(table("13a"), table(flows), commuting=0.3)
    time = 0.3 * as_given.matrix / people.sizes[:, None]
    time += np.diag(1 - time.sum(axis=1))
    present = people.sizes @ time
    expected = [[sum(time[i] * time[j] * people.sizes[j] / present) for j in range(3)] for i in range(3)]
    np.testing.assert_allclose(people.matrix, expected)
    np.testing.assert_allclose(people.matrix.sum(axis=1), 1)
    assert read_population(table("13a"), pd.read_csv(table(flows)), commuting=0.3) == people
    with pytest.raises(InputError, match="735 commuters from '02000', where 5 people"):
        read_population({"01000": 900, "02000": 5, "03000": 900}, table(flows), commuting=0.3)


def test_mixed_resolution():
    with pytest.raises(InputError, match="region={'T_res': 'Week'}"):
        read_series(table("14"), "Norland", column="dengue_cases")
    assert read_series(table("14"), {"country": "Norland", "T_res": "Week"}, column="dengue_cases").sum() == 109


READERS = {
    "date,new\n2020-03-01,1\n2020-03-02,5\n": lambda given: read_series(given).tolist() == [1, 5],
    "place,people\nNorth,1\nSouth,5\n": lambda given: read_population(given) == Population({"North": 1, "South": 5}),
    "from,to\n1,2\n2,3\n": lambda given: Network(given, share=1).edges.tolist() == [[1, 2], [2, 3]],
}


@pytest.mark.parametrize("content", READERS)
def test_every_reader_finds_its_table_alike(write, workbook, tmp_path, content):
    header, body = content.split("\n", 1)
    with zipfile.ZipFile(tmp_path / "one.zip", "w") as archive:
        archive.writestr("README.txt", "Made up")
        archive.writestr("folder/table.csv", content)
    rows = [line.split(",") for line in content.split()]
    sources = [
        tmp_path / "one.zip",
        *(write(module.compress(content.encode("utf-16")), module.__name__) for module in (gzip, bz2, lzma)),
        write(f"Table 1\nMade up, in 2020\n\n# a comment\n{header}\n(text),(number)\n{body}", "titled"),
        workbook({"Notes": [[1, "Made up"], [2, "Rounded"]], "Data": [["Table 1"], [], *([None, *r] for r in rows)]}),
        pd.read_csv(write(content, "plain")),
    ]
    assert [source for source in sources if not READERS[content](source)] == []


@pytest.mark.parametrize("content", READERS)
def test_the_limit_of_size_holds_once_unpacked(write, tmp_path, monkeypatch, content):
    for limit in ("SERIES_BYTES", "POPULATION_BYTES", "EDGE_BYTES"):
        monkeypatch.setattr(limits, limit, 1000)
    with zipfile.ZipFile(tmp_path / "one.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", content + "\n" * 2000)
    packed = gzip.compress(content.encode() + b"\n" * 2000)
    for path in (tmp_path / "one.zip", write(packed)):
        with pytest.raises(InputError, match="unpacks to more than 1,000 bytes"):
            READERS[content](path)
    with pytest.raises(InputError, match="damaged"):
        READERS[content](write(gzip.compress(content.encode())[:-9]))


def test_a_compressed_list_of_edges():
    assert len(Network(table("15"), share=0.5).edges) == 3


def test_data_frames():
    dates = pd.date_range("2021-05-01", periods=3)
    counts = pd.DataFrame({"new": [3, 1.234, 4]}, dates)
    for frame in (counts, counts.rename_axis("day").reset_index(), counts.to_period("D"), counts.T):
        assert read_series(frame, cumulative=False).to_dict() == counts["new"].to_dict()
    monthly = pd.DataFrame({"new": [3, 4]}, pd.period_range("2021-01", periods=2, freq="M"))
    assert spans_of(read_series(monthly)) == [("01-31", 31, 3), ("02-28", 28, 4)]
    assert read_population(pd.read_csv(table("05")), select={"SEX": 0}).total == 151_500
    long = pd.DataFrame({"setting": ["home", "work"], "from": "a", "to": "a", "contacts": [1.5, 2]})
    sizes = pd.DataFrame({"people": [9]}, ["a"])
    assert read_population(sizes, long) == Population({"a": 9}, contacts={"home": [[1.5]], "work": [[2]]})


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_libraries_number_people_as_pandas_does(library):
    module = pytest.importorskip(library)
    make = module.DataFrame if library == "polars" else module.table
    edges = {"from": [1, 2], "to": [2, 3], "hours": [0.5, 2]}
    assert Network(make(edges), share=1, weights="hours") == Network(pd.DataFrame(edges), share=1, weights="hours")
    assert Network.cliques(make(edges), share=1, column="to") == Network.cliques([2, 3], share=1)
    assert read_series(make({"date": ["2020-03-01", "2020-03-02"], "new": [1, 5]})).tolist() == [1, 5]
    assert read_population(make({"place": ["a", "b"], "year": [2020, 2020], "population": [1, 5]})).total == 6


@pytest.mark.parametrize("how", [{}, {"data": False}, {"data": ["weight"]}, {"delimiter": ",", "data": False}])
def test_nodes_that_are_tuples(tmp_path, how):
    grid = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(grid, 2.5, "weight")
    nx.write_edgelist(grid, tmp_path / "grid", **how)
    assert Network(tmp_path / "grid", share=1, weights=False) == Network(grid, share=1, weights=False)


def test_the_advice_for_a_directed_graph_keeps_its_weights():
    graph = nx.DiGraph([(1, 2, {"weight": 1}), (2, 1, {"weight": 5})])
    with pytest.raises(InputError, match=r"give networkx.to_pandas_edgelist\(edges\)"):
        Network(graph, share=1, weights=True)
    with pytest.warns(UserWarning, match="weights add up"):
        assert Network(nx.to_pandas_edgelist(graph), share=1, weights=True).weights.tolist() == [6]


def test_each_read_says_what_it_assumed(folder, text):
    text("Deaths|date,place,total|2021-05-01,A,1|2021-05-01,B,1|2021-05-02,A,3", "d.csv")
    assert read_series("d.csv", "A").assumed == (
        "d.csv: 2 rows, on lines 3 to 5, read as running totals, whose increases are taken, from the column 'total', "
        "by the dates in 'date'; only the rows with 'A' in 'place'."
    )
    assert "the column 'Observation', in the groups of 'Age'" in read_population(table("12")).assumed
    assert "'sender' and 'recipient', with no weights" in Network(table("04"), share=1).assumed
    assert "clique is in the column 'sender'" in Network.cliques(table("04"), share=1, column="sender").assumed
    assert Network([(0, 1)], share=1).assumed is None
    assert Follow("d_q", "d.csv", region="A").values == (1, 3)


def test_the_command_line_prints_it(folder, text, capsys):
    text("place,people|a,50|b,50", "sizes.csv")
    text("from,to,n|a,b,5", "flows.csv")
    text("i,j|0,1|0,1", "met.csv")
    text(
        "meta: {model: SEIR, engine: agents, tmax: 5, seed: 1}|initial: {I: 1}|population:|  sizes: sizes.csv|"
        "  contacts: flows.csv|  commuting: 0.3|  networks: {met: {edges: met.csv, weights: rows, share: 0.01}}",
        "s.yaml",
    )
    assert main(["run", "s.yaml"]) == 0
    printed = capsys.readouterr().out
    assert all(said in printed for said in ("Read sizes.csv: 2 rows", "are commuters", "weighted by their rows"))
    days = pd.date_range("2020-03-01", periods=60).repeat(3)
    pd.DataFrame({"died": days}).to_csv("cases.csv", index=False)
    assert main(["transmission", "cases.csv", "--population", "1e6"]) == 2
    assert "give --line-list" in capsys.readouterr().err
    assert main(["transmission", "cases.csv", "--population", "1e6", "--line-list", "-o", "-"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("date,")
    assert "Read cases.csv: 180 rows, on lines 2 to 181, read as one case each" in printed.err
