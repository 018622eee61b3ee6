"""Edges and cliques from arrays, sparse matrices, NetworkX graphs, tables and files."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, naming, shown
from ...base.frames import as_pandas, is_frame
from ...files.edges.columns import ROWS, WEIGHT, column_at, end_columns, numbers_in, weight_column
from ...files.edges.reader import read_ids
from ...files.tables.table import Table, announced
from ..matrices import is_sparse
from .cliques import Cliques
from .edges import ARRAY, MATRIX, TABLE, Edges, check_size
from .ids import compacted, listed_ids, plain_ids, warn_of_slips

_KINDS = "give an (m, 2) array, a DataFrame, a SciPy sparse matrix, a NetworkX graph or a file"


def edges_from(given: Any, weights: Any, columns: Any, header: object, sheet: Any) -> tuple[Edges, str | None]:
    """With what was assumed, if they come from a table."""
    weights = as_pandas(weights)
    if isinstance(given, (str, os.PathLike)):
        table = _read("edges", given, 2, header, sheet)
        with naming(table.source):
            edges, reading = _from_table(table.cells, weights, columns, "line")
        return edges, announced([table.account(reading)])
    _refuse("header", header, "a file")
    _refuse("sheet", sheet, "a workbook")
    if is_frame(given) and not hasattr(given, "dims"):  # an array of xarray holds people's numbers, as any array does
        frame = as_pandas(given)
        edges, reading = _from_table(frame, weights, columns, "row")
        return edges, announced([f"edges (a DataFrame): {len(frame):,} rows, read as {reading}"])
    return _from_objects(given, weights, columns), None


def _from_objects(given: Any, weights: Any, columns: Any) -> Edges:
    _refuse("columns", columns, "a DataFrame or a file")
    if is_sparse(given):
        _refuse(
            "weights", None if isinstance(weights, bool) else weights, "a list of edges, and a matrix holds its own"
        )
        return _from_matrix(given, weighted=weights is not False)
    if hasattr(given, "is_directed") and hasattr(given, "nodes") and not isinstance(given, type):
        return _from_graph(given, weights)
    return _from_array(given, weights)


def _read(argument: str, path: Any, fewest_columns: int, header: object, sheet: Any) -> Table:
    return read_ids(argument, path, fewest_columns, None if header is None else checks.flag("header", header), sheet)


def _refuse(name: str, value: object, use: str) -> None:
    if value is not None:
        raise InputError(f"{name}={shown(value)} is for {use}: leave it out.")


def _from_array(given: Any, weights: Any) -> Edges:
    if isinstance(given, dict):
        raise InputError(f"edges={shown(given)} is a dict, whose values would be lost: {_KINDS}, and any weights=.")
    checks.refuse_masked("edges", given)
    try:
        ends = np.asarray(given if hasattr(given, "shape") or not np.iterable(given) else list(given))
    except ValueError:
        raise InputError(f"edges={shown(given)} has rows of different lengths: give two people in each.") from None
    ends = ends.reshape(0, 2) if ends.shape == (0,) else ends
    if ends.ndim != 2 or ends.dtype.kind not in "iufUO":
        raise InputError(f"edges={shown(given)} is not a list of edges: {_KINDS}.")
    if ends.shape[1] != 2:
        remedy = {len(ends): "for a matrix of who meets whom, give scipy.sparse.csr_array(edges)"}.get(
            ends.shape[1], "give edges.T" if len(ends) == 2 else "give two columns, and any weights in weights="
        )
        raise InputError(f"edges has the shape {ends.shape}, and not (m, 2): {remedy}.")
    return _edges(ends, weights, range(len(ends)), "row", ARRAY)


def _from_table(table: Any, weights: Any, columns: Any, row: str) -> tuple[Edges, str]:
    places = end_columns(table, columns, weights)
    if (place := weight_column(table, weights, places)) is not None:
        weights = numbers_in(table.iloc[:, place], row)
    elif hasattr(weights, "iloc") and not weights.index.equals(table.index) and set(weights.index) == set(table.index):
        raise InputError("weights has the index of edges in another order: give weights.loc[edges.index], or a list.")
    ends = [table.iloc[:, place].to_numpy() for place in places]
    for place in [place for place, column in zip(places, ends, strict=True) if column.dtype.kind in "mM"][:1]:
        raise InputError(f"The column {shown(table.columns[place])} of edges holds times, not people: give columns=.")
    if any(column.dtype.kind in "iu" and column.max(initial=0) > 2**53 for column in ends):  # too long for a float
        ends = [column.astype(object) for column in ends]
    one, other = (shown(table.columns[each]) for each in places)
    edges = _edges(np.column_stack(ends), weights, table.index, row, TABLE)
    by = "as given" if place is None else f"by the column {shown(table.columns[place])}"
    weighed = "with no weights" if edges.weights is None else f"weighted {'by their rows' if _is_rows(weights) else by}"
    return edges, f"undirected edges between the people in the columns {one} and {other}, {weighed}"


def _is_rows(weights: object) -> bool:
    return isinstance(weights, str) and weights == ROWS


def _with_weights(ends: np.ndarray, weights: Any, ids: np.ndarray | None, origin: str) -> Edges:
    if _is_rows(weights):
        ends, counts = np.unique(np.sort(ends, axis=1), axis=0, return_counts=True)
        return Edges.of(ends, counts.astype(float), ids, origin)
    return Edges.of(ends, _checked_weights(weights, len(ends)), ids, origin)


def _from_graph(graph: Any, weights: Any) -> Edges:
    if graph.is_directed():
        raise InputError(
            "edges is a directed graph, and neighbours meet each other: give networkx.to_pandas_edgelist(edges), in "
            "which the weights of both directions add up. Its to_undirected() would keep only one of the two."
        )
    listed = list(graph.edges(data=True))
    if weights is None and any(WEIGHT in data for *_, data in listed):
        checks.warn("The edges have a weight, which is not used: give weights='weight', or weights=False.")
    is_attribute = isinstance(weights, str) and (weights != ROWS or any(ROWS in data for *_, data in listed))
    if weights is True or is_attribute:
        key = WEIGHT if weights is True else weights
        for *ends, _ in [edge for edge in listed if key not in edge[2]][:1]:
            raise InputError(f"weights={shown(weights)}, but the edge {shown(tuple(ends))} has no {key}: give it one.")
        weights = [data[key] for *_, data in listed]
    nodes, missing = plain_ids(labels := np.fromiter(graph.nodes, object))
    for label in labels[missing][:1]:
        raise InputError(f"edges has the node {shown(label)}, which stands for a missing id: remove it, or rename it.")
    if len(np.unique(nodes)) < len(nodes):
        raise InputError("edges has two nodes that are written alike, such as 1 and '1': rename one.")
    places = {node: place for place, node in enumerate(graph.nodes)}
    rows = np.array([(places[one], places[other]) for one, other, _ in listed], int).reshape(-1, 2)
    codes, ids = compacted(nodes)
    return _with_weights(codes[rows], weights, ids, TABLE)


def _from_matrix(matrix: Any, weighted: bool) -> Edges:
    import scipy.sparse

    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"edges is a matrix of {matrix.dtype} with the shape {matrix.shape}: give a square one of numbers."
        )
    check_size(matrix.nnz // 2, matrix.shape[0])  # it may hold each edge twice
    own = scipy.sparse.csr_array(matrix if weighted else matrix != 0, copy=True)
    own.sum_duplicates()
    own.eliminate_zeros()
    _checked_weights(own.data[own.data != 1].astype(float), None, "edges")
    mirrored = own.T.tocsr()
    rows, columns = (own != mirrored).multiply(own != 0).multiply(mirrored != 0).nonzero()
    for row, column in zip(rows[:1].tolist(), columns[:1].tolist(), strict=True):
        raise InputError(
            f"edges has {own[row, column]:g} at [{row}, {column}] and {own[column, row]:g} at [{column}, {row}], "
            "and an edge has one weight: give a symmetric matrix, such as (edges + edges.T) / 2."
        )
    upper = scipy.sparse.triu(own.maximum(mirrored), format="coo")
    weights = upper.data.astype(float) if (upper.data != 1).any() else None
    return Edges.of(np.column_stack([upper.row, upper.col]), weights, None, MATRIX)


def _edges(given: np.ndarray, weights: Any, labels: Any, row: str, origin: str) -> Edges:
    check_size(len(given))
    ends, missing = plain_ids(given)
    are_numbers = ends.dtype.kind != "U"
    if not are_numbers and given.dtype.kind == "f":
        missing = ~(np.isfinite(given) & (np.floor(given) == given))
    elif are_numbers and ends.min(initial=0) < 0:
        missing |= ends < 0
    if missing.any():
        place = missing.any(axis=1).argmax()
        raise InputError(
            f"{row} {labels[place]} of edges is {shown(given[place].tolist())}, which is not two people: give whole "
            "numbers of at least 0, or text."
        )
    ids = None
    if not are_numbers or ends.max(initial=0) > 8 * len(ends) + 1000:  # or else most rows would be empty
        ends, ids = compacted(ends)
        warn_of_slips("edges", ids)
    return _with_weights(ends, weights, ids, origin if are_numbers else TABLE)


def _checked_weights(given: Any, count: int | None, name: str = "weights") -> np.ndarray | None:
    if given is None or given is False:
        return None
    weights = checks.array(name, given)
    if count is not None and weights.shape != (count,):
        raise InputError(f"weights={shown(given)} is not a number for each edge: give {count:,}.")
    for extreme in (weights.min(initial=0), weights.max(initial=0)):
        checks.number(f"an entry of {name}", extreme, 0, limits.WEIGHT)
    if weights.any():
        checks.number(f"the largest entry of {name}", weights.max(), 1 / limits.WEIGHT)
    return weights


def cliques_from(given: Any, column: object, header: object, sheet: Any) -> tuple[Cliques, str | None]:
    """With what was assumed, if they come from a table."""
    if isinstance(given, (str, os.PathLike)):
        table = _read("ids", given, 1, True if header is None and isinstance(column, str) else header, sheet)
        with naming(table.source):
            cliques, reading = _from_column(table.cells, column)
        return cliques, announced([table.account(reading)])
    _refuse("header", header, "a file")
    _refuse("sheet", sheet, "a workbook")
    if is_frame(given := as_pandas(given)):
        cliques, reading = _from_column(given, column)
        return cliques, announced([f"ids (a DataFrame): {len(given):,} rows, read as {reading}"])
    _refuse("column", column, "a DataFrame or a file")
    return _from_ids(given), None


def _from_column(table: Any, column: object) -> tuple[Cliques, str]:
    ids = table.iloc[:, column_at(table, "column", column)]
    return _from_ids(ids), f"one person each, in order, whose clique is in the column {shown(ids.name)}"


def _from_ids(given: Any) -> Cliques:
    if hasattr(given, "iloc") and not given.index.is_monotonic_increasing:
        checks.warn("ids is taken row by row, and its index is not used: put it in the people's order, and reset that.")
    if (listed := listed_ids(given)) is None or any(np.ndim(each) for each in listed[:1]):
        raise InputError(f"ids={shown(given)} is not one id for each person: give a list such as [0, 0, 1, -1, 1].")
    ids, missing = plain_ids(listed)
    if (ids.dtype.kind == "U" and listed.dtype.kind == "f") or (ids.dtype.kind != "U" and ids.min(initial=0) < -1):
        odd = listed[~missing & ~((listed % 1 == 0) & (listed >= -1))] if ids.dtype.kind == "U" else ids[ids < -1]
        raise InputError(f"ids holds {shown(odd[0])}: give whole numbers or text, and -1 for a person in no clique.")
    missing |= ids == ("-1" if ids.dtype.kind == "U" else -1)
    numbers = np.full(len(ids), -1, np.int32)
    numbers[~missing], distinct = compacted(ids[~missing])
    warn_of_slips("ids", distinct)
    return Cliques(numbers)
