"""Counts as people write them. A column is read as a whole, since one cell seldom tells what a mark means."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

from ..base import limits
from ..base.errors import InputError, shown

_BLANK = re.compile(r"|#?n[./]?a\.?|nan|null|none|<na>|[-–—.…·*?†‡~]{1,3}|:( [a-z@]{1,3})?|[\[(][a-z]{1,3}[\])]")
# Among numbers these stand for one that is withheld or unknown. Elsewhere they may be labels.
_WITHHELD = re.compile(
    r"[cdfsuxz]|n[./]?[cdprs]\.?|[<≤]=? ?\d\d?|1(-| to )[49]|/|unk(nown)?|missing|supp(ressed)?|confidential|withheld"
    r"|unreliable|no data|(data )?not (available|applicable|reported)|-9{3,5}(\.0*)?"
)
# These follow a number that is provisional, revised, estimated and so on.
FLAG = re.compile(r"(?<=\d)(?: [b-fnpr-uz]{1,3}|[epr]| ?[\[(][a-z]{1,4}[\])]| ?[*†‡]{1,3})$", re.IGNORECASE)
# Full-width characters and the true minus. Not all of NFKC, which would take the footnote of 12¹ for a digit.
_ORDINARY = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {ord("−"): ord("-")}
_PLAIN_GROUPING = re.compile(r"(?<=\d)[\s'’_](?=\d{3}(?!\d))")


def _pattern(thousands: str, point: str) -> re.Pattern[str]:
    mark, point = re.escape(thousands), re.escape(point)
    grouped = rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"  # the second is India's
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:{point}\d*)?|{point}\d+)(?:e[+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {",": _pattern(",", "."), ".": _pattern(".", ",")}
THOUSANDS = tuple(_PATTERNS)  # spaces and apostrophes need no telling


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text.lower()))


def is_unknown(text: str) -> bool:
    """Whether it stands in the place of a number."""
    return is_blank(text) or bool(_WITHHELD.fullmatch(text.lower()))


def looks_like_number(text: str) -> bool:
    plain = _plain(text)
    return any(pattern.fullmatch(plain) for pattern in _PATTERNS.values())


def is_text(cell: str) -> bool:
    return not is_blank(cell) and not looks_like_number(cell)


def parse_numbers(
    texts: Sequence[str], place: Callable[[str], str], thousands: str | None, separator: str
) -> list[float]:
    """The value of each text, or NaN if it is unknown. `place` says where a text stands, for an error."""
    plain = {text: _plain(text) for text in texts if not is_unknown(text)}
    misfits = {
        mark: [text for text in plain if not _PATTERNS[mark].fullmatch(plain[text])] for mark in thousands or ",."
    }
    marks = [mark for mark in misfits if not misfits[mark]]
    if not marks:
        text = min(misfits.values(), key=len)[0]
        raise InputError(f"{place(text)} has {shown(text)}, which is not a number written like the others. Correct it.")
    marked = [text for text in plain if "," in plain[text] or "." in plain[text]]
    if len(marks) == 2 and marked:
        mark = "," if "," in marked[-1] else "."
        # Semicolons go with decimal commas, so there only neighbours in the hundreds show that it marks thousands.
        whole = (float(plain[text]) for text in plain.keys() - set(marked))
        if not (max(whole, default=-1) >= (100 if mark == "," else 0) if separator == ";" else mark == ","):
            raise InputError(
                f"{place(marked[0])} has {shown(marked[0])}, where {mark!r} may mark thousands or decimals. "
                "Give thousands=',' or thousands='.'."
            )
        marks = [mark]
    values = {text: float(plain[text].replace(marks[0], "").replace(",", ".")) for text in plain}
    for text, value in values.items():
        if abs(value) > limits.POPULATION:
            raise InputError(f"{place(text)} has {shown(text)}, more than {limits.POPULATION:g}. Correct it.")
    return [values.get(text, math.nan) for text in texts]


def _plain(text: str) -> str:
    text = text.translate(_ORDINARY).lower() if len(text) < 80 else "too long"
    text = _PLAIN_GROUPING.sub("", FLAG.sub("", text))
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text  # as accountants write a fall
