"""The sizes of groups: down a column or along a row, with labels or without."""

from __future__ import annotations

import re

import numpy as np

from ...base.ages import band_of, bands_of, is_numbering
from ...base.errors import InputError, naming, shown
from ..labels import CODE_OF_A_TOTAL, names_the_whole
from ..numbers import is_text, looks_like_number
from ..tables.layout import Layout
from ..tables.table import Table
from . import names
from .cells import as_label, columns_of_numbers, labels_at, labels_down, numbers_in
from .choices import Choices, ask_to_select, refuse_repeat
from .parts import Sizes

_SPLIT_THOUSANDS = re.compile(r"(?:.* )?[1-9]\d{0,2}(?:,\d{3})+")
_SCALED = re.compile(r"\b(thousands|millions)\b|[('’]000s?\b", re.IGNORECASE)
_ROUNDING = 1e-3  # by which a published total may differ from the sum of its rounded parts
_BEYOND_CHANCE = 8  # groups, among which one that equals the sum of the rest is their total
_TIMES_CHANCE = 100  # how much more often than by chance a place must equal the sum of those below it


def read_sizes(layout: Layout, chosen: Choices) -> Sizes:
    rows = [row.cells for row in layout.rows]
    is_asked_for = len(rows) > 1 and not {*chosen.columns, *chosen.select}.isdisjoint(rows[0])
    table = layout.table(headed=layout.has_names or is_asked_for or _has_header(rows)).with_keys_apart()
    with naming(table.source):
        table = chosen.chosen_rows(table)
        if across := _groups_across(table):
            _check_rows_differ(table, [column for column in table.columns if column not in across], chosen)
            labels = labels_at(table, [(table.header[column], layout.rows[0].line, column) for column in across])
            sizes = Sizes(table.source, labels, numbers_in(table, across, chosen.thousands).sum(axis=0))
            reading = "people, with a column for each group"
        else:
            sizes, reading = _down(table, chosen) if any(table.header) else _without_header(table, chosen)
        if not sizes.people.any():
            raise InputError(f"every size on lines {table.lines[0]} to {table.lines[-1]} is 0: give some people.")
        sizes = _without_total(table, sizes)
    if sizes.labels and len(sizes.labels) > 1:
        _warn_of_strangers(table, sizes.labels, sizes.people)
    if unit := _SCALED.search(f"{table.titles} {reading}"):
        table.warn(f"it speaks of {shown(unit[0])}, and its sizes are taken as they stand. For people, use .scaled().")
    chosen.accounts.append(table.account(reading))
    return sizes


def _has_header(rows: list[list[str]]) -> bool:
    """Whether a first row that may pass for data is years or ages, or the 0 with which pandas heads a Series."""
    (first, *rest), below = rows[0], rows[1:]
    if not below or (not first and len(rest) == 1):
        return bool(below) and (is_text(rest[0]) or rest[0] == "0" or bool(names.YEAR.fullmatch(rest[0])))
    counts = len(below) == 1 and len(rest) > 1 and (is_numbering(rows[0]) or bands_of(rows[0]) is not None)
    if names.names_groups(first) or not first or _are_ages(rows[0]) or counts:
        return True
    if rest and names.YEAR.fullmatch(rest[-1]) and is_text(first) and not band_of(first):
        return len(rest) > 1 or all(band_of(row[0]) for row in below)
    return not band_of(first) and not any(map(looks_like_number, rows[0])) and is_text(rows[0][-1])


def _are_ages(cells: list[str]) -> bool:
    named = sum(is_text(cell) and band_of(cell) is not None for cell in cells)
    return named > 1 or {"0", "1", "2", "3"} <= {*cells} or {"0", "5", "10", "15"} <= {*cells}


def _groups_across(table: Table) -> list[int]:
    """The columns, if each is a group."""
    header, numeric = table.header, columns_of_numbers(table)
    if _are_ages(header):
        ages = [column for column, name in enumerate(header) if band_of(name)]
        # A band that is misspelt, or the people of unknown age, must not pass for a note.
        later = [column for column in numeric if column > ages[0] and not names.names_other_facts(header[column])]
        return sorted({*ages, *later, *(column for column in numeric if names.names_the_sum(header[column]))})
    is_one_row = len(table.lines) == 1 and len(numeric) == len(header) > 1 and any(header)
    return table.columns if is_one_row and not any(map(names.names_sizes, header)) else []


def _without_header(table: Table, chosen: Choices) -> tuple[Sizes, str]:
    width, firsts, top = len(table.header), table.column(0).tolist(), table.lines[0]
    if width == 1 or (len(firsts) == 1 and not is_text(firsts[0])):
        return _bare(table, list(range(width)), chosen), "people, in groups with no names"
    may_be_split = table.separator in ", " and not bands_of(firsts) and not is_numbering(firsts)
    if width > 2 or (may_be_split and all(map(_SPLIT_THOUSANDS.fullmatch, table.column(0) + "," + table.column(1)))):
        raise InputError(
            f"line {top} has {shown(table.cells.iloc[0].tolist())}, and no header says which is the size. Add one, "
            "such as 'group,population', and write the numbers with no marks between thousands."
        )
    if table.above and table.above[-1].line == top - 1 and is_text(firsts[0]) and not band_of(firsts[0]):
        title = shown(table.above[-1].cells[-1])
        raise InputError(f"line {top - 1} has {title} with no size. Give one, or start a title with #.")
    if len(firsts) > 1 and names.holds_times("", firsts):
        table.warn("its groups look like years, and are added up. If they are, keep one row. If not, add a header.")
    people = numbers_in(table, [1], chosen.thousands).ravel()
    return Sizes(table.source, labels_down(table, 0), people), "each group's name and its people"


def _bare(table: Table, columns: list[int], chosen: Choices) -> Sizes:
    if len(set(steps := np.diff(table.lines))) > 1:
        raise InputError(f"line {table.lines[steps.argmax()] + 1} is empty: give the number of people, or remove it.")
    return Sizes(table.source, None, numbers_in(table, columns, chosen.thousands).ravel())


def _down(table: Table, chosen: Choices) -> tuple[Sizes, str]:
    header, numeric, selected = table.header, columns_of_numbers(table), table.named(chosen.select)
    numbers = table.named(chosen.columns) or [_size_column(table, numeric, selected)]
    reading = f"people, from the column {' plus '.join(shown(table.name(column)) for column in numbers)}"
    people = numbers_in(table, numbers, chosen.thousands).sum(axis=1)
    joined = [0] if "\\" in header[0] and header[-1] in header[0] and 0 not in selected else []  # Eurostat's keys
    if not (labels := {at: table.spellings(at) for at in table.columns if at not in numbers + joined}):
        return _bare(table, numbers, chosen) if len(header) == 1 else Sizes(table.source, None, people), reading
    times = [at for at in labels if names.holds_times(header[at], labels[at]) and at not in selected]
    figures = [column for column in numeric if names.names_a_figure(header[column])]

    def fitness(column: int) -> tuple[bool, ...]:
        name, own, is_words = header[column], labels[column], column not in numeric
        is_age = names.names_ages(name) or (is_words and bands_of(own) is not None)
        return is_age, len(own) > 1, column not in selected, is_words, names.names_groups(name)

    named = max([column for column in labels if column not in times + figures] or labels, key=fitness)
    if named in times and len(labels[named]) > 1:
        raise ask_to_select(table, named)
    if selected and named not in selected and names.names_a_time(header[named]) and len(labels[named]) > 1:
        table.warn(f"the rows that differ in {shown(header[named])} are added up. If they are times, select= one.")
    keys = table.column(named, lambda label: repr(names.group_key(label)))
    group, repeats = keys.factorize()[0], keys.duplicated().to_numpy()
    for number in np.unique(group[repeats]):
        _check_rows_differ(table.rows(group == number), [column for column in labels if column != named], chosen)
    firsts = table.rows(~repeats)
    aliases = [tuple(firsts.column(column, as_label)) for column in labels if firsts.column(column).is_unique]
    sizes = Sizes(table.source, labels_down(firsts, named), np.bincount(group, people), aliases)
    return sizes, f"{reading}, in the groups of {shown(table.name(named))}"


def _size_column(table: Table, numeric: list[int], selected: list[int]) -> int:
    header, firsts = table.header, table.column(0).tolist()
    of_groups = [at for at, name in enumerate(header) if not name or names.names_groups(name) or names.names_ages(name)]
    free = [at for at in numeric if at not in selected + of_groups and not names.names_a_time(header[at])]
    claimed = [column for column, name in enumerate(header) if names.names_sizes(name)]
    if len(header) == 2 and not claimed and (0 not in free or is_numbering(firsts) or bands_of(firsts)):
        return 1
    return table.only(claimed or free, "sizes")


def _check_rows_differ(table: Table, columns: list[int], chosen: Choices) -> None:
    """Rows for one group are added up only if the user has listed them."""
    selected = [column for column in table.named(chosen.select) if column in columns]
    if len(table.lines) > 1 and (not selected or table.cells.duplicated(selected).any()):
        others = sorted(set(columns) - set(selected), key=lambda column: (not table.words_in(column), column))
        raise refuse_repeat(table, others, "the size of one group")


def _without_total(table: Table, sizes: Sizes) -> Sizes:
    """A group is the total if its name says so, or if it is the sum of the rest and either its code or chance does."""
    labels, people = sizes.labels or (), sizes.people
    for place, label in enumerate(labels if len(labels) > 1 else ()):
        rest = people.sum() - people[place]
        is_near, is_named = abs(people[place] - rest) <= _ROUNDING * rest, names.names_everyone(label)
        if not is_near and (is_named or (label == "999" and people[place] > rest / 2 and band_of(labels[place - 1]))):
            raise InputError(
                f"{shown(label)} is {people[place]:,.15g}, but the groups add up to {rest:,.15g}. "
                "Correct them, or remove it."
            )
        is_hinted = is_named or (len(labels) > 2 and (names_the_whole(label) or CODE_OF_A_TOTAL.fullmatch(label)))
        if (is_near and is_hinted) or (people[place] == rest and np.count_nonzero(people) > _BEYOND_CHANCE):
            table.remarks.append(f"{shown(label)} is the total, and is left out")
            own, *aliases = [each[:place] + each[place + 1 :] for each in (labels, *sizes.aliases)]
            return Sizes(sizes.source, own, np.delete(people, place), aliases)
    return sizes


def _warn_of_strangers(table: Table, labels: tuple[str, ...], people: np.ndarray) -> None:
    """Of a title or a note that looks like a group, and of a place that holds the places listed below it."""
    facts = list(filter(names.names_a_fact, labels))
    if not any(table.header) and len(labels) > 2 and bands_of(labels[1:]) and not band_of(labels[0]):
        facts = [labels[0]]
    if len(facts) == 1:
        table.warn(f"{shown(facts[0])} is taken for a group. If it is a title or a note, start its line with #.")
    reached = np.cumsum(people)
    holders = np.isin(reached + people, reached)[:-1] & (people[:-1] > people[1:]) & (people[1:] > 0)
    by_chance = len(people) * np.gcd.reduce(people.astype(int)) / max(np.median(people), 1)
    is_nested = holders.sum() > _TIMES_CHANCE * by_chance and not bands_of(labels)
    holder = labels[holders.argmax() if is_nested else people.argmax()]
    if is_nested or names_the_whole(holder) or (2 * people.max() == people.sum() and np.count_nonzero(people) > 3):
        table.warn(f"{shown(holder)} seems to be the sum of other groups. If it holds them, remove it.")
