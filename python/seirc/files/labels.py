"""Headers and labels, apart from how they happen to be spelt."""

from __future__ import annotations

import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any

from ..base import checks
from ..base.errors import InputError, choices, shown

CODE_OF_A_TOTAL = re.compile(r"_?T|9{2,5}|0{2,5}|-1")  # with some agencies; others give these to a part


def words(name: str) -> str:
    """A column's name without its case and punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def saying(pattern: str) -> Callable[[str], bool]:
    """A test of whether the `words` of a name hold this pattern."""
    return lambda name: re.search(pattern, words(name)) is not None


mentions_age = saying(r"\b(ages?|agegroup|agegrp|alter|altersgruppe|edad|eta|âge)\b")
names_the_whole = saying(
    r"^((grand |sub ?)?(total[est]?|totaal|tot|(ins)?gesamt|summe?|overall|combined|alle?|all \w+(?<!other)s|tous"
    r"|tod[oa]s|ensemble|both( sexes)?|persons|people|world|global|national|nationwide)|.+ total|total .+)$"
)


def label_key(label: str) -> str:
    """Equal for two spellings of one label. Vowel signs and the signs of 70+ and <5 still count."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", label).casefold())
    kept = "".join(sign if unicodedata.category(sign)[0] in "LMNS" else " " for sign in folded)
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(kept.split()))


def check_labels(name: str, given: Any) -> list[str]:
    """One label, or a list of them. A year or a code may be given as a number."""
    listed = given if isinstance(given, (list, tuple)) and given else [given]
    return [str(each) if isinstance(each, numbers.Integral) else checks.text(name, each) for each in listed]


def column_named(argument: str, name: object, known: Mapping[int, str]) -> int:
    """The one among these columns that an argument names."""
    alike = [column for column in known if isinstance(name, str) and label_key(known[column]) == label_key(name)]
    if len(found := [column for column in alike if known[column] == name] or alike) != 1:
        raise InputError(f"{argument}={shown(name)} does not name one column. {choices(name, known.values())}")
    return found[0]
