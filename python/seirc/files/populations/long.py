"""Contacts in a long table, with a row for each pair of groups."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base import limits
from ...base.ages import bands_of
from ...base.errors import InputError, shown
from ..labels import label_key
from ..tables.table import Table
from .cells import as_label, columns_of_numbers, contacts_in, labels_at, numbers_in
from .choices import Choices, ask_to_select, refuse_repeat
from .names import group_key, holds_settings, names_a_setting, names_contacts
from .parts import Contacts


def read_long(table: Table, ends: tuple[int, int], chosen: Choices) -> dict[str | None, Contacts]:
    """By setting, which is None if the table names none. `ends` are the columns of the person asked and met."""
    table, header = chosen.chosen_rows(table), table.header
    others, numeric = [column for column in table.columns if column not in ends], columns_of_numbers(table)
    numbers = _value_columns(table, others, numeric, chosen)
    kinds = {column: table.spellings(column) for column in others if column not in numbers}
    settings = [column for column in kinds if len(numbers) == 1 and holds_settings(header[column], kinds[column])]
    setting = max(settings, key=lambda column: len(kinds[column]), default=None)
    varied = [column for column, labels in kinds.items() if len(labels) > 1 and column != setting]
    for column in [column for column in varied if column not in numeric and not chosen.commuters][:1]:
        raise ask_to_select(table, column)

    labels, asked, met = _groups(table, ends)
    values = numbers_in(table, numbers, chosen.thousands) if chosen.commuters else contacts_in(table, numbers)
    parts: dict[str | None, tuple[np.ndarray, int]]
    if setting is None:
        named = len(numbers) > 1 or names_a_setting(header[numbers[0]])
        parts = {header[each] if named else None: (np.ones(len(asked), bool), at) for at, each in enumerate(numbers)}
    elif "" in kinds[setting] or len(kinds[setting]) > limits.SETTINGS:
        raise InputError(f"{shown(header[setting])} must name one of at most {limits.SETTINGS} settings in every row.")
    else:
        keys = table.column(setting, label_key).to_numpy()
        parts = {name: (keys == label_key(name), 0) for name in kinds[setting]}
    pairs, found = asked * len(labels) + met, {}
    needs_every_pair = not chosen.sparse and not _is_plainly_sparse(labels, asked, met, values)
    for name, (rows, at) in parts.items():
        where = "" if name is None else f" in the setting {shown(name)}"
        distinct, counts = np.unique(pairs[rows], return_counts=True)
        if counts.max() > 1:
            same = table.rows(rows & (pairs == distinct[counts.argmax()]))
            raise refuse_repeat(same, varied, f"the same pair{where}")
        if needs_every_pair:
            _check_every_pair(labels, pairs[rows], where)
        kept = rows & (values[:, at] > 0)
        source = table.source if name is None else f"{table.source}, setting {shown(name)}"
        found[name] = Contacts(source, labels, len(labels), asked[kept], met[kept], values[kept, at], is_long=True)
    start, end, *amounts = [shown(table.name(column)) for column in (*ends, *numbers)]
    chosen.accounts.append(table.account(f"the numbers in {', '.join(amounts)}, from {start} to {end}"))
    return found


def _value_columns(table: Table, others: list[int], numeric: list[int], chosen: Choices) -> list[int]:
    """One, or one for each setting."""
    if wanted := [column for column in table.named(chosen.columns) if column in others]:
        return wanted
    header, selected = table.header, table.named(chosen.select)
    free = [column for column in numeric if column in others and header[column] and column not in selected]
    if free and all(names_a_setting(header[column]) for column in free):
        return free
    return [table.only([column for column in others if names_contacts(header[column])] or free, "contacts")]


def _groups(table: Table, ends: tuple[int, int]) -> tuple[tuple[str, ...], np.ndarray, np.ndarray]:
    """Their labels, and the numbers of each row's two."""
    firsts: dict[object, tuple[str, int, int]] = {}
    for column in ends:
        texts = table.column(column, as_label).drop_duplicates()
        for line, text in zip(texts.index, texts, strict=True):
            firsts.setdefault(group_key(text), (text, line, column))
    numbers = {key: number for number, key in enumerate(firsts)}
    asked, met = (table.column(at, lambda text: numbers[group_key(as_label(text))]).to_numpy(int) for at in ends)
    return labels_at(table, list(firsts.values())), asked, met


def _is_plainly_sparse(labels: Sequence[str], asked: np.ndarray, met: np.ndarray, values: np.ndarray) -> bool:
    """Whether the pairs left out can only be zeros: those of a survey of ages, or of half a table, may be lost."""
    count, apart = len(labels), asked != met
    pairs = np.unique(asked * count + met)
    goes_both_ways = not apart.any() or np.isin(met[apart] * count + asked[apart], pairs).any()
    return bool(2 * len(pairs) <= count**2 and values.any(axis=1).all() and goes_both_ways and not bands_of(labels))


def _check_every_pair(labels: Sequence[str], pairs: np.ndarray, where: str) -> None:
    if len(pairs) < len(labels) ** 2:
        absent = int(np.setdiff1d(np.arange(len(pairs) + 1), pairs)[0])
        asked, met = divmod(absent, len(labels))
        raise InputError(
            f"it has no row from {shown(labels[asked])} to {shown(labels[met])}{where}. Add it, mend a "
            "misspelt label, or give sparse=True if the pairs that are not listed have no contacts."
        )
