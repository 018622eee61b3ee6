"""Saved results: a zip file of one JSON header and NumPy arrays. docs/saved-results.md states the format."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
import math
import os
import zipfile
from collections.abc import Callable
from typing import IO, Any

import numpy as np

from . import _checks
from ._files import replacing
from ._output import Output
from ._resources import check_output_size
from ._version import __version__
from .comparison import Comparison
from .errors import InputError, shown
from .fitting import Fit
from .interventions import At, When
from .models import MODELS, Model
from .results import Result, SweepResult
from .results.saveable import Saveable
from .setting import Setting, check_extent
from .sobol import Sensitivity

FORMAT_VERSION = 1
_HEADER = "seirc.json"
_HEADER_SWELLING = 8  # the memory that JSON takes as objects, over its length

# The names of these records and of their fields are part of the format.
_RECORDS = (At, When, Result, SweepResult, Comparison, Sensitivity, Fit, Setting, Output)
_KINDS: dict[str, type] = {**MODELS, **{kind.__name__: kind for kind in _RECORDS}}


def save(result: Saveable, path: str | os.PathLike[str]) -> None:
    target = _checks.path("path", path)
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
    """Reads what `save` wrote: a result, sweep, comparison, sensitivity analysis or fit. No code in it is run."""
    source = _checks.path("path", path)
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
    # A user's subclass is saved as the class of ours that it extends.
    kind = next((base.__name__ for base in type(value).__mro__ if _KINDS.get(base.__name__) is base), None)
    if kind is None:
        raise TypeError(f"it holds {shown(value)}")
    if isinstance(value, (Model, At, When)):
        return {kind: each(vars(value).items())}
    saved = (field.name for field in dataclasses.fields(value) if field.metadata.get("saved", True))
    return {kind: each((name, getattr(value, name)) for name in saved)}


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
    if kind in ("At", "When"):
        changes = fields.pop("changes")
        return (At if kind == "At" else When)(**fields, **changes)
    kinds: dict[str, type] = {"dict": dict, "SeedSequence": np.random.SeedSequence, **_KINDS}
    decoded = kinds[kind](**fields)
    if isinstance(decoded, Result):
        _check_fit(decoded)
    return decoded


def _read_array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    with archive.open(name) as member:
        np.lib.format.read_magic(member)
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        if member.tell() + math.prod(shape) * dtype.itemsize != archive.getinfo(name).file_size:
            raise ValueError(f"{name} is not as long as it says")
        member.seek(0)
        return np.lib.format.read_array(member, allow_pickle=False)


def _check_fit(result: Result) -> None:
    """Refuses parts that do not belong together, now and not at their first use."""
    output = result._output
    check_extent(result.setting)
    rows, *shape = output.table.shape
    if shape != [math.prod(result.axes.values()), len(result.t)] or len(output.endings) != shape[0]:
        raise ValueError("its arrays do not fit its setting")
    if not all(0 <= row < rows for column in output.columns.values() for row in column):
        raise ValueError("a name has no array")
