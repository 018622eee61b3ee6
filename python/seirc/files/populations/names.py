"""What the headers, labels and sheets of a population's files are called."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...base.ages import band_of
from ..labels import label_key, words

_WHOLE = re.compile(r"(?:grand )?totals?|all(?: ages| locations| settings)?|overall|sum|combined")
_SETTING = re.compile(r"(?:home|house(?:hold)?|school|work(?:place)?|other|community|transport|leisure)s?|otherplace")
_SETTING_HEADER = re.compile(r"(?:contact )?(?:settings?|layer)|location contact|contact location")
_AROUND_SETTINGS = {"contact", "contacts", "matrix", "at", "locations"}
_SIZE = re.compile(r"(?:total |population )?(?:pop(?:ulation)?|sizes?|people|persons|count|value|total|n)")
_SIZES_SHEET = re.compile(r"\b(?:sizes?|pop|populations?|people|demography|distribution)\b")
_PLAIN_SHEET = re.compile(r"(?:sheet|table|data|contacts?|(?:contact )?matrix) ?\d*")
_VALUE = re.compile(r"(?:mean )?(?:number of )?(?:contacts?(?: rate)?|value|rate|mean)")
_AROUND_GROUPS = {"age", "ages", "group", "groups", "agegroup", "band", "class", "name", "region", "id", "of", "label"}
# The surest first: beside `from` and `to`, a column called `contact` holds the numbers.
_ASKED = ("contactor", "participant", "participants", "part", "respondent", "ego", "from", "origin", "source", "i")
_MET = ("contactee", "cotactee", "alter", "to", "destination", "target", "contacted", "contact", "cnt", "j")


def group_key(label: str) -> object:
    """Equal for two spellings of one group."""
    return band_of(label) or label_key(label) or label


def names_the_whole(label: str) -> bool:
    return bool(_WHOLE.fullmatch(_without(label, _AROUND_SETTINGS)))


def names_a_setting(label: str) -> bool:
    return bool(_SETTING.fullmatch(_without(label, _AROUND_SETTINGS))) or names_the_whole(label)


def holds_settings(header: str, labels: Sequence[str]) -> bool:
    """The labels count for more: Prem's column `setting` has urban and rural, and `location_contact` the settings."""
    if any(_SETTING.fullmatch(_without(label, _AROUND_SETTINGS)) for label in labels):
        return 2 * sum(map(names_a_setting, labels)) >= len(labels) or bool(_SETTING_HEADER.fullmatch(words(header)))
    return bool(_SETTING_HEADER.fullmatch(words(header))) and not {"urban", "rural", "overall"} & {*map(words, labels)}


def names_sizes(header: str) -> bool:
    return bool(_SIZE.fullmatch(words(header)))


def names_a_sheet_of_sizes(title: str) -> bool:
    return bool(_SIZES_SHEET.search(words(title)))


def names_no_place(title: str) -> bool:
    return bool(_PLAIN_SHEET.fullmatch(words(title))) or names_a_setting(title) or names_a_sheet_of_sizes(title)


def names_contacts(header: str) -> bool:
    return bool(_VALUE.fullmatch(words(header)))


def names_groups(header: str) -> bool:
    return bool(words(header)) and not _without(header, _AROUND_GROUPS | {"lower", "limit"})


def names_ages(header: str) -> bool:
    return bool({"age", "ages", "agegroup"} & set(words(header).split())) and not names_the_whole(header)


def asked_and_met(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a long table's two groups."""
    places = {_without(name, _AROUND_GROUPS): place for place, name in enumerate(header) if words(name)}
    asked = [places[word] for word in _ASKED if word in places]
    met = [places[word] for word in _MET if word in places]
    if not asked and "" in places and names_ages(header[places[""]]) and "to" not in places:
        asked = [places[""]]  # age.group beside contact.age.group
    return (asked[0], met[0]) if asked and met and len(header) > 2 else None


def _without(name: str, fillers: set[str]) -> str:
    return " ".join(word for word in words(name[:200]).split() if word not in fillers)
