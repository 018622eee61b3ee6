"""Which of a table's parts are to be added up, and which count the same people again."""

from __future__ import annotations

import dataclasses
import itertools
import re

import numpy as np

from ...base.ages import band_of
from ...base.errors import InputError, choices, shown
from ..labels import CODE_OF_A_TOTAL, label_key, names_the_whole
from . import names
from .grid import Grid
from .names import Kind, kind_of

_NEAR = 0.1  # of a whole, within which its parts may add up to it
_SEXES = {"m", "f", "w", "male", "female", "males", "females", "men", "women"}


@dataclasses.dataclass(frozen=True)
class _Group:
    label: str
    parts: list[int]
    counts: np.ndarray
    given: np.ndarray  # on which dates


class Chooser:
    """Works from the narrowest column outward, so that a total is found at each level."""

    def __init__(self, grid: Grid, counts: np.ndarray, given: np.ndarray) -> None:
        """`counts` and `given` are [part, date]. Where none is given, `counts` has what would be added."""
        self.grid, self.table, self.counts, self.given = grid, grid.table, counts, given

    def to_add(self) -> list[int]:
        parts = self._among(np.flatnonzero(self.given.any(axis=1)).tolist(), 0)
        if len(parts) > 2 and len(self.grid.keys) > 1 and not self.table.listed & {*self.grid.keys}:
            # A whole may be filed among the parts of one group, where no level shows it.
            largest = parts[int(self.counts[parts].sum(axis=1).argmax())]
            own = self.counts[largest]
            if len(set(own.tolist())) > 3 and np.array_equal(2 * own, self.counts[parts].sum(axis=0)):
                return [largest]
        return parts

    def _among(self, parts: list[int], depth: int) -> list[int]:
        if len(parts) < 2:
            return parts
        by_label: dict[str, list[int]] = {}
        for part in parts:
            by_label.setdefault(label_key(self.grid.labels[part][depth]), []).append(part)
        groups = []
        for members in by_label.values():
            added = self._among(members, depth + 1)
            label = self.grid.labels[members[0]][depth]
            groups.append(_Group(label, added, self.counts[added].sum(axis=0), self.given[added].max(axis=0)))
        column = self.grid.keys[depth]
        if len(groups) > 1 and column not in self.table.listed:
            groups = self._without_repeats(groups, column)
        return [part for group in groups for part in group.parts]

    def _without_repeats(self, groups: list[_Group], column: int) -> list[_Group]:
        name, labels = self.table.name(column), [group.label for group in groups]
        kind = Kind.SEX if len(_SEXES & set(map(label_key, labels))) > 1 else kind_of(name)
        measures = sum(map(names.names_a_measure, labels)) > 1 and any(map(names.names_deaths, labels))
        if kind.repeats_people and column not in self.table.meant:
            fullest = max(groups, key=lambda group: group.given.sum())
            agree = all((group.counts == fullest.counts)[group.given].all() for group in groups)
            if agree and all(fullest.given[group.given].all() for group in groups):
                return [fullest]
            raise self._question(column, groups, "may count the same people, and disagree")
        if measures and kind in (Kind.UNKNOWN, Kind.CODE):
            raise self._question(column, groups, "count different things")
        if whole := self._whole(groups, column):
            self.table.remarks.append(f"{shown(whole.label)} is the whole of {shown(name)}, and counts once")
            return self._covering(whole, groups, column)
        pairs = list(itertools.combinations(groups, 2)) if len(groups) < 10 else []
        if any(_same_in_other_parts(*pair) for pair in pairs):
            raise self._question(column, groups, "add up alike, and may be the same people divided in different ways")
        if overlap := _overlapping_ages(labels) if kind == Kind.AGE else None:
            raise self._question(column, groups, f"overlap, as {shown(overlap[0])} and {shown(overlap[1])} do")
        if column not in self.table.meant:
            if kind == Kind.UNKNOWN and len(groups) < 5 and any(_alike(*pair) for pair in pairs):
                raise self._question(column, groups, "have much the same counts, and may count the same people")
            example = f"region={{{name!r}: {labels[0]!r}}}"
            self.table.warn(f"rows that differ in {shown(name)} are added up. For one of them, give {example}.")
        return groups

    def _covering(self, whole: _Group, groups: list[_Group], column: int) -> list[_Group]:
        """The whole; or its parts, if they add up to it and go on where it does not."""
        rest = [group for group in groups if group is not whole]
        if not any((group.given & ~whole.given).any() for group in rest):
            return [whole]
        if np.allclose(sum(group.counts[whole.given] for group in rest), whole.counts[whole.given], 0, 1e-6):
            return rest
        raise self._question(column, groups, f"have {shown(whole.label)} for the whole, but not on every date", whole)

    def _whole(self, groups: list[_Group], column: int) -> _Group | None:
        """The group that is the sum of the others, by its name or by its numbers."""
        name, everything = self.table.name(column), np.sum([g.counts for g in groups], axis=0)
        named = [group for group in groups if names_the_whole(group.label)]
        largest = max(groups, key=lambda group: (group.counts.sum(), not group.label))
        whole = max(named, key=lambda group: group.counts.sum(), default=largest)
        shared = whole.given & np.any([group.given for group in groups if group is not whole], axis=0)
        own, rest = whole.counts[shared], (everything - whole.counts)[shared]
        if named:
            if own.sum() < (1 - _NEAR) * rest.sum():
                raise self._question(column, groups, f"have {shown(whole.label)}, which is less than the rest together")
            if differing := (np.abs(own - rest) > 1e-6).sum():
                self.table.warn(
                    f"{shown(whole.label)} is used. The rest of {shown(name)} add up otherwise on {differing:,} dates."
                )
            return whole

        likely = self._may_be_whole(whole, column)
        evidence = len(set(own.tolist()) - {0}) + likely  # chance can match a few small numbers
        evidence += 2 * int(np.count_nonzero(np.diff(own)) >= 10)  # but not for long
        if evidence < 2 or (len(groups) == 2 and not likely):
            return None
        levels = max(round(rest.sum() / own.sum()), 1) if own.sum() > 0 else 1  # such as states, and their counties
        if len(groups) > 2 * levels - likely and np.allclose(levels * own, rest, rtol=0, atol=1e-6):
            if evidence > 2:
                return whole
        elif evidence < 3 or np.abs(own - rest).sum() > _NEAR * np.abs(own).sum():
            if not whole.label and own.sum() > rest.sum() and not self.table.wide:
                self.table.warn(
                    f"rows with no {shown(name)} are added in. If they are the whole, give region={{{name!r}: ''}}."
                )
            return None
        raise self._question(column, groups, f"have {shown(whole.label)}, which may be the sum of the rest", whole)

    def _may_be_whole(self, group: _Group, column: int) -> bool:
        """Whether it has no label, a code for totals, or the label of the wider place that it is in."""
        table, row = self.table, self.table.cells.iloc[self.grid.first_rows[group.parts[0]]]
        named_so = [at for at in table.other_columns if at != column and label_key(row[at]) == label_key(group.label)]
        places = [at for at in named_so if group.label and kind_of(table.header[at]) == Kind.PLACE]
        is_wider = any(table.cells[at].nunique() < table.cells[column].nunique() for at in places)
        return not group.label or bool(CODE_OF_A_TOTAL.fullmatch(group.label)) or is_wider

    def _question(self, column: int, groups: list[_Group], doubt: str, example: _Group | None = None) -> InputError:
        name, labels = self.table.name(column), [group.label for group in groups]
        return InputError(
            f"the rows that differ in {shown(name)} {doubt}. Add that column to region=, as in "
            f"region={{{name!r}: {(example or groups[0]).label!r}}}, or with a list of those to add up. "
            f"{choices('', labels)}"
        )


def _same_in_other_parts(one: _Group, other: _Group) -> bool:
    shared = one.given & other.given
    own, is_divided = one.counts[shared], max(len(one.parts), len(other.parts)) > 1
    return is_divided and len(set(own.tolist())) > 3 and np.array_equal(own, other.counts[shared])


def _alike(one: _Group, other: _Group) -> bool:
    shared = one.given & other.given
    return np.abs(one.counts - other.counts)[shared].sum() < _NEAR * np.abs(one.counts[shared]).sum()


def _overlapping_ages(labels: list[str]) -> tuple[str, str] | None:
    """Bands that only share an end, as 0-5 and 5-10 do, are none."""
    written = {label: band_of(re.sub(r"(?i)^(over|>(?!=))", ">=", label)) for label in labels}
    neighbours = itertools.pairwise(sorted((band, label) for label, band in written.items() if band))
    return next(((one, other) for (young, one), (old, other) in neighbours if old[0] < young[1] - 1), None)
