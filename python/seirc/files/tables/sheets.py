"""Opens a text file, a workbook or a DataFrame as sheets of text. A file's ending is often wrong, and not asked."""

from __future__ import annotations

import contextlib
import csv
import dataclasses
import datetime as dt
import functools
import importlib
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, choices, naming, shown
from ...base.frames import as_pandas, has_labels, is_frame
from ..labels import label_key, words
from ..text import decoded, read_bytes

_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ\0": "lzma"}
_OTHER_FORMATS = (b"\xd0\xcf\x11\xe0", b"PAR1", b"ARROW1")  # an old or locked workbook, Parquet and Feather
_NOTES = re.compile(r"\b(notes?|cover|contents|about|read ?me|metadata|licen[cs]e|definitions|macosx|ds store)\b")


@dataclasses.dataclass(frozen=True)
class Sheet:
    file: str
    text: Callable[[], str]  # is made on demand, as most of a workbook's sheets are not wanted
    title: str = ""
    has_tabs: bool = False  # between its cells, as all but a text file have
    is_aside: bool = False  # hidden, or named as notes are
    header: list[str] | None = None  # where it is known apart from the text

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {shown(self.title)}" if self.title else self.file


def open_sheets(argument: str, given: Any, most_bytes: int) -> list[Sheet]:
    if is_frame(given):
        return [_from_frame("the DataFrame" if argument == "path" else f"{argument} (a DataFrame)", as_pandas(given))]
    path = checks.path(argument, given)
    data = _unpacked(path, read_bytes(path, most_bytes), most_bytes)
    if _is_zip(data):  # a workbook may come within an archive
        return _from_workbook(path, _unpacked(path, data, most_bytes))
    if data.startswith(_OTHER_FORMATS):
        raise InputError(f"{path} is not text or .xlsx: save it as .xlsx, or open it with pandas and give that.")
    text = decoded(path, data)
    return [Sheet(str(path), lambda: text)]


def sheets_called(sheets: list[Sheet], title: str) -> list[Sheet]:
    exact = [sheet for sheet in sheets if sheet.title == title]
    return [sheet for sheet in exact or sheets if sheet.title and label_key(sheet.title) == label_key(title)]


def sheets_to_search(sheets: list[Sheet], title: str | None = None) -> list[Sheet]:
    """The one that the user has named, or else all that may hold the table."""
    if title is None:
        return [sheet for sheet in sheets if not sheet.is_aside] or sheets
    if named := sheets_called(sheets, checks.text("sheet", title)):
        return named
    if not sheets[0].title:
        raise InputError(f"{sheets[0].source}: sheet={shown(title)} has no use, as it is no workbook: drop it.")
    known = choices(title, (sheet.title for sheet in sheets))
    raise InputError(f"{sheets[0].file}: sheet={shown(title)} is not in it. {known}")


@contextlib.contextmanager
def _unless_damaged(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which hold no numbers
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the readers of archives and of XML have many kinds
        raise InputError(f"it is not {what}, or is damaged ({shown(str(error))}): save it as .xlsx or CSV.") from None


def _is_zip(data: bytes) -> bool:
    return data.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(data))


def _unpacked(path: Path, data: bytes, most_bytes: int) -> bytes:
    """What a compressed file holds. A workbook is a zip archive too, and stays whole."""
    with naming(path), _unless_damaged("an archive"):
        for start, module in _PACKERS.items():
            if re.match(start, data):
                file = importlib.import_module(module).open(io.BytesIO(data))
                _check_unpacked(file.seek(most_bytes + 1), most_bytes)  # this measures it, and keeps none of it
                file.seek(0)
                return file.read()
        if not _is_zip(data):
            return data
        archive = zipfile.ZipFile(io.BytesIO(data))
        size, members = sum(member.file_size for member in archive.infolist()), archive.namelist()
        is_workbook = "[Content_Types].xml" in members
        _check_unpacked(size, limits.SERIES_BYTES if is_workbook else most_bytes)
        tables = [name for name in members if not name.endswith("/") and not _NOTES.search(words(name))] or members
        if not is_workbook and len(tables) != 1:
            raise InputError(f"it holds the files {shown(tables)}: unpack one table, or open it with pandas.")
        return data if is_workbook else archive.open(tables[0]).read(size)


def _check_unpacked(size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(f"it unpacks to more than {most_bytes:,} bytes: give a part of it.")


def _from_workbook(path: Path, data: bytes) -> list[Sheet]:
    import openpyxl

    def text_of(sheet: Any) -> str:
        with _unless_damaged("a workbook"):
            sheet.reset_dimensions()  # some programs state too few rows, and the rest would be dropped
            return _as_text(list(map(_written, row)) for row in sheet.iter_rows(values_only=True))

    with naming(path), _unless_damaged("a workbook"):
        sheets = []
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            is_aside = sheet.sheet_state != "visible" or bool(_NOTES.search(words(sheet.title)))
            sheets.append(Sheet(str(path), functools.partial(text_of, sheet), sheet.title, True, is_aside))
        if not sheets:
            raise InputError("it has no sheet of cells: save the table as .xlsx or CSV.")
        return sheets


def _from_frame(source: str, frame: Any) -> Sheet:
    """An index that says something becomes a column. Names that pandas made up leave the header to be found."""

    def column_of(values: Any) -> Any:
        codes, different = values.factorize()
        return np.array([*map(_written, different), ""], object)[codes]  # a missing cell's code is -1

    is_words = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    is_labelled = is_words or (frame.shape[1] == 1 and has_labels(frame.index))
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels if is_labelled else 0)]
    names = [*(level.name for level in levels), *frame.columns]
    header = [re.sub(r"^Unnamed: \d+$", "", _written(name)) for name in names]
    rows = list(zip(*map(column_of, [*levels, *(values for _, values in frame.items())]), strict=True))
    is_title = len(header) > 2 and not any(header[1:])
    is_named = has_labels(frame.columns) and not is_title
    return Sheet(source, lambda: _as_text(rows), has_tabs=True, header=header if is_named else None)


def _as_text(rows: Iterable[Any]) -> str:
    text, cells = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        writer.writerow(row)
        if (cells := cells + 10 + len(row)) > limits.SERIES_CELLS:
            raise InputError("it has too many cells: give a part of it.")
    return text.getvalue().rstrip("\t\n")


def _written(value: Any) -> str:
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() else repr(float(value))
        return f"{text}0" if text[-4:-3] == "." else text  # 1.234 in a text could be a thousand and more
    if isinstance(value, dt.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if hasattr(value, "start_time"):  # a period of pandas
        return " to ".join(dict.fromkeys([_written(value.start_time), _written(value.end_time)]))
    if isinstance(value, tuple):  # a name in a header of several rows
        return " ".join(map(_written, value)).strip()
    return "" if value is None else " ".join(str(value).split())
