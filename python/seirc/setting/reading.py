"""Reads a population from published sizes and contact matrices."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..base import checks, limits
from ..base.ages import check_first_ages
from ..base.errors import InputError, shown, within
from ..base.frames import is_frame
from ..base.groups import Named, is_several
from ..files.populations.choices import Choices
from ..files.populations.names import asked_and_met
from ..files.populations.parts import Contacts, Sizes
from ..files.populations.reader import contacts_from, only_matrix, sizes_from
from ..files.tables.table import announced
from .commuting import counts_people, from_commuters
from .matching import aligned, by_own_names, in_bands, in_groups_of
from .matrices import ONLY_SETTING, Matrix, by_setting, check_matrices, entries_of, from_entries, labels_of
from .plausibility import warn_if_transposed, warn_of_a_sum, without_their_sum
from .population import Population
from .sizes import names_and_sizes

_MOST_ALWAYS_DENSE = 200  # groups


def read_population(
    sizes: Any,
    contacts: Any = None,
    *,
    ages: Sequence[int] | None = None,
    transpose: bool | Sequence[str] = False,
    symmetrise: bool = False,
    weights: Mapping[str, float] | None = None,
    susceptibility: Any = None,
    select: Mapping[str, Any] | None = None,
    column: str | Sequence[str] | None = None,
    sheet: str | Sequence[str] | None = None,
    sparse: bool = False,
    thousands: str | None = None,
    commuting: float | None = None,
) -> Population:
    """A `Population` from tables of sizes and of contacts: text files, .xlsx workbooks or DataFrames.

    `sizes` is a table, or the sizes themselves. `contacts` is a table, or a mapping from each setting to a table or a
    matrix. A row of a matrix is the person asked, and a column the people met; `transpose` turns every matrix, or
    those of the settings that it lists. `symmetrise` makes contacts reciprocal, and `weights` multiplies each
    setting's. Labels match by their meaning, and finer sizes are added up to a matrix's bands of age. If it has no
    labels, `ages` gives the first age of each band. `susceptibility` is as for `Population`.

    With `commuting`, the matrix counts the people who commute from each place to each other, and `commuting` is the
    share of a commuter's contacts that are made at the destination.

    The other arguments settle what a file leaves open, and an error names the one that is needed: the rows to
    `select`, as in `{"iso3c": "GBR"}`, the `column` of numbers, the `sheet`, whether a long table is `sparse` and so
    leaves out its zeros, and the mark between `thousands` in the sizes. The population's `assumed` says in a sentence
    how the tables were read.
    """
    away = None if commuting is None else checks.number("commuting", commuting, 0, 1)
    chosen = Choices(select, column, sheet, thousands, sparse, commuters=away is not None)
    firsts = None if ages is None else check_first_ages("ages", ages)
    symmetrise = checks.flag("symmetrise", symmetrise)
    people = sizes_from("sizes", sizes, chosen) if _is_path(sizes) or is_frame(sizes) else _given_sizes(sizes)
    matrices = _matrices(contacts, chosen)
    chosen.check_all_applied()
    if len(people.people) > limits.GROUPS:
        raise InputError(f"{people.source}: it has {len(people.people):,} groups: give at most {limits.GROUPS:,}.")
    if not matrices and (weights is not None or transpose is not False or symmetrise or chosen.sparse):
        raise InputError(
            "weights=, transpose=, symmetrise=, sparse= and commuting= have no use without contacts=: give it, or drop "
            "them."
        )
    if chosen.thousands and not (_is_path(sizes) or is_frame(sizes) or chosen.commuters):
        raise InputError("thousands= says how a file of sizes is written, and these are not in one: drop it.")

    matrices = {name: by_own_names(each, people) for name, each in matrices.items()}
    people = in_groups_of(people, list(matrices.values())) if firsts is None else in_bands(people, firsts)
    turned = _turned(transpose, matrices)
    matrices = {name: aligned(each, people, chosen.sparse) for name, each in matrices.items()}
    matrices |= {name: matrices[name].transposed() for name in turned}
    matrices = without_their_sum(matrices, from_one_file=not isinstance(contacts, Mapping))
    if away is not None:
        matrices = {name: from_commuters(each, people, away) for name, each in matrices.items()}
        chosen.accounts.append(f"these are commuters, who make {away:.3g} of their contacts at their destination")
    weighted = matrices if weights is None else _weighted(matrices, weights)
    warn_of_a_sum(matrices, weighted)
    if flows := [each for each in weighted.values() if counts_people(each)]:
        checks.warn(
            f"{flows[0].source} seems to count people, such as commuters, but is taken for the contacts a day of one "
            "person. To turn commuters into contacts, give commuting=, the share of a commuter's contacts that are "
            "made at the destination, such as 0.3."
        )
    else:
        warn_if_transposed(weighted, people.people, turned)

    with within(" with ".join([people.source, *[each.source for each in matrices.values()][:1]])):
        population = Population(
            Named(zip(people.labels or map(str, range(len(people.people))), people.people, strict=True)),
            contacts={name: _as_matrix(each) for name, each in weighted.items()} or None,
            susceptibility=susceptibility,
        )
    population = population.symmetrised() if symmetrise else population
    vars(population)["assumed"] = announced(chosen.accounts) if chosen.accounts else None
    return population


def _is_path(given: object) -> bool:
    return isinstance(given, (str, os.PathLike))


def _is_table(given: Any) -> bool:
    """Whether contacts are still to be found in it, as they are in a file, and are not in a square DataFrame."""
    if not is_frame(given):
        return _is_path(given)
    return given.shape[0] != given.shape[1] or asked_and_met(list(map(str, given.columns))) is not None


def _given_sizes(sizes: Any) -> Sizes:
    if not is_several(sizes):
        raise InputError(f"sizes={shown(sizes)} is not the people in each group: give a file's path, a list or a dict.")
    return Sizes("sizes", *names_and_sizes(sizes))


def _matrices(contacts: Any, chosen: Choices) -> dict[str, Contacts]:
    matrices = {}
    for name, (label, given) in by_setting(contacts).items():
        if not _is_table(given):
            matrices[name] = _given_matrix(label, given)
        elif isinstance(contacts, Mapping):
            matrices[name] = only_matrix(given if _is_path(given) else label, contacts_from(label, given, chosen))
        else:
            matrices = {own or ONLY_SETTING: each for own, each in contacts_from(label, given, chosen).items()}
    return matrices


def _given_matrix(name: str, given: Any) -> Contacts:
    shape: tuple[int, ...] = getattr(given, "shape", (len(given),) if isinstance(given, (list, tuple)) else ())
    if not shape or not shape[0] or (isinstance(given, (list, tuple)) and _is_path(given[0])):
        raise InputError(
            f"{name}={shown(given)} is neither a file's path nor a matrix. For several files, give a dict such as "
            "{'home': 'home.csv', 'work': 'work.csv'}."
        )
    if (len(shape) > 1 and shape[0] != shape[1]) or shape[0] > limits.GROUPS:
        raise InputError(
            f"{name} has the shape {shape}: give a row and a column for each group, and at most {limits.GROUPS:,}."
        )
    labels = labels_of(name, given)
    [matrix] = check_matrices({name: (name, given)}, labels or list(map(str, range(shape[0])))).values()
    return Contacts(name, labels, shape[0], *entries_of(matrix))


def _turned(transpose: Any, matrices: Mapping[str, Contacts]) -> list[str]:
    if isinstance(transpose, (list, tuple)):
        return checks.names("transpose", transpose, matrices) if transpose else []
    return list(matrices) if checks.flag("transpose", transpose) else []


def _weighted(matrices: dict[str, Contacts], weights: Any) -> dict[str, Contacts]:
    for name in checks.mapping("weights", weights, "{'household': 4.11, 'school': 11.41}"):
        checks.one_of("a key of weights", name, matrices)
    for name in [name for name in matrices if name not in weights][:1]:
        raise InputError(f"weights has none for the setting {shown(name)}: give each a weight, 1 to leave it as it is.")
    return {
        name: matrix.times(checks.number(f"weights[{name!r}]", weights[name], 0, limits.PARAMETER))
        for name, matrix in matrices.items()
    }


def _as_matrix(matrix: Contacts) -> Matrix:
    sparse = matrix.count > _MOST_ALWAYS_DENSE and 4 * len(matrix.values) < matrix.count**2
    return from_entries(matrix.rows, matrix.columns, matrix.values, matrix.count, sparse)
