"""Saving under a name that promises another format."""

import pytest
from support import TOWN

import seirc

RESULT = seirc.solve(seirc.SEIR(), **TOWN)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("r.csv", "to_csv"),
        ("R.CSV", "to_csv"),
        ("r.csv.gz", "to_csv"),
        ("r.csv.zip", "to_csv"),
        ("r.xlsx", "to_excel"),
        ("r.v2.json", "to_pandas"),
        ("r.png", "savefig"),
        ("r.pkl", "pickle"),
    ],
)
def test_a_misleading_name_warns_and_still_loads(tmp_path, name, remedy):
    with pytest.warns(UserWarning, match=f"zip archive.*seirc.*{remedy}"):
        RESULT.save(tmp_path / name)
    assert seirc.load(tmp_path / name).summary() == RESULT.summary()


@pytest.mark.parametrize("name", ["r.seirc", "r", "r.zip", "R0=2.5", "deaths.csv.seirc", "run.v2"])
def test_other_names_pass_in_silence(tmp_path, name):
    RESULT.save(tmp_path / name)
    assert seirc.load(tmp_path / name).summary() == RESULT.summary()
