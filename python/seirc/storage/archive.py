"""Saved results: a zip file of one JSON header and NumPy arrays. docs/saved-results.md states the format."""

from __future__ import annotations

import datetime as dt
import json
import math
import os
import zipfile
from collections.abc import Callable
from typing import IO, Any

import numpy as np

from ..base import checks
from ..base.errors import InputError, shown
from ..base.resources import check_output_size
from ..base.version import __version__
from ..base.writing import replacing
from .endings import warn_of_misleading_ending
from .registry import fields_of, kind_of, rebuilt

FORMAT_VERSION = 7
_HEADER = "seirc.json"
_HEADER_SWELLING = 8  # the memory that JSON takes as objects, over its length


class Saveable:
    """What every kind of result is."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Saves this result as one file at `path`, which `seirc.load` reads back whole.

        The file is a zip archive whatever its name, so end that in `.seirc`. For a table that other programs read, use
        `to_pandas().to_csv(path)`. A failed write leaves any old file as it was.
        """
        _save(self, path)


def _save(result: Saveable, path: str | os.PathLike[str]) -> None:
    target = checks.path("path", path)
    warn_of_misleading_ending(target)
    arrays: dict[str, np.ndarray] = {}
    try:
        encoded = _encode(result, arrays)
        _decode(encoded, arrays.__getitem__)  # so that nothing is written which would not load
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"This result cannot be saved ({error}): undo any changes that were made to it.") from None
    header = {"format_version": FORMAT_VERSION, "written_by": f"seirc {__version__}", "result": encoded}
    with (
        replacing(target) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_HEADER, json.dumps(header, allow_nan=False))
        for name, array in arrays.items():
            with archive.open(name, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, (1, 0), allow_pickle=False)


def load(path: str | os.PathLike[str]) -> Any:
    """Reads the result that `save` wrote at `path`, of any kind, such as a sweep, a fit or a forecast.

    No code in the file is run. One that is damaged, or of a newer format, is an `InputError`.
    """
    source = checks.path("path", path)
    with source.open("rb") as file:
        try:
            return _read(file)
        except _Refusal as refusal:
            raise InputError(f"{source}: {refusal}") from None
        except MemoryError:
            raise InputError(f"{source} does not fit in the free memory: open it on a larger machine.") from None
        except Exception as error:  # zipfile, json and NumPy each raise many kinds, and list none of them in full
            raise InputError(
                f"{source} is damaged, or is not a saved result ({shown(str(error))}): save it again."
            ) from None


class _Refusal(Exception):
    """Of a file that may well be sound."""


def _read(file: IO[bytes]) -> Saveable:
    with zipfile.ZipFile(file) as archive:
        size = sum(member.file_size for member in archive.infolist())
        try:
            swelling = _HEADER_SWELLING * archive.getinfo(_HEADER).file_size
            check_output_size((size + swelling) / 8, "open it on a larger machine")
        except InputError as error:
            raise _Refusal(error) from None
        header = json.loads(archive.read(_HEADER))
        if header["format_version"] > FORMAT_VERSION:
            raise _Refusal(
                f"it has format version {header['format_version']}, and seirc {__version__} reads up to "
                f"{FORMAT_VERSION}. Upgrade seirc."
            )
        result = _decode(header["result"], lambda name: _read_array(archive, name))
    if not isinstance(result, Saveable):
        raise ValueError("it holds no result")
    return result


def _encode(value: Any, arrays: dict[str, np.ndarray]) -> Any:
    """What JSON lacks becomes an object with one key, which names its kind."""

    def each(items: Any) -> dict[str, Any]:
        return {key: _encode(item, arrays) for key, item in items}

    if isinstance(value, np.generic):
        value = value.item()
    match value:
        case float() if not math.isfinite(value):
            return {"float": str(value)}
        case None | int() | float() | str():
            return value
        case list():
            return [_encode(item, arrays) for item in value]
        case tuple():
            return {"tuple": _encode(list(value), arrays)}
        case dict():
            return {"dict": each(value.items())}
        case np.ndarray():
            arrays[name := f"{len(arrays)}.npy"] = value
            return {"array": name}
        case dt.datetime():
            return {"date": value.isoformat()}
        case np.random.SeedSequence():
            entropy = np.asarray(value.entropy, object).tolist()
            return {"SeedSequence": each({**value.state, "entropy": entropy}.items())}
    if (kind := kind_of(value)) is None:
        raise TypeError(f"it holds {shown(value)}")
    return {kind: each(fields_of(value).items())}


def _decode(value: Any, array_named: Callable[[str], np.ndarray]) -> Any:
    if isinstance(value, list):
        return [_decode(item, array_named) for item in value]
    if not isinstance(value, dict):
        return value
    [(kind, content)] = value.items()
    match kind:
        case "float":
            return float(content)
        case "tuple":
            return tuple(_decode(content, array_named))
        case "date":
            return dt.datetime.fromisoformat(content)
        case "array":
            return array_named(content)
    fields = {key: _decode(item, array_named) for key, item in content.items()}
    if kind == "SeedSequence":
        return np.random.SeedSequence(**fields)
    return fields if kind == "dict" else rebuilt(kind, fields)


def _read_array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    with archive.open(name) as member:
        np.lib.format.read_magic(member)
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        if member.tell() + math.prod(shape) * dtype.itemsize != archive.getinfo(name).file_size:
            raise ValueError(f"{name} is not as long as it says")
        member.seek(0)
        return np.lib.format.read_array(member, allow_pickle=False)
