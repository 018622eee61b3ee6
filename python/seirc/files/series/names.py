"""What a column's name, or a label in it, claims. The numbers have the last word."""

from __future__ import annotations

import enum
import re

from ..labels import words

# Widest first: a name that is both a state and a county means the state.
_PLACES = [
    re.compile(rf"\b(?:{stems})")
    for stems in (
        r"countr|pays\b|pa[ií]s\b|stato\b",
        r"location|entity|area(?! type)|jurisdiction|geography(?! type)|place\b",
        r"nation",
        r"states?\b|estado|bundesland",
        r"provinc|prname|[ck]anton|prefecture|territor",
        r"r[eé]gi[oó]n|ccaa|comunidad",
        r"count(?:y|ies)|admin\d|district|d[eé]part[ae]ment|\w*kreis",
        r"city|cities|town|borough|munic[ií]p|commune|combined key",
    )
]
_AGES = re.compile(r"\b(age|ages|agegroup|alter|altersgruppe|edad|eta|âge)\b")
_SEXES = re.compile(r"\b(sex|sexe|sexo|sesso|gender|geschlecht)\b")
_LEVELS = re.compile(r"\b(level|granular\w*)\b|(area|geo|geography|location|place|region) type")
_VERSIONS = re.compile(
    r"\b(sources?|provider|indicator|metric|measure|variable|statistic|series|units?|version|vintage)\b"
)
_NOTES = re.compile(r"\b(notes?|footnotes?|comments?|remarks?|url|link|revis\w+)\b")
_CODES = re.compile(r"^(fips|uid|id|code\d*)$| (code|id)$")
_OTHER_FACTS = re.compile(r"^(lat|long|latitude|longitude|year|month|week|day|population)$")

_DEATHS = re.compile(
    r"death|\b(dead|died|fatalities|deceased|deceduti|decessi|d[eé]c[eè]s|\w*todesf\w+|tote|fallecidos|muertes"
    r"|defunciones|[oó]bitos|overleden)\b"
)
_OTHER_MEASURES = re.compile(
    r"\b(cases?|confirmed|recovered|recoveries|active|tests?|tested|hospitali\w+|admissions?)\b"
)
_DERIVED = re.compile(
    r"smooth|\b(per|rate|avg|mean|percent|pct|ratio)\b|excess|average|rolling"
    r"|(?<!\d)(7|14) ?d(ays?)?\b|last ?\d|100 ?(k|000)"
)
_CUMULATIVE = re.compile(r"\b(cum|n?cumul\w*|total|totals)\b|\bto date\b")
_NEW_PLACES = "brunswick|caledonia|delhi|england|guinea|hampshire|haven|jersey|mexico|orleans|south|taipei|york|zealand"
_DAILY = re.compile(
    rf"\b(new(?! (?:{_NEW_PLACES}))(?= *$| .*(death|case|count|admis|hosp|test))|(?<=s )new"
    r"|daily|weekly|change|increase|incident)\b"
)
_WHOLE = re.compile(
    r"(grand |sub ?)?(total[est]?|totaal|(ins)?gesamt|summe?|overall|alle?|all \w+(?<!other)s|tous|tod[oa]s|ensemble"
    r"|both( sexes)?|persons|people|world|global|national|nationwide)|.+ total|total .+"
)
_DATES = re.compile(r"\b(date|day|datum|fecha|data|daterep|jour)\b")
_WEEKS = re.compile(r"week|woche|\b(wk|kw|w c|w e|semaine|semana|settimana|uke|uge|veck\w+)\b")
_STARTS = re.compile(r"start|begin|commenc|\b(from|week of|first day|w c|wc|in[ií]cio|inizio|d[eé]but)\b")
_ENDS = re.compile(r"\b(end|ends|ended|ending|to|until|through|w e)\b")
_STAMPS = re.compile(r"\bas (of|at)\b|update|modifi|publi[sc]|\b(check|extract|download|export|creat|load|releas)")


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


def kind_of(name: str) -> Kind:
    plain = words(name)
    patterns = {Kind.NOTE: _NOTES, Kind.LEVEL: _LEVELS, Kind.VERSION: _VERSIONS, Kind.AGE: _AGES, Kind.SEX: _SEXES}
    for kind, pattern in patterns.items():
        if pattern.search(plain):
            return kind
    return Kind.PLACE if narrowness(name) < len(_PLACES) else Kind.CODE if _CODES.search(plain) else Kind.UNKNOWN


def narrowness(name: str) -> int:
    """0 for countries, and highest for what is no place."""
    return next((rank for rank, place in enumerate(_PLACES) if place.search(words(name))), len(_PLACES))


def names_a_code(name: str) -> bool:
    return bool(_CODES.search(words(name)))


def is_numbered_label(name: str) -> bool:
    """Whether numbers under this name say whose counts a row has, as ages and codes do."""
    plain = re.sub(r" (group|band|number)$", "", words(name))
    return bool(_CODES.search(plain)) or (" " not in plain and kind_of(plain) in (Kind.PLACE, Kind.AGE, Kind.SEX))


def may_be_counts(name: str) -> bool:
    return not (is_numbered_label(name) or _OTHER_FACTS.search(words(name)))


def names_deaths(name: str) -> bool:
    return bool(_DEATHS.search(words(name)))


def names_a_measure(name: str) -> bool:
    return names_deaths(name) or bool(_OTHER_MEASURES.search(words(name)))


def is_derived(name: str) -> bool:
    """Whether it names a rate, a mean or a rolling sum."""
    return "%" in name or bool(_DERIVED.search(words(name)))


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


def names_the_whole(label: str) -> bool:
    return bool(_WHOLE.fullmatch(words(label)))


def names_dates(name: str) -> bool:
    """As "date of death" does, and "deaths by date" does not."""
    return bool(_DATES.search(words(name))) and not _counts_something(name)


def is_just_date(name: str) -> bool:
    return bool(_DATES.fullmatch(words(name)))


def names_weeks(name: str) -> bool:
    return bool(_WEEKS.search(words(name))) and not _counts_something(name)


def _counts_something(name: str) -> bool:
    return bool(re.search(r"deaths|cases|tests|admissions|count|weekly|\b(new|total|cum\w*)\b", words(name)))


def names_starts(name: str) -> bool:
    return bool(_STARTS.search(words(name))) and not names_ends(name)


def names_ends(name: str) -> bool:
    return bool(_ENDS.search(words(name)))


def names_a_stamp(name: str) -> bool:
    """Whether its dates say when the file was made, not when things happened."""
    return bool(_STAMPS.search(words(name)))
