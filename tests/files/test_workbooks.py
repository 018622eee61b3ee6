import datetime as dt
import zipfile

import pytest

import seirc

ROWS = [["date", "new_deaths"], *([dt.date(2021, 5, day), count] for day, count in ((1, 3), (2, 1.234), (3, 4000)))]
COUNTS = [3, 1.234, 4000]


def test_the_table_is_found_behind_a_cover_and_below_a_title(workbook):
    path = workbook({"Cover": [["Deaths"], ["Published", "today"]], "Empty": [], "Data": [["Table 1"], [], *ROWS]})
    series = seirc.read_series(path)
    assert (series.index[0].date(), series.tolist()) == (dt.date(2021, 5, 1), COUNTS)


def test_several_tables_are_a_question(workbook):
    path = workbook({"Cases": ROWS[:2], "Décès": ROWS})
    with pytest.raises(seirc.InputError, match="sheet=.*Cases, Décès"):
        seirc.read_series(path)
    with pytest.raises(seirc.InputError, match="sheet='Case' is not in it. Did you mean 'Cases'"):
        seirc.read_series(path, sheet="Case")
    assert seirc.read_series(path, sheet="décès").tolist() == COUNTS


def test_dates_that_count_from_1904(workbook):
    path = workbook({"Data": ROWS}, lambda book: setattr(book, "epoch", dt.datetime(1904, 1, 1)))
    assert seirc.read_series(path).index[0].date() == dt.date(2021, 5, 1)


def test_a_region_in_merged_cells(workbook):
    rows = [["region", *ROWS[0]], *([name, *row] for name in "AB" for row in ROWS[1:])]
    path = workbook({"Data": rows}, lambda book: [book.active.merge_cells(cells) for cells in ("A2:A4", "A5:A7")])
    assert seirc.read_series(path, "B").tolist() == COUNTS


def rewritten(path, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("changed"), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return path.with_name("changed")


def test_a_sheet_that_understates_its_size(workbook):
    path = rewritten(workbook({"Data": ROWS}), lambda xml: xml.replace(b'ref="A1:B4"', b'ref="A1:B2"'))
    assert seirc.read_series(path).tolist() == COUNTS


def test_damage_and_other_formats(workbook, write):
    sound = workbook({"Data": ROWS})
    for path, message in (
        (rewritten(sound, lambda xml: xml[:-200]), "damaged"),
        (write(sound.read_bytes()[:-99], "short.xlsx"), "cut short"),
        (write(b"\xd0\xcf\x11\xe0" + bytes(99), "old.xls"), "save it as .xlsx"),
    ):
        with pytest.raises(seirc.InputError, match=message):
            seirc.read_series(path)
