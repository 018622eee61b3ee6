"""The sheets of an .xlsx workbook, each as the text that it shows, with tabs between its cells."""

from __future__ import annotations

import contextlib
import csv
import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from ..base import limits
from ..base.errors import InputError, shown
from .labels import label_key


def visible_sheets(book: Any) -> list[Any]:
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def sheets_called(book: Any, title: str) -> list[Any]:
    """Hidden ones too."""
    return [sheet for sheet in book.worksheets if sheet.title == title] or [
        sheet for sheet in book.worksheets if label_key(sheet.title) == label_key(title)
    ]


@contextlib.contextmanager
def opened(data: bytes) -> Iterator[Any]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.SERIES_BYTES:
                raise InputError(f"it unpacks to more than {limits.SERIES_BYTES:,} bytes: save a part of it.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which hold no counts
            with contextlib.closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
                yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"it is not an .xlsx workbook, or is damaged ({shown(str(error))}): save it as .xlsx or CSV."
        ) from None


def text_of(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be dropped
    text, cells = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in sheet.iter_rows(values_only=True):
        writer.writerow(map(_shown, row))
        if (cells := cells + 10 + len(row)) > limits.SERIES_CELLS:
            raise InputError(f"its sheet {shown(sheet.title)} has too many cells: save a part of it.")
    return text.getvalue().rstrip("\t\n")


def _shown(value: object) -> str:
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() else repr(value)
        return f"{text}0" if text[-4:-3] == "." else text  # 1.234 in a text could be a thousand and more
    if isinstance(value, dt.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    return "" if value is None else " ".join(str(value).split())
