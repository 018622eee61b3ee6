"""What the headers, labels and sheets of a population's files are called."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...base.ages import band_of
from ...base.dates import is_whole_date
from ..labels import label_key, mentions_age, saying, words

_SUM = r"(grand )?totals?|all( ages| settings)?|overall|sum|combined"
_SETTING = r"(home|house(hold)?|school|work(place)?|other|community|transport|leisure)s?|otherplace"
_FILLER = r"(contacts?|matrix|at|locations)"  # as in "contacts at home"
_AROUND_GROUPS = {"age", "ages", "group", "groups", "agegroup", "band", "class", "name", "region", "id", "of", "label"}
_AROUND_ENDS = _AROUND_GROUPS | {"area", "place", "usual", "county", "code", "fips", "geoid", "geocode"}
# The surest first: beside `from` and `to`, a column called `contact` holds the numbers.
_ASKED = "contactor participant participants part respondent ego from origin orig ori source src residence i"
_MET = "contactee cotactee alter to destination dest dst target contacted contact cnt workplace j"
_COMMUTES = (["home", "work"], ["h", "w"], ["o", "d"], ["wohnort", "arbeitsort"], ["residence", "work"])
YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")

names_the_sum = saying(f"^({_FILLER} )*({_SUM})( {_FILLER})*$")
names_everyone = saying(f"^(total )?population( total)?$|^({_SUM})$")
names_a_fact = saying(r"^(table|figure|version|edition|revision|year|updated)$|^(median|mean|average)\b")
names_a_time = saying(r"^(year|time|time period)$")
names_a_setting = saying(f"^({_FILLER} )*({_SETTING}|{_SUM})( {_FILLER})*$")
names_sizes = saying(r"^(total |population )?(pop(ulation)?|sizes?|people|persons|count|value|total|n)$")
names_contacts = saying(r"^(mean )?(number of )?(contacts?( rate)?|value|rate|mean)$")
names_groups = saying(rf"^(({'|'.join(_AROUND_GROUPS)}|lower|limit)\b ?)+$")
names_a_figure = saying(r"\b(pop|population|people|persons|median|mean|average|share|ratio|all)\b")
names_a_sheet_of_sizes = saying(r"\b(sizes?|pop|populations?|people|demography|distribution)\b")
names_other_facts = saying(r"^(?!.*\d).*\b(year|date|code|id|median|mean|ratio|population)\b")
_names_a_plain_sheet = saying(r"^(sheet|table|data|contacts?|(contact )?matrix)? ?\d*$")
_names_settings = saying(r"^((contact )?(settings?|layer)|location contact|contact location)$")
_names_times = saying(r"\b(years?|yr|date|time|period|quarter|month|jahr|ann[eé]e|a[nñ]o|anno)\b")
_names_codes = saying(r"\b(code|id|fips|zip|postcode|geoid|cohort|birth)\b")


def group_key(label: str) -> object:
    """Equal for two spellings of one group. A spreadsheet drops the zeros that start a code."""
    return band_of(label) or (label.lstrip("0") if label.isdecimal() else label_key(label)) or label


def names_ages(header: str) -> bool:
    return mentions_age(header) and not names_a_figure(header)


def names_no_place(title: str) -> bool:
    return _names_a_plain_sheet(title) or names_a_setting(title) or names_a_sheet_of_sizes(title)


def holds_settings(header: str, labels: Sequence[str]) -> bool:
    """The labels count for more: Prem's column `setting` has urban and rural, and `location_contact` the settings."""
    if any(names_a_setting(label) and not names_the_sum(label) for label in labels):
        return 2 * sum(map(names_a_setting, labels)) >= len(labels) or _names_settings(header)
    return _names_settings(header) and not {"urban", "rural", "overall"} & {*map(words, labels)}


def holds_times(header: str, labels: Sequence[str]) -> bool:
    """Whether a column has the same people again, in other years."""
    has_years = _names_times(header) and any(re.search(r"\d{4}", label) for label in labels)
    are_times = all(map(YEAR.fullmatch, labels)) or all(is_whole_date(each) and not each.isdigit() for each in labels)
    return not _names_codes(header) and (has_years or are_times)


def is_header(cells: list[str]) -> bool:
    return bool(asked_and_met(cells)) or any(map(names_groups, cells)) or "population" in map(words, cells)


def asked_and_met(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a long table's two groups."""
    cores = [" ".join(word for word in words(name).split() if word not in _AROUND_ENDS) for name in header]
    if len(header) > 2 and cores[:2] in _COMMUTES and sum(map(names_a_setting, header)) < 3:  # or else it is a square
        return 0, 1
    places = {core: at for at, core in enumerate(cores) if core or names_ages(header[at])}
    asked = [places[word] for word in _ASKED.split() if word in places]
    met = [places[word] for word in _MET.split() if word in places]
    if not asked and "" in places and "to" not in places:
        asked = [places[""]]  # age.group beside contact.age.group
    return (asked[0], met[0]) if asked and met and len(header) > 2 else None
