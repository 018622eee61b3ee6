"""Contact matrices, which are NumPy arrays or SciPy's sparse ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, shown
from ..base.frames import as_labelled, has_labels, is_frame
from ..base.groups import group_names, is_shuffled_numbering
from ..base.resources import check_room_for

Matrix = Any
ONLY_SETTING = "community"
_BYTES_A_CELL, _BYTES_AN_ENTRY = 16, 100  # to copy a dense matrix, and to build a population
# Marks a table that was not of pandas. Programs rely on such a one going by position where its labels name no group.
_CONVERTED = "converted"
_MOST_DENSE = 200  # groups, for which finding every eigenvalue is as quick as finding one


def is_sparse(matrix: Matrix) -> bool:
    return hasattr(matrix, "tocsr")


def _as_table(given: Any) -> Any:
    """Any library's table as a DataFrame, with the labels of its rows as the index. Other matrices stay as they are."""
    if not is_frame(given):
        return given
    table = as_labelled(given)
    if table.shape[1] == len(table) + 1 and set(map(str, table.iloc[:, 0])) == set(map(str, table.columns[1:])):
        table = table.set_index(table.columns[0])  # groups that are named by numbers
    if not hasattr(given, "iloc"):
        table.attrs[_CONVERTED] = True
    return table


def _labelled_sides(name: str, table: Any, groups: Sequence[str] = ()) -> list[tuple[str, ...]]:
    """The numbers that a library gives by default are labels only where the groups have those names."""
    if not is_frame(table):
        return []
    numbering = tuple(map(str, range(len(table))))
    numbered = bool(groups) and set(groups) == set(numbering)
    # Decimals, such as the middles of bands of age, cannot name groups. In rising order they leave no doubt.
    sides = [side for side in table.axes if not (side.dtype.kind == "f" and side.is_monotonic_increasing)]
    names = [group_names(name, side) if has_labels(side) else numbering for side in sides]
    if table.attrs.get(_CONVERTED) and not has_labels(table.index):  # its rows have no numbers of their own
        numbered = numbered and not has_labels(table.columns)
    return [side for side in names if numbered or side != numbering]


def labels_of(name: str, given: Any) -> tuple[str, ...] | None:
    """The groups, if a table names them."""
    return next((side for side in _labelled_sides(name, _as_table(given)) if not is_shuffled_numbering(side)), None)


def by_setting(contacts: Any) -> dict[str, tuple[str, Any]]:
    """What is given for each, after what an error calls it. An array of three dimensions has the settings first."""
    if len(getattr(contacts, "dims", ())) == 3 and contacts.dims[0] in contacts.coords:
        contacts = contacts.to_dataset(contacts.dims[0])
    if not isinstance(contacts, Mapping) or is_sparse(contacts):
        return {} if contacts is None else {ONLY_SETTING: ("contacts", _as_table(contacts))}
    if not 0 < len(contacts) <= limits.SETTINGS:
        raise InputError(f"contacts has {len(contacts):,} settings: give 1 to {limits.SETTINGS}, each with a matrix.")
    return {
        checks.text("a key of contacts", name): (f"contacts[{name!r}]", _as_table(each))
        for name, each in contacts.items()
    }


def uniform_mixing(people: np.ndarray) -> dict[str, Matrix]:
    _check_size("Uniform mixing", len(people) ** 2, len(people) ** 2)
    matrix = np.tile(people / people.sum(), (len(people), 1))
    matrix.flags.writeable = False
    return {ONLY_SETTING: matrix}


def check_matrices(given: Mapping[str, tuple[str, Any]], groups: Sequence[str]) -> dict[str, Matrix]:
    """Read-only copies, once it is known that they fit. The labels of a table put it in the order of the groups."""
    squares = {name: _square(label, each, groups) for name, (label, each) in given.items()}
    dense = [each for each in squares.values() if not is_sparse(each)]
    entries = sum(each.nnz if is_sparse(each) else np.count_nonzero(each) for each in squares.values())
    _check_size("contacts", int(entries), len(dense) * len(groups) ** 2)
    return {name: _checked_copy(label, each, squares[name], groups) for name, (label, each) in given.items()}


def _check_size(owner: str, entries: int, cells: int) -> None:
    if entries > limits.CONTACT_ENTRIES:
        raise InputError(
            f"{owner} has {entries:,} entries that are not 0: give contacts with at most {limits.CONTACT_ENTRIES:,}, "
            "or use fewer groups."
        )
    check_room_for(owner, _BYTES_A_CELL * cells + _BYTES_AN_ENTRY * entries, "use fewer groups, or sparse contacts")


def _square(name: str, given: Any, groups: Sequence[str]) -> Matrix:
    checks.refuse_masked(name, given)
    try:
        matrix = given if is_sparse(given) else checks.as_array(given)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths: give {len(groups):,} numbers in each.") from None
    if matrix.dtype.kind not in "iufb":
        raise InputError(f"{name}={shown(given)} is not a matrix of numbers: for a file, use read_population.")
    if matrix.shape != (len(groups), len(groups)):
        raise InputError(
            f"{name} has the shape {matrix.shape}, and sizes has {len(groups):,} groups: give a row and a column "
            "for each."
        )
    if is_sparse(matrix):
        from scipy import sparse

        matrix = sparse.csr_array(matrix, dtype=float, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    return matrix


def _checked_copy(name: str, given: Any, matrix: Matrix, groups: Sequence[str]) -> Matrix:
    if is_sparse(matrix):  # and so a copy already
        matrix.data.flags.writeable = False
    else:
        matrix = matrix[np.ix_(*_order_of(name, given, groups))].astype(float)
        matrix.flags.writeable = False
    rows, columns, values = entries_of(matrix)
    for bad in np.flatnonzero(~((values > 0) & (values <= limits.PARAMETER)))[:1]:
        raise InputError(
            f"{name} has {values[bad]:g} in the row of {shown(groups[rows[bad]])} and the column of "
            f"{shown(groups[columns[bad]])}: give contacts a day, from 0 to {limits.PARAMETER:g}."
        )
    return matrix


def _order_of(name: str, given: Any, groups: Sequence[str]) -> list[list[int]]:
    """Of the rows, and of the columns. Where only one side has labels, the other is in the same order."""
    orders = []
    for side in _labelled_sides(name, given, groups):
        places = {label: place for place, label in enumerate(side)}
        if given.attrs.get(_CONVERTED) and _are_other_names(side, groups):
            checks.warn(
                f"{name} is labelled {shown(list(side))}, and the groups are {shown(list(groups))}. It is taken to be "
                "in their order. If it is, give it their names, or give its numbers alone, with to_numpy()."
            )
            continue
        if unknown := places.keys() - set(groups):
            label = min(unknown, key=places.__getitem__)
            raise InputError(f"{name} names {shown(label)}, which is not in sizes. {choices(label, groups)}")
        orders.append([places[group] for group in groups])
    orders = orders or [list(range(len(groups)))]
    return [orders[0], orders[-1]]


def _are_other_names(labels: Sequence[str], groups: Sequence[str]) -> bool:
    """Whether some labels are no group's, while none is at another's place."""
    known = set(groups)
    return set(labels) != known and all(
        label == group or label not in known for label, group in zip(labels, groups, strict=True)
    )


def entries_of(matrix: Matrix) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, the column and the value of each that is not 0."""
    if is_sparse(matrix):
        listed = matrix.tocoo()
        return listed.row, listed.col, listed.data
    rows, columns = matrix.nonzero()
    return rows, columns, matrix[rows, columns]


def from_entries(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, size: int, sparse: bool) -> Matrix:
    """Those in one place are added up."""
    if sparse:
        from scipy.sparse import csr_array

        places = rows.astype(np.int32), columns.astype(np.int32)  # SciPy 1.11's graphs take no wider
        return csr_array((values, places), (size, size))
    return np.bincount(rows.astype(np.int64) * size + columns, values, size * size).reshape(size, size)


def spectral_radius(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, size: int) -> float:
    """Of the matrix with these entries, which are above 0."""
    if size <= _MOST_DENSE:
        return _dense_radius(from_entries(rows, columns, values, size, sparse=False))
    from scipy.sparse import csgraph, linalg

    matrix = from_entries(rows, columns, values, size, sparse=True)
    count, parts = csgraph.connected_components(matrix, connection="strong")
    radius = matrix.diagonal().max()
    for part in np.flatnonzero(np.bincount(parts, minlength=count) > 1):
        own = matrix[parts == part][:, parts == part]
        if own.shape[0] <= _MOST_DENSE:
            radius = max(radius, _dense_radius(own.toarray()))
            continue
        # Regions that are alike have many eigenvalues near the largest. Seen from just above it, it stands alone.
        above = min(own.sum(axis=0).max(), own.sum(axis=1).max()) * (1 + 1e-6)
        own = own.toarray() if own.nnz > own.shape[0] ** 2 / 20 else own.tocsc()
        [nearest] = linalg.eigs(own, 1, sigma=above, v0=np.ones(own.shape[0]), return_eigenvectors=False)
        radius = max(radius, abs(nearest))
    return float(radius)


def _dense_radius(matrix: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
