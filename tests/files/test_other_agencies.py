"""Made-up tables with other agencies' spellings: each is read rightly, or with a warning that names the remedy."""

import pandas as pd
import pytest

from seirc import InputError, Network, read_population, read_series


@pytest.fixture
def text(write):
    return lambda lines, name="file.txt": write(lines.replace("|", "\n"), name)


@pytest.mark.parametrize("names", [["column_1", "column_2", "column_3"], ["V1", "V2", "V3"]])
def test_names_that_a_library_made_up_are_no_header(names):
    log = pd.DataFrame([[120, 1, 2], [140, 2, 3], [160, 3, 4], [200, 4, 1]], columns=names)
    with pytest.warns(UserWarning, match="taken for times"):
        assert "4 edges among 4 people" in repr(Network(log, share=0.5))


def test_the_top_of_a_log_of_contacts(text):
    with pytest.warns(UserWarning, match="taken for times"):
        assert "among 6 people" in repr(Network(text("1385982020 4 6|1385982020 1 9|1385982020 8 2"), share=0.5))
    with pytest.warns(UserWarning, match="give columns="):
        Network(text("28820 492 938|28860 267 272|29300 181 826"), share=0.5)


@pytest.mark.parametrize("name", ["when", "sent", "created_at"])
def test_rising_times_are_no_weights_under_any_name(text, name):
    rows = ",sender,recipient|20,1,2|900,2,3|64000,3,4|2100000,4,1"
    with pytest.warns(UserWarning, match="a time is no weight"):
        Network(text(name + rows), share=0.5, weights=True)
    assert "weighted" in repr(Network(text("duration" + rows), share=0.5, weights=True))


def test_a_bipartite_list_numbers_each_side_from_1(text):
    with pytest.warns(UserWarning, match="bipartite"):
        Network(text("% bip unweighted|1 2|2 3|1 3"), share=0.5)


def test_a_form_feed_is_a_cell_to_pandas(text):
    with pytest.raises(InputError, match="line 1 has more cells"):
        Network(text("\f a 3 1"), share=0.5)


def test_a_weeks_total_need_not_be_a_running_one(text):
    file = text("Week Ending Date,Total Influenza Admissions|2024-10-05,5|2024-10-12,9|2024-10-19,20")
    with pytest.warns(UserWarning, match="each period's own total.*cumulative=False"):
        read_series(file)
    assert read_series(file, cumulative=False).sum() == 34
    assert read_series(text("week ending,cumulative total|2024-10-05,5|2024-10-12,9|2024-10-19,20")).sum() == 20


@pytest.mark.parametrize(
    ("header", "end"),
    [
        ("Meldejahr,Meldewoche", "2021-03-14"),
        ("Jahr,Kalenderwoche", "2021-03-14"),
        ("Año,Semana Epidemiológica", "2021-03-13"),
        ("Current MMWR Year,MMWR WEEK", "2021-03-13"),
    ],
)
def test_other_names_of_years_and_weeks(text, header, end):
    series = read_series(text(f"{header},new|2021,10,5|2021,11,†|2021,12,7"), gaps="zero")
    assert (str(series.index[0].date()), series.tolist()) == (end, [5, 0, 7])


def test_headers_of_two_rows(text):
    across = "Week number,1,2,3|Week ended,03-Jan-20,10-Jan-20,17-Jan-20|All,12,14,11|Average,9,8,7"
    assert read_series(text(across), "All", cumulative=False).tolist() == [12, 14, 11]
    down = "Woche,Krankheit|,Influenza|2021-KW10,5|2021-KW11,9|2021-KW12,7"
    assert read_series(text(down), cumulative=False).tolist() == [5, 9, 7]
    census = "NAME,B01003_001E|Geographic Area Name,Estimate!!Total|Aa,580|Bb,233"
    assert read_population(text(census)).total == 813


def test_eurostats_keys_are_columns(text):
    ages = {"TOTAL": 500, "Y_LT5": 100, "Y5-9": 150, "Y_GE10": 250}
    sexes = {"F": 1, "M": 1, "T": 2}
    rows = "|".join(f"{age},{sex},AA\t1 \t{ages[age] * sexes[sex]} p" for age in ages for sex in sexes)
    file = text(f"age,sex,geo\\TIME_PERIOD\t2020 \t2021 |{rows}")
    with pytest.raises(InputError, match="select={'sex'"):
        read_population(file, column="2021")
    assert read_population(file, column="2021", select={"sex": "T"}).sizes.tolist() == [200, 300, 500]
    weekly = text("sex,geo\\time\t2021-W01\t2021-W02|T,AA\t40\t43|F,AA\t20\t21|T,BB\t1\t2")
    assert read_series(weekly, {"geo": "AA", "sex": "T"}, cumulative=False).tolist() == [40, 43]


@pytest.mark.parametrize(
    "ends",
    ["home,work", "Area of residence,Area of workplace", "h_geocode,w_geocode", "geoid_o,geoid_d", "from_code,to_code"],
)
def test_other_names_of_where_commuters_live_and_work(text, ends):
    places = text("name,code,population|Town,01,8000|Village,02,2000", "places.csv")
    region = read_population(places, text(f"{ends},workers|02,01,1000"), commuting=0.3)
    assert region.matrix.round(3).tolist() == [[0.964, 0.036], [0.145, 0.855]]


def test_a_title_or_a_sum_that_looks_like_a_group(text):
    assert read_population(text("Population,5000|East,1000|West,4000")).groups == ("East", "West")
    for lines in ("Norland,7|0-4,100|5+,900", "Table 1|East 100|West 400", "age,n|0-4,10|5+,90|Median age,38"):
        with pytest.warns(UserWarning, match="is taken for a group"):
            read_population(text(lines))
    nested = "name,pop|North,601207|Aa,350101|Bb,251106|South,400910|Cc,300007|Dd,100903"
    for lines in (nested, "name,pop|Aa,5|Bb,7|World,80"):
        with pytest.warns(UserWarning, match="seems to be the sum of other groups"):
            read_population(text(lines))
    assert read_population(text("group,n|Year 1,300|Year 2,100|Year 3,200|Staff,70")).total == 670


def test_dates_and_codes_of_years_are_no_groups(text):
    with pytest.raises(InputError, match="choose one"):
        read_population(text("Area,Stichtag,Population|N,31.12.2019,500|N,31.12.2020,510"))
    with pytest.warns(UserWarning, match="If they are times"):
        read_population(text("CTYNAME,YEAR,POP|B,1,500|B,2,510|C,1,70"), select={"CTYNAME": "B"})
    assert read_population(text("geo,TIME_PERIOD,OBS_VALUE|AA,2021,5|BB,2021,7")).total == 12


def test_small_tables_under_titles_with_numbers(text):
    assert read_population(text("Population, 2020|10|90")).sizes.tolist() == [10, 90]
    assert read_population(text("Population 2020|group size|East 10|West 90")).groups == ("East", "West")
    assert read_population(text("2020-03-01|0-4,10|5+,90")).groups == ("0-4", "5+")
    assert read_series(text("2020|2020-03-01,1|2020-03-02,2"), cumulative=False).tolist() == [1, 2]
    assert "2 edges among 3" in repr(Network(text("2020-03-01||1 2|2 3"), share=0.5))


def test_a_first_row_that_lacks_its_time_is_no_second_header(text):
    assert "3 edges" in repr(Network(text("time,from,to|,Al,Bo|20,Bo,Cy|40,Cy,Di"), share=0.5))


def test_broken_quotations_and_braces_are_refused(text):
    with pytest.raises(InputError, match="line 2 has more cells"):
        read_series(text('place;date;new;total|A;13.03.2020;"1.2|;53"4A;14.03.2020;2;'))
    with pytest.raises(InputError, match="line 1 has ids that cannot be told apart"):
        Network(text("h\f{1|-1|("), share=0.5)
