"""Reading people's text files, in whatever encoding they were saved."""

from __future__ import annotations

import codecs
import contextlib
import io
import re
from pathlib import Path

from ..base import checks
from ..base.errors import InputError

_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3,12}|[\xc2\xc3][\x80-\xbf]")  # another script, or damaged UTF-8
_STRAY_BYTE = re.compile("(?<![^\0-\x7f])[\udc80-\udcff](?![^\0-\x7f])")  # alone among ASCII, and not UTF-8
_PADDING = re.compile(r'(?<=[^\W\d])\0+(?=[,;|\t"])')  # after a word, as fixed-width exports leave
_FENCED = re.compile(r"(\s*)```\w* *(\n.*\n)```\s*", re.DOTALL)  # as copied from a chat or a README


def read_text(path: Path, most_bytes: int) -> str:
    return decoded(path, read_bytes(path, most_bytes))


def read_bytes(path: Path, most_bytes: int) -> bytes:
    """In pieces: one read would reserve `most_bytes` of memory, and a pipe does not state its size."""
    data = io.BytesIO()
    with path.open("rb") as file:
        size = path.stat().st_size
        while size <= most_bytes and (piece := file.read(2**20)):
            data.write(piece)
            size = data.tell()
    if size > most_bytes:
        raise InputError(f"{path} is larger than {most_bytes:,} bytes, the most that is read: give a smaller file.")
    return data.getvalue()


def decoded(path: Path, data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with its line ends made \\n."""
    try:
        text = data.decode(wide) if (wide := _wide_encoding(data)) else _narrow(path, data)
    except UnicodeError:
        text = "\0"
    if "\0" in text and "\0" in (text := _PADDING.sub("", text)):
        raise InputError(f"{path} is not a text file in a known encoding, or is cut short: save it as text in UTF-8.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    return fenced[1] + fenced[2] if (fenced := _FENCED.fullmatch(text)) else text


def _narrow(path: Path, data: bytes) -> str:
    """UTF-8, or Windows-1252, or UTF-8 into which a few letters of that were pasted."""
    with contextlib.suppress(UnicodeError):
        return data.decode("utf-8")
    escaped = data.decode("utf-8", "surrogateescape")
    mixed = _STRAY_BYTE.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252"), escaped)
    if not re.search("[\udc80-\udcff]", mixed):
        return mixed
    text = data.decode("cp1252")
    if odd := _NOT_WESTERN.search(data):
        seen = odd[0].decode("cp1252")
        checks.warn(f"{path} is not UTF-8, and as Windows-1252 it has {seen!r}. If that is wrong, save it as UTF-8.")
    return text


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if 16 * max(even, odd) > len(data[:200]):  # UTF-16 with no mark: half of each Latin letter is zero
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
