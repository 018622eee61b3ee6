"""What a column's name, or a label in it, claims. The numbers have the last word."""

from __future__ import annotations

import enum
import re

from ..labels import mentions_age, saying, words

_NEW_PLACES = "brunswick|caledonia|delhi|england|guinea|hampshire|haven|jersey|mexico|orleans|south|taipei|york|zealand"
_DAILY = re.compile(
    rf"\b(new(?! (?:{_NEW_PLACES}))(?= *$| .*(death|case|count|admis|hosp|test))|(?<=s )new"
    r"|daily|weekly|change|increase|incident)\b"
)
_CUMULATIVE = re.compile(r"\b(cum|n?cumul\w*|total|totals)\b|\bto date\b")
_DEATHS = (
    r"death|\b(dead|died|fatalities|deceased|deceduti|decessi|d[eé]c[eè]s|\w*todesf\w+|tote|fallecidos|muertes"
    r"|defunciones|[oó]bitos|overleden)\b"
)
_MEASURES = rf"{_DEATHS}|\b(cases?|confirmed|recovered|recoveries|active|tests?|tested|hospitali\w+|admissions?)\b"
_DATES = r"\b([se]?date|day|datum|fecha|data|daterep|jour)\b"
_ENDS = r"\b((week)?end(s|e|ed|ing|date)?|e ?date|to|until|through|last day|w e|fi[nm]|bis|hasta)\b"
# So "date of death" names dates, and "deaths by date" does not.
_NO_COUNTS = r"^(?!.*(deaths|cases|tests|admissions|count|weekly|\b(new|total|cum\w*)\b)).*"

names_deaths = saying(_DEATHS)
names_a_measure = saying(_MEASURES)
names_counts = saying(rf"{_MEASURES}|{_DAILY.pattern}|{_CUMULATIVE.pattern}|count\b|value")
may_total_one_period = saying(r"^(?!total$|.*cum|.*to date).*total")  # as over ages or strains
names_a_code = saying(r"^(fips|uid|id|code\d*)$| (code|id)$")
names_dates = saying(_NO_COUNTS + _DATES)
is_just_date = saying(f"^{_DATES}$")
names_weeks = saying(_NO_COUNTS + r"(week|woche|\b(wk|kw|w c|w e|semaine|semana|settimana|uke|uge|veck\w+)\b)")
names_ends = saying(_ENDS)
names_starts = saying(
    rf"^(?!.*{_ENDS}).*(start|begin|commenc|\b(from|week of|first day|s ?date|w ?c|in[ií]cio|inizio|d[eé]but|von)\b)"
)
# Its dates say when the file was made, and not when things happened.
names_a_stamp = saying(r"\bas (of|at)\b|update|modifi|publi[sc]|\b(check|extract|download|export|creat|load|releas)")
_names_other_facts = saying(r"^(lat|long|latitude|longitude|((iso|mmwr|epi) ?)?(year|week)|month|day|population)$")
_names_a_rate = saying(
    r"smooth|\b(per|rate|avg|mean|percent|pct|ratio)\b|excess|average|rolling"
    r"|(?<!\d)(7|14) ?d(ays?)?\b|last ?\d|100 ?(k|000)"
)
# Widest first: a name that is both a state and a county means the state.
_PLACES = (
    r"countr|pays\b|pa[ií]s\b|stato\b",
    r"location|entity|area(?! type)|jurisdiction|geography(?! type)|(?<![a-z] )geo$|place\b",
    r"nation",
    r"states?\b|estado|bundesland",
    r"provinc|prname|[ck]anton|prefecture|territor",
    r"r[eé]gi[oó]n|ccaa|comunidad",
    r"count(?:y|ies)|admin\d|district|d[eé]part[ae]ment|\w*kreis",
    r"city|cities|town|borough|munic[ií]p|commune|combined key",
)


class Kind(enum.IntEnum):
    """What tells rows of one date apart, in the order in which columns are tried."""

    LEVEL = 0  # the same people again, as in a nation and in its regions
    PLACE = 1
    AGE = 2
    SEX = 3
    UNKNOWN = 4
    CODE = 5
    VERSION = 6  # the same people again, as from another source
    NOTE = 7

    @property
    def repeats_people(self) -> bool:
        return self in (Kind.LEVEL, Kind.VERSION, Kind.NOTE)


GROUPS = (Kind.PLACE, Kind.AGE, Kind.SEX)
_KINDS = {
    Kind.NOTE: saying(r"\b(notes?|footnotes?|comments?|remarks?|url|link|revis\w+)\b"),
    Kind.LEVEL: saying(r"\b(level|granular\w*)\b|(area|geo|geography|location|place|region) type"),
    Kind.VERSION: saying(
        r"\b(sources?|provider|indicator|metric|measure|variable|statistic|series|units?|version|vintage)\b"
    ),
    Kind.AGE: mentions_age,
    Kind.SEX: saying(r"\b(sex|sexe|sexo|sesso|gender|geschlecht)\b"),
    Kind.PLACE: saying(rf"\b({'|'.join(_PLACES)})"),
    Kind.CODE: names_a_code,
}


def kind_of(name: str) -> Kind:
    return next((kind for kind, is_named in _KINDS.items() if is_named(name)), Kind.UNKNOWN)


def narrowness(name: str) -> int:
    """0 for countries, and highest for what is no place."""
    return next((rank for rank, stems in enumerate(_PLACES) if saying(rf"\b({stems})")(name)), len(_PLACES))


def is_numbered_label(name: str) -> bool:
    """Whether numbers under this name say whose counts a row has, as ages and codes do."""
    plain = re.sub(r" (group|band|number|(in )?years|yrs)$", "", words(name))
    return names_a_code(plain) or (" " not in plain and kind_of(plain) in GROUPS)


def may_be_counts(name: str) -> bool:
    return not (is_numbered_label(name) or _names_other_facts(name))


def is_derived(name: str) -> bool:
    """Whether it names a rate, a mean or a rolling sum."""
    return "%" in name or _names_a_rate(name)


def claims_totals(name: str) -> bool | None:
    """True for running totals, False for new counts, and None if it says neither."""
    daily, total = bool(_DAILY.search(words(name))), bool(_CUMULATIVE.search(words(name)))
    return None if daily == total else total


def is_increase_of(name: str, total: str) -> bool:
    """As new_deaths is of total_deaths, and NEW_IN of TOTAL_IN."""

    def subject(name: str) -> set[str]:
        return set(_DAILY.sub("", _CUMULATIVE.sub("", words(name))).split()) - {"new", "in", "of", "number"}

    says_new = claims_totals(name) is False or (claims_totals(name) is None and "new" in words(name).split())
    return says_new and bool(claims_totals(total)) and subject(name) == subject(total)
