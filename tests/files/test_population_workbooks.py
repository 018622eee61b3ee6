"""Sizes and contacts in workbooks."""

import pytest

from seirc import InputError, Population, read_population

SIZES = {"0-4": 1000, "5+": 2000}
SIZE_ROWS = [["age", "people"], *map(list, SIZES.items())]
HOME, WORK = [[1.234, 2], [1, 3]], [[0, 1], [0.5, 7]]


@pytest.fixture
def book(workbook):
    return lambda name="book.xlsx", **sheets: workbook(sheets, name=name)


def test_a_matrix_below_a_title_and_behind_a_cover(book):
    rows = [["Contacts a day"], [], [None, None, *SIZES], [None, "0-4", *HOME[0]], [None, "5+", *HOME[1]]]
    read = read_population(book("sizes.xlsx", Sheet1=SIZE_ROWS), book(About=[["Made up"]], Sheet1=rows))
    assert read == Population(SIZES, contacts=HOME)


def test_everything_in_one(book):
    path = book(Sheet1=SIZE_ROWS, home=HOME, work=WORK, all=[[1.234, 3], [1.5, 10]])
    assert read_population(path, path) == Population(SIZES, contacts={"home": HOME, "work": WORK})
    assert read_population(path, path, sheet="work") == Population(SIZES, contacts=WORK)


def test_countries_are_not_added_up(book):
    path = book(Utopia=HOME, Erewhon=[["X1", "X2"], *WORK])
    with pytest.raises(InputError, match="2 sheets of contacts.*sheet=.*Utopia, Erewhon"):
        read_population(SIZES, path)
    with pytest.raises(InputError, match="Did you mean 'Utopia'"):
        read_population(SIZES, path, sheet="Utopa")
    assert list(read_population(SIZES, path, sheet=["Utopia", "Erewhon"]).contacts) == ["Utopia", "Erewhon"]


def test_one_country_from_every_workbook(book):
    sizes = book("sizes.xlsx", Erewhon=[["0-4", 1], ["5+", 1]], Utopia=SIZE_ROWS)
    files = {"home": book("home.xlsx", Utopia=HOME, Erewhon=WORK), "work": book(Erewhon=HOME, Utopia=WORK)}
    assert read_population(sizes, files, sheet="utopia") == Population(SIZES, contacts={"home": HOME, "work": WORK})


def test_another_country_does_not_stand_in_for_the_one_named(book):
    files = {"home": book("home.xlsx", Utopia=HOME), "work": book(Erewhon=WORK)}
    with pytest.raises(InputError, match="book.xlsx.*'Utopia'"):
        read_population(SIZES, files, sheet="Utopia")


@pytest.mark.parametrize(
    ("work", "message"), [([[1, 2], [None, 3]], "line 2, column 1 is empty"), ([["to do"]], "it has no numbers")]
)
def test_a_flawed_setting_is_not_passed_over(book, work, message):
    with pytest.raises(InputError, match=f"book.xlsx, sheet 'work': {message}"):
        read_population(SIZES, book(home=HOME, work=work))
