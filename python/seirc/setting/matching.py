"""Brings sizes and matrices from different sources to the same groups, in the same order."""

from __future__ import annotations

import bisect
import dataclasses
import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..base.ages import Band, band_names, bands_of, is_numbering
from ..base.errors import InputError, choices, shown
from ..files.populations.names import group_key
from ..files.populations.parts import Contacts, Sizes

_GIVE_AGES = "give ages=[0, 5, ..., 75], with the first age of each of the matrix's bands"


def in_bands(sizes: Sizes, firsts: Sequence[int]) -> Sizes:
    """Added up to the bands that start at these ages, or called by them if they have no names of their own."""
    labels, names = sizes.labels, tuple(band_names(firsts))
    if labels and is_numbering(labels) and len(labels) == len(firsts):
        labels = None
    if labels and (fine := bands_of(labels)):
        return _merged(sizes, fine, names, list(itertools.pairwise([*firsts, math.inf])), "ages=")
    if labels and not is_numbering(labels):
        raise InputError(
            f"ages= is given, but the groups of {sizes.source}, {shown(list(labels))}, are not bands of age: name "
            "them as in 0-4, 5-9 and 10+, or drop ages=."
        )
    if len(firsts) != len(sizes.people):
        raise InputError(
            f"ages= has {len(firsts):,} bands, and {sizes.source} {len(sizes.people):,} groups that it does not label "
            "with ages: give the first age of each."
        )
    return Sizes(sizes.source, names, sizes.people)


def by_own_names(matrix: Contacts, sizes: Sizes) -> Contacts:
    """Relabelled, if it knows the groups by another column of the sizes' table, as by their codes."""
    if not matrix.labels or not sizes.labels or _places(matrix.labels, sizes.labels) is not None:
        return matrix
    if is_numbering(matrix.labels) and not matrix.is_long:
        return matrix
    for alias in sizes.aliases:
        if (places := _places(matrix.labels, alias)) is not None:
            return dataclasses.replace(matrix, labels=tuple(sizes.labels[place] for place in places))
    return matrix


def in_groups_of(sizes: Sizes, matrices: Sequence[Contacts]) -> Sizes:
    """Named by the first matrix with labels if they have no names, or added up to its bands if theirs are finer."""
    labelled = [each for each in matrices if each.labels and (bands_of(each.labels) or not is_numbering(each.labels))]
    own = sizes.labels or ()
    if fine := bands_of(own):
        _check_no_overlap(sizes, fine)
    if not labelled:
        return sizes
    matrix = labelled[0]
    labels = matrix.labels or ()
    wide = bands_of(labels)
    if _is_unnamed(sizes) and _places(own, labels) is None:
        _check_counts(sizes, matrix)
        return Sizes(sizes.source, _in_order(sizes, matrix), sizes.people)
    if fine and wide and (not set(wide) <= set(fine) or (own[-1].isdigit() and not labels[-1].isdigit())):
        bands, names = zip(*sorted(zip(wide, labels, strict=True)), strict=True)
        return _merged(sizes, fine, names, bands, matrix.source)
    return sizes


def aligned(matrix: Contacts, sizes: Sizes, may_lack_groups: bool) -> Contacts:
    """With its groups numbered as those of the sizes are."""
    labels, groups = matrix.labels, sizes.labels or tuple(map(str, range(len(sizes.people))))
    places = _places(labels, groups) if labels else None
    if places is None and labels and not is_numbering(labels):
        known = set(_keys(groups)) | set(map(group_key, groups))
        label = next((each for each, key in zip(labels, _keys(labels), strict=True) if key not in known), labels[0])
        raise InputError(
            f"{matrix.source} has the group {shown(label)}, which is not among the groups from {sizes.source}. "
            f"{choices(label, groups)}"
        )
    is_only_numbered = not sizes.labels or (is_numbering(labels or ()) and not matrix.is_long)
    if places is None or (is_only_numbered and len(places) < len(groups)):
        _check_counts(sizes, matrix)
        _check_rising(sizes.source, groups, matrix.source)
        return matrix
    if len(places) < len(groups) and not (matrix.is_long and may_lack_groups):
        lacking = groups[min(set(range(len(groups))) - set(places))]
        remedy = ", or give sparse=True if it has no contacts" if matrix.is_long else ""
        raise InputError(f"{sizes.source} has the group {shown(lacking)}, which {matrix.source} lacks: add it{remedy}.")
    new = np.array(places)
    return dataclasses.replace(
        matrix, labels=groups, count=len(groups), rows=new[matrix.rows], columns=new[matrix.columns]
    )


def _is_unnamed(sizes: Sizes) -> bool:
    return not sizes.labels or (is_numbering(sizes.labels) and not bands_of(sizes.labels))


def _keys(labels: Sequence[str]) -> Sequence[object]:
    return bands_of(labels) or list(map(group_key, labels))


def _places(labels: Sequence[str], groups: Sequence[str]) -> list[int] | None:
    """Where each label is among the groups, by its meaning beside the others or else by itself."""
    for own, theirs in ((_keys(labels), _keys(groups)), (list(map(group_key, labels)), list(map(group_key, groups)))):
        places = {key: place for place, key in enumerate(theirs)}
        if own and len(set(own)) == len(own) and all(key in places for key in own):
            return [places[key] for key in own]
    return None


def _in_order(sizes: Sizes, matrix: Contacts) -> tuple[str, ...]:
    """The matrix's labels, in the order that sizes with no names can be taken to have."""
    labels = matrix.labels or ()
    if not matrix.is_long:
        _check_rising(matrix.source, labels, sizes.source)
        return labels
    if bands := bands_of(labels):
        return tuple(label for _, label in sorted(zip(bands, labels, strict=True)))
    if all(map(str.isdecimal, labels)) and is_numbering(numbered := sorted(labels, key=lambda each: (len(each), each))):
        return tuple(numbered)
    raise InputError(
        f"{sizes.source} does not name its groups, and a long table such as {matrix.source} has them in no order: "
        f"give each size with its name, from {shown(list(labels))}."
    )


def _check_counts(sizes: Sizes, matrix: Contacts) -> None:
    if len(sizes.people) != matrix.count:
        can_merge = len(sizes.people) > matrix.count and bands_of(sizes.labels or ())
        remedy = f"To add the sizes up, {_GIVE_AGES}" if can_merge else "Give sizes for the groups of the matrix"
        raise InputError(
            f"{sizes.source} gives {len(sizes.people):,} groups, and {matrix.source} has {matrix.count:,}. {remedy}."
        )


def _check_rising(source: str, labels: Sequence[str], unlabelled: str) -> None:
    """Sorting as text puts 10-14 before 5-9, and a file with no labels is unlikely to have been sorted so."""
    if (bands := bands_of(labels)) and bands != sorted(bands):
        raise InputError(
            f"{source} has its ages out of order, as {shown(list(labels))}, and {unlabelled} has no labels to match "
            f"them by. If that is in order of age, {_GIVE_AGES}; if not, label it."
        )


def _check_no_overlap(sizes: Sizes, bands: Sequence[Band]) -> None:
    for (band, label), (later, other) in itertools.pairwise(sorted(zip(bands, sizes.labels or (), strict=True))):
        if band[1] > later[0]:
            raise InputError(f"{sizes.source} has the ages {shown(label)} and {shown(other)}, which overlap: keep one.")


def _merged(sizes: Sizes, fine: Sequence[Band], names: Sequence[str], wide: Sequence[Band], owner: str) -> Sizes:
    _check_no_overlap(sizes, fine)
    firsts, people = [first for first, _ in wide], np.zeros(len(wide))
    reached = list(firsts)
    for (first, end), label, size in sorted(zip(fine, sizes.labels or (), sizes.people, strict=True)):
        place = bisect.bisect_right(firsts, first) - 1
        if place < 0 or end > wide[place][1]:
            raise InputError(
                f"{sizes.source} has the group {shown(label)}, which lies within no one band of {owner} "
                f"({shown(list(names))}). Give sizes in those bands or in finer ones, and write an open band as 75+."
            )
        people[place] += size
        reached[place] = end if first == reached[place] else reached[place]
    oldest = max(end for _, end in fine)
    for name, (first, end), age in zip(names, wide, reached, strict=True):
        if age < end and not (end == math.inf and first < age == oldest):
            raise InputError(
                f"{sizes.source} has no size for the age {age:g}, in the band {shown(name)} of {owner}: add it."
            )
    return Sizes(sizes.source, tuple(names), people)
