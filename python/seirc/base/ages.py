"""Groups that are bands of age."""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from collections.abc import Sequence

from . import checks
from .errors import InputError, shown

Band = tuple[float, float]  # from the first age, up to but without the second

_YEARS = re.compile(
    r"\b(?:aged?s?|years?|yrs?|y|jahre|ans|años|anni|jaar)\b|(?<=\d)y\b|\bold\b|^(?:y|age[ds]?|pop)_?(?=\d|[lg][te])|\ba(?=\d\d[-+])|(?<=\d-)a"
)
_AGE = r"(\d{1,3})(?:\.0+)?"
_SPELLINGS = (
    (re.compile(_AGE), lambda age: (age, age + 1)),
    (re.compile(rf"{_AGE}(?:[-‐‑–—−_t]|_?to_?){_AGE}"), lambda first, last: (first, last + 1)),
    (re.compile(rf"\[{_AGE}[,;]{_AGE}\)"), lambda first, end: (first, end)),
    (re.compile(rf"\[{_AGE}[,;]{_AGE}\]"), lambda first, last: (first, last + 1)),
    (re.compile(rf"{_AGE}(?:\+|_?plus|(?:and|or|&)(?:over|above|older|more|up))"), lambda first: (first, math.inf)),
    (re.compile(rf"\[{_AGE}[,;]inf[)\]]"), lambda first: (first, math.inf)),
    (re.compile(rf"(?:>=|≥|ge){_AGE}"), lambda first: (first, math.inf)),
    (re.compile(rf"(?:<|lt|under|below|(?:less|younger)than){_AGE}"), lambda end: (0, end)),
    (re.compile(rf"{_AGE}(?:and|or|&)(?:under|below|younger|less)"), lambda last: (0, last + 1)),
    (re.compile(rf"(?:<=|≤|le){_AGE}"), lambda last: (0, last + 1)),
)
_NUMBERED = re.compile(r"(?:[vx]|var|col|column|row|\.\.\.|\[,?)? ?(\d{1,9})(?:\.0+|,?\])?", re.IGNORECASE)
_FEWEST_SINGLE_YEARS = 50


def band_of(label: str) -> Band | None:
    """The ages that a label such as 5-9, 5 to 9, [5,10) or 75+ means."""
    text = "".join(_YEARS.sub("", unicodedata.normalize("NFKC", label[:80]).lower()).split())
    for pattern, band in _SPELLINGS:
        if found := pattern.fullmatch(text):
            first, end = band(*map(int, found.groups()))
            return (first, end) if first < end else None
    return None


def is_numbering(labels: Sequence[str]) -> bool:
    """Whether these count from 0 or 1, as 0.0, 1.0 or V1, V2 do, and so may name nothing."""
    found = [_NUMBERED.fullmatch(label) for label in labels]
    numbers = [int(each[1]) for each in found if each]
    return len(numbers) == len(labels) and numbers in [list(range(first, first + len(labels))) for first in (0, 1)]


def bands_of(labels: Sequence[str]) -> list[Band] | None:
    """The ages that each label means beside the others, in any order. None unless all are ages.

    Bare numbers are single years if there are many or if wider bands stand among them, and first ages if they go
    0, 5, 10. The highest holds all who are older. In 0-5, 5-10, each band stops short of its second age.
    """
    bands = [band for label in labels if (band := band_of(label))]
    if not bands or len(bands) < len(labels):
        return None
    rising = sorted(bands)
    firsts = [first for first, _ in rising]
    steps = [later - first for first, later in itertools.pairwise(firsts)]
    up_to_the_next = dict(itertools.pairwise([*firsts, math.inf]))
    if firsts[0] == 0 and all(end == first + 1 for first, end in rising[:-1]) and _rise_by_bands(steps):
        return [(first, up_to_the_next[first]) for first, _ in bands]
    if all(end == first + 1 for first, end in bands) and (len(bands) < _FEWEST_SINGLE_YEARS or firsts[0]):
        return None
    if steps and all(end == later + 1 > first + 1 for (first, end), (later, _) in itertools.pairwise(rising)):
        return [(first, end - 1) for first, end in bands]
    return [(first, math.inf if first == firsts[-1] and end == first + 1 else end) for first, end in bands]


def _rise_by_bands(steps: Sequence[float]) -> bool:
    """A step of one year, but for that of infants, shows single years with some missing."""
    return bool(steps) and steps[0] > 0 and min(steps[1:] or steps) > 1


def first_ages(labels: Sequence[str]) -> list[int] | None:
    """Where each band starts, if these are bands in order and with no gaps."""
    bands = bands_of(labels)
    if bands is None or any(end != first for (_, end), (first, _) in itertools.pairwise(bands)):
        return None
    return [int(first) for first, _ in bands]


def check_first_ages(name: str, given: object) -> list[int]:
    ages = checks.array(name, given)
    if ages.ndim != 1 or not ages.size or (ages[1:] <= ages[:-1]).any():
        raise InputError(f"{name}={shown(given)} is not a rising list: give each band's first age, as in [0, 20, 65].")
    return [checks.whole(name, age, 0, 999) for age in ages]


def band_names(firsts: Sequence[int], end: float = math.inf) -> list[str]:
    return [
        f"{first}+" if stop == math.inf else str(first) if stop == first + 1 else f"{first}-{stop - 1:g}"
        for first, stop in itertools.pairwise([*firsts, end])
    ]


def merged_bands(name: str, labels: Sequence[str], firsts: Sequence[int]) -> dict[str, list[str]]:
    """The labels within each of the wider bands that start at these ages, by its name."""
    if (known := first_ages(labels)) is None:
        raise InputError(
            f"{name}={shown(list(firsts))} gives ages, but the groups {shown(list(labels))} are not bands of age in "
            "order: name them as in 0-4, 5-9 and 10+."
        )
    for age in firsts:
        if age not in known:
            raise InputError(f"{name} has {age}, at which no group starts. A group cannot be split: use {known}.")
    if firsts[0] != known[0]:
        raise InputError(f"{name} starts at {firsts[0]}, which would leave out the youngest: start at {known[0]}.")
    places = [*map(known.index, firsts), len(labels)]
    names = band_names(firsts, (bands_of(labels) or [])[-1][1])
    return {band: list(labels[first:end]) for band, (first, end) in zip(names, itertools.pairwise(places), strict=True)}
