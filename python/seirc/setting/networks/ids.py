"""People's ids as they are given: whole numbers, or text."""

from __future__ import annotations

import numbers
import operator
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ...base.groups import is_several
from ...base.resources import check_room_for

_BYTES_AN_ID = 16  # at the least, to sort or to number them
_WHOLE = re.compile(r"-?(?:0|[1-9]\d{0,17}|[1-8]\d{18})(?:\.0*)?", re.ASCII)  # within 64 bits; 007 is text
_WHOLE_AS_A_FLOAT = re.compile(r"\d([.,]\d*)?e\+(0\d|1[0-4])|[1-9]\d{0,14},0|0,0")  # R writes 100000 as 1e+05
_UNSPLIT = re.compile(r"\d+[ ,;|]\d+|.*[,;|]")
_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>", "-"}


def listed_ids(given: Any) -> np.ndarray | None:
    """Those of the argument `ids`, if it is one for each person, in order."""
    if not is_several(given) or isinstance(given, (Mapping, set, frozenset)):
        return None
    checks.refuse_masked("ids", given)
    if (count := operator.length_hint(given)) > limits.NETWORK_PEOPLE:
        raise InputError(f"ids has {count:,} entries: networks hold at most {limits.NETWORK_PEOPLE:,} people.")
    check_room_for("Reading ids", _BYTES_AN_ID * count, "use fewer people, or Network.households")
    if isinstance(given, range):
        return np.arange(given.start, given.stop, given.step)
    listed = np.asarray(given) if hasattr(given, "shape") else np.fromiter(given, object)
    kinds = set(map(type, listed)) if listed.ndim == 1 and listed.dtype == object else ()
    return listed if listed.ndim == 1 and all(kind.__hash__ for kind in kinds) else None


def plain_ids(given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As integers if they all are whole, and otherwise as text; and where they are missing."""
    if given.dtype.kind in "iu" and given.max(initial=0) < 2**63:
        # NumPy would join these to signed ones as floats.
        return given.astype(np.int64) if given.dtype == np.uint64 else given, np.zeros(given.shape, bool)
    if given.dtype.kind == "f":
        present = np.where(missing := np.isnan(given), 0, given)
        if np.abs(present).max(initial=0) <= 2**53 and not (present % 1).any():
            return present.astype(np.int64), missing
    import pandas as pd

    codes, distinct = pd.factorize(given.ravel().astype(object))
    texts = [*map(_text, distinct), ""]  # the code of a missing one is -1
    absent = np.array([text in _MISSING for text in texts])
    if all(text in _MISSING or _WHOLE.fullmatch(text) for text in texts):
        plain = np.array([0 if text in _MISSING else int(text.partition(".")[0]) for text in texts])
    else:
        plain = np.array(texts)
    return plain[codes].reshape(given.shape), absent[codes].reshape(given.shape)


def _text(label: Any) -> str:
    if isinstance(label, numbers.Real) and not isinstance(label, bool) and label % 1 == 0:
        return str(int(label))  # type: ignore[call-overload]
    text = " ".join(str(label).split())
    if not text.isascii():  # an accent has two encodings, and a digit a full-width form
        text = unicodedata.normalize("NFKC" if text.isdecimal() else "NFC", text)
    is_whole = _WHOLE_AS_A_FLOAT.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer()
    return str(int(number)) if is_whole else text


def compacted(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The place of each among the distinct ones, and those in ascending order."""
    import pandas as pd

    codes, distinct = pd.factorize(ids.ravel(), sort=True)
    return codes.reshape(ids.shape), np.asarray(distinct).astype(ids.dtype)


def warn_of_slips(owner: str, distinct: np.ndarray) -> None:
    """Of text that may be a mistyped id, and would be taken for another."""
    if distinct.dtype.kind != "U":
        return
    texts, seen = distinct.tolist(), dict[str, str]()
    words = [text for text in texts if not text.isdigit()]
    if words and 4 * len(words) <= len(texts):
        checks.warn(f"{owner} has the id {shown(words[0])}, though most are whole numbers. Correct it, if it is none.")
    for text in list(filter(_UNSPLIT.fullmatch, words))[:1]:
        checks.warn(f"{owner} has the id {shown(text)}. If that is more than one cell, use one separator throughout.")
    for text in words:
        if (other := seen.setdefault(unicodedata.normalize("NFKC", text).casefold().rstrip("."), text)) != text:
            checks.warn(f"{owner} has the ids {shown(other)} and {shown(text)}. If they are one, spell them alike.")
            return
