"""Made-up files in the layouts that agencies publish, with the right reading of each."""

import numpy as np
import pytest
from support import FIXTURES, spans_of

import seirc


def read(number, **arguments):
    [path] = (FIXTURES / "counts").glob(f"{number:02}_*")
    return seirc.read_series(path, **arguments)


@pytest.mark.parametrize(
    ("number", "arguments", "expected"),
    [
        (1, {"cumulative": False}, [1, 2, 2, 4, 5, 8]),
        (2, {"column": "TOTAL_IN", "cumulative": False}, [8, 12, 19, 25]),
        (3, {"region": "Erewhon"}, [3, 5]),
        (3, {"region": "all"}, [3, 5]),
        (4, {"region": "Erewhon"}, [4, 2, 3]),
        (5, {"region": "all"}, [7, 9]),
        (5, {"region": {"age": "70+"}}, [4, 6]),
        (11, {"region": "all"}, [3, 2]),
        (13, {"gaps": "zero"}, [1, 0, 0, 2, 1, 0, 0, 1]),
        (14, {"region": "all"}, [3, 5]),
        (14, {"region": ["North", "South"]}, [3, 5]),
        *((number, {}, [3, 5, 4]) for number in (6, 9, 10)),
        (15, {"region": "Erewhon"}, [3, 5, 4]),
    ],
)
def test_daily_counts(number, arguments, expected):
    series = read(number, **arguments)
    assert (str(series.index[0].date()), series.index.freqstr, series.tolist()) == ("2021-05-01", "D", expected)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (7, [("05-01", 7, 7), ("05-08", 7, 21), ("05-15", 7, 35), ("05-22", 7, 28), ("05-29", 7, 14)]),
        (8, [("05-02", 7, 7), ("05-09", 7, 21), ("05-16", 7, 35)]),
        (12, [("05-06", 1, 2), ("05-07", 1, 3), ("05-10", 3, 9), ("05-11", 1, 4)]),
    ],
)
def test_counts_over_spans(number, expected):
    assert spans_of(read(number)) == expected


@pytest.mark.parametrize(
    ("number", "arguments", "question"),
    [
        (1, {}, "cumulative="),
        (2, {"column": "TOTAL_IN"}, "'NEW_IN' does not give their increases.*cumulative="),
        (5, {}, "region=.*0-39, 40-69, 70"),
        (11, {}, "region=.*Choose from: AA, BB.$"),
        (14, {}, 'region="all" for their sum'),
    ],
)
def test_questions(number, arguments, question):
    with pytest.raises(seirc.InputError, match=question):
        read(number, **arguments)


def test_days_left_out_are_unknown_until_told():
    with pytest.warns(UserWarning, match='gaps="zero".*gaps="carried"'):
        np.testing.assert_array_equal(read(13), [1, np.nan, np.nan, 2, 1, np.nan, np.nan, 1])
