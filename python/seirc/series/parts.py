"""Several rows for one date: which of them are parts to be added up, and which count the same people again."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re

import numpy as np
import pandas as pd

from ..errors import InputError, choices, shown
from . import names
from .names import Kind, kind_of, label_key
from .selection import Selection, label_columns
from .table import Report

_NEAR = 0.1  # of a whole, within which its parts may add up to it
_SEXES = {"m", "f", "w", "male", "female", "males", "females", "men", "women"}


@dataclasses.dataclass
class Parts:
    """The different kinds of row. A part is one kind, through all its dates."""

    selection: Selection
    keys: list[int]  # the columns that tell them apart
    of_row: np.ndarray
    first_rows: np.ndarray  # of each part
    labels: list[tuple[str, ...]]  # of each part, under those columns


def find_parts(selection: Selection, days: np.ndarray) -> Parts:
    """Takes only the columns that it needs to leave one row a date, so that a note does not make a new place."""
    table = selection.table
    candidates = sorted(label_columns(table), key=lambda index: kind_of(table.header[index]))
    place, part, keys = pd.factorize(days)[0], np.zeros(len(days), int), []
    for index in candidates:
        codes, labels = pd.factorize(table.mapped(index, label_key))
        numbers_rows = kind_of(table.header[index]) == Kind.CODE and len(labels) == len(days) and not table.wide
        finer = pd.factorize(place * len(labels) + codes)[0]
        if finer.max() > place.max() and not numbers_rows:
            place, part = finer, pd.factorize(part * len(labels) + codes)[0]
            keys.append(index)
    if place.max() + 1 < len(days):
        _refuse_repeat(selection, place)
    first_rows = np.unique(part, return_index=True)[1]
    columns = [table.column(index).to_numpy()[first_rows] for index in keys]
    return Parts(selection, keys, part, first_rows, list(zip(*columns, strict=True)) or [()])


def _refuse_repeat(selection: Selection, place: np.ndarray) -> None:
    table = selection.table
    again = int(pd.Index(place).duplicated().argmax())
    earlier, later = table.cells.iloc[int((place == place[again]).argmax())], table.cells.iloc[again]
    if table.wide:
        raise InputError(f"line {later.name} is for the same place as an earlier one. Keep one of them.")
    dates = [index for index in table.date_columns if earlier[index] == later[index]] or table.date_columns
    stamps = [index for index in table.date_columns if index not in dates]
    remedy = f", as with region={{{table.header[stamps[0]]!r}: {later[stamps[0]]!r}}}" if stamps else ""
    raise InputError(f"line {later.name} gives {shown(later[dates[0]].strip())} again. Keep one row a date{remedy}.")


@dataclasses.dataclass(frozen=True)
class _Group:
    label: str
    parts: list[int]
    counts: np.ndarray
    given: np.ndarray  # on which dates


class Chooser:
    """Works from the narrowest column outward, so that a total is found at each level."""

    def __init__(self, parts: Parts, counts: np.ndarray, given: np.ndarray, report: Report) -> None:
        """`counts` and `given` are [part, date]. Where none is given, `counts` has what would be added."""
        self.parts, self.counts, self.given, self.report = parts, counts, given, report

    def to_add(self) -> list[int]:
        return self._among(np.flatnonzero(self.given.any(axis=1)).tolist(), 0)

    def _among(self, parts: list[int], depth: int) -> list[int]:
        if len(parts) < 2:
            return parts
        by_label: dict[str, list[int]] = {}
        for part in parts:
            by_label.setdefault(label_key(self.parts.labels[part][depth]), []).append(part)
        groups = []
        for members in by_label.values():
            added = self._among(members, depth + 1)
            label = self.parts.labels[members[0]][depth]
            groups.append(_Group(label, added, self.counts[added].sum(axis=0), self.given[added].max(axis=0)))
        column = self.parts.keys[depth]
        if len(groups) > 1 and column not in self.parts.selection.listed:
            groups = self._without_repeats(groups, column)
        return [part for group in groups for part in group.parts]

    def _without_repeats(self, groups: list[_Group], column: int) -> list[_Group]:
        selection = self.parts.selection
        name, labels = selection.table.header[column], [group.label for group in groups]
        kind = Kind.SEX if len(_SEXES & set(map(label_key, labels))) > 1 else kind_of(name)
        measures = sum(map(names.names_a_measure, labels)) > 1 and any(map(names.names_deaths, labels))
        if kind in (Kind.VERSION, Kind.NOTE) and column not in selection.meant:
            fullest = max(groups, key=lambda group: group.given.sum())
            if all(
                (group.counts == fullest.counts)[group.given].all() and fullest.given[group.given].all()
                for group in groups
            ):
                return [fullest]
            raise self._question(column, groups, "may count the same people, and disagree")
        if measures and kind in (Kind.UNKNOWN, Kind.CODE):
            raise self._question(column, groups, "count different things")
        if whole := self._whole(groups, column):
            return [whole]
        if overlap := _overlapping_ages(labels) if kind == Kind.AGE else None:
            raise self._question(column, groups, f"overlap, as {shown(overlap[0])} and {shown(overlap[1])} do")
        if column not in selection.meant:
            pairs = itertools.combinations(groups, 2)
            if kind == Kind.UNKNOWN and len(groups) < 5 and any(_alike(*pair) for pair in pairs):
                raise self._question(column, groups, "have much the same counts, and may count the same people")
            example = f"region={{{name!r}: {labels[0]!r}}}"
            self.report(f"rows that differ in {shown(name)} are added up. For one of them, give {example}.")
        return groups

    def _whole(self, groups: list[_Group], column: int) -> _Group | None:
        """The group that is the sum of the others, by its name or by its numbers."""
        name, everything = self.parts.selection.table.header[column], np.sum([g.counts for g in groups], axis=0)
        named = [group for group in groups if names.names_the_whole(group.label)]
        largest = max(groups, key=lambda group: (group.counts.sum(), not group.label))
        whole = max(named, key=lambda group: group.counts.sum(), default=largest)
        shared = whole.given & np.any([group.given for group in groups if group is not whole], axis=0)
        own, rest = whole.counts[shared], (everything - whole.counts)[shared]
        if named:
            if own.sum() < (1 - _NEAR) * rest.sum():
                raise self._question(column, groups, f"have {shown(whole.label)}, which is less than the rest together")
            if differing := (np.abs(own - rest) > 1e-6).sum():
                self.report(
                    f"{shown(whole.label)} is used. The rest of {shown(name)} add up otherwise on {differing:,} dates."
                )
            return whole

        likely = self._may_be_whole(whole, column)
        evidence = len(set(own.tolist()) - {0}) + likely  # chance can match a few small numbers
        if evidence < 2 or (len(groups) == 2 and not likely):
            return None
        levels = max(round(rest.sum() / own.sum()), 1) if own.sum() > 0 else 1  # such as states, and their counties
        if len(groups) > 2 * levels - likely and np.allclose(levels * own, rest, rtol=0, atol=1e-6):
            if evidence > 2:
                return whole
        elif evidence < 3 or np.abs(own - rest).sum() > _NEAR * np.abs(own).sum():
            if not whole.label and own.sum() > rest.sum() and not self.parts.selection.table.wide:
                self.report(
                    f"rows with no {shown(name)} are added in. If they are the whole, give region={{{name!r}: ''}}."
                )
            return None
        raise self._question(column, groups, f"have {shown(whole.label)}, which may be the sum of the rest", whole)

    def _may_be_whole(self, group: _Group, column: int) -> bool:
        """Whether it has no label, or that of the wider place that it is in."""
        table = self.parts.selection.table
        row = table.cells.iloc[self.parts.first_rows[group.parts[0]]]
        wider = (
            index for index in table.other_columns if index != column and kind_of(table.header[index]) == Kind.PLACE
        )
        return not group.label or any(
            label_key(row[index]) == label_key(group.label)
            and table.cells[index].nunique() < table.cells[column].nunique()
            for index in wider
        )

    def _question(self, column: int, groups: list[_Group], doubt: str, example: _Group | None = None) -> InputError:
        name, labels = self.parts.selection.table.header[column], [group.label for group in groups]
        return InputError(
            f"the rows that differ in {shown(name)} {doubt}. Add that column to region=, as in "
            f"region={{{name!r}: {(example or groups[0]).label!r}}}, or with a list of those to add up. "
            f"{choices('', labels)}"
        )


def _alike(one: _Group, other: _Group) -> bool:
    shared = one.given & other.given
    return np.abs(one.counts - other.counts)[shared].sum() < _NEAR * np.abs(one.counts[shared]).sum()


def _overlapping_ages(labels: list[str]) -> tuple[str, str] | None:
    bands: list[tuple[int, float, str]] = []
    for label in labels:
        ends = [int(number) for number in re.findall(r"\d{1,3}", label)]
        if len(ends) == 2:
            bands.append((ends[0], ends[1], label))
        elif len(ends) == 1 and re.search(r"\+|>|≥|over|plus|older", label.lower()):
            bands.append((ends[0], math.inf, label))
        elif len(ends) == 1 and re.search(r"<|≤|under", label.lower()):
            bands.append((0, ends[0], label))
    neighbours = itertools.pairwise(sorted(bands))
    return next(((younger[2], older[2]) for younger, older in neighbours if older[0] < younger[1]), None)
