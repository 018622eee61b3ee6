"""Where the compiled core keeps each group's states, and the links between groups."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable

import numpy as np

from ..base import limits
from ..base.errors import InputError
from ..base.resources import free_memory
from ..models import Model
from ..models.base import infections_in
from ..models.form import NONE, Form
from ..results.columns import GroupColumns
from ..results.output import Columns
from ..setting.mixing import Mixing
from ..setting.population import Population
from .layout import Layout, Sums, check_links, lay_out

_BYTES_AN_EQUATION = 80  # the arrays of a step, and its place


@dataclasses.dataclass(frozen=True)
class Links:
    """cpp/ode/tiling.hpp explains the blocks."""

    rows: list[int]
    columns: list[int]
    first_block: list[int]
    reaching: np.ndarray


@dataclasses.dataclass(frozen=True)
class GroupLayout(Layout):
    """A state of `own_states` is at its number × `lanes`, plus its group's offset.

    One group whose contacts never change has no `mixing`, and is laid out as a plain population.
    """

    columns: GroupColumns
    links: Links | None = None

    @functools.cached_property
    def states(self) -> list[str]:
        if self.mixing is None:
            return self.own_states
        groups, own = self.columns.groups, self.own_states
        names = [""] * self.reported
        for group, offset in zip(groups, self.columns.offsets.tolist(), strict=True):
            for state, name in enumerate(own[:-1]):
                names[state * self.lanes + offset] = name and f"{name}[{group}]"
        names[(len(own) - 1) * self.lanes] = own[-1]
        links = self.links or Links([], [], [0], np.empty(0))
        for tile, (first, end) in enumerate(zip(links.first_block, links.first_block[1:], strict=False)):
            infectees = (*groups[tile * self.lanes : (tile + 1) * self.lanes], *[None] * self.lanes)[: self.lanes]
            ends = [group and f"{own[column]}[{group}]" for column in links.columns for group in infectees]
            for infector in links.reaching[first:end].tolist():
                names += [f"{own[row]}[{groups[infector]}]>{end}" if end else "" for row in links.rows for end in ends]
        return names

    @functools.cached_property
    def size(self) -> int:
        if self.mixing is None or self.links is None:
            return len(self.own_states) if self.mixing is None else self.reported
        return self.reported + len(self.links.rows) * len(self.links.columns) * len(self.links.reaching) * self.lanes

    @functools.cached_property
    def infectees(self) -> list[int]:
        if self.links is None:
            return super().infectees
        tiles = np.arange(len(self.links.first_block) - 1).repeat(np.diff(self.links.first_block))
        by_block = (tiles[:, None] * len(self.own_states) + np.array(self.links.columns, int)) * self.lanes
        by_row = by_block[:, None, :, None].repeat(len(self.links.rows), axis=1) + np.arange(self.lanes)
        return [NONE] * self.reported + by_row.ravel().tolist()

    @property
    def _first_rows(self) -> Columns:
        return self.columns.rows

    def in_every_group(self, states: Iterable[int]) -> list[int]:
        return (self.columns.offsets[:, None] + np.array(list(states), int) * self.lanes).ravel().tolist()

    def check_room_to_work(self, threads: int) -> None:
        needed = _BYTES_AN_EQUATION * self.size * threads
        if needed > 2**27 and needed > (free := free_memory()):
            raise InputError(
                f"The {self.size:,} equations of these groups need {needed / 1e9:,.2f} GB of memory to work in, and "
                f"{free / 1e9:,.2f} GB is free: use fewer {'threads or groups' if threads > 1 else 'groups'}, "
                "or run the agents."
            )

    def selection(self, keep: list[str] | None, by_group: bool) -> tuple[Sums, Columns]:
        if keep is None and by_group:
            return self._everything
        names = list(self.columns) if keep is None else keep
        split = [name for name in names if by_group and self.columns.splits(name)]
        whole = tuple(name for name in names if name not in set(split))
        rows = [self.columns.by_group(name).tolist() for name in split]
        sums = [tuple(own[group]) for group in range(len(self.columns.groups)) for own in rows]
        places = {name: (row,) for row, name in (*enumerate(split), *enumerate(whole, len(sums)))}
        columns = self._stored({name: places[name] for name in names}, whole, len(split))
        return sums + [self.columns[name] for name in whole], columns

    @functools.cached_property
    def _everything(self) -> tuple[Sums, Columns]:
        own, whole = self.columns.rows, self.columns.whole
        states = sorted({state for name in own if name not in whole for state in own[name]})
        row_of = {state: row for row, state in enumerate(states)}
        sums: Sums = [(state,) for state in (self.columns.offsets[:, None] + np.array(states)).ravel().tolist()]
        rows = {name: (len(sums),) if name in whole else tuple(row_of[state] for state in own[name]) for name in own}
        return sums + [own[name] for name in whole], self._stored(rows, whole, len(states))

    def _stored(self, rows: dict[str, tuple[int, ...]], whole: tuple[str, ...], each: int) -> GroupColumns:
        return GroupColumns(rows, whole, self.columns.groups, each * np.arange(len(self.columns.groups)))


def lay_out_groups(model: Model, runs_as: str | Form, agents: bool, population: Population, mixed: bool) -> GroupLayout:
    plain = _with_networks(model, runs_as, population) or lay_out(model, runs_as, agents or mixed)
    runs_as, groups = plain.runs_as, np.arange(len(population.groups))
    whole = tuple(plain.columns.keys() & {"Rt"})
    if not mixed:
        columns = GroupColumns(dict(plain.columns), whole, population.groups, groups)
        return GroupLayout(runs_as, plain.parameters, plain.own_states, plain.reported, columns, plain.alarms)

    assert isinstance(runs_as, Form)
    each = len(runs_as.states)
    if each * len(groups) > limits.GROUP_STATES:
        raise InputError(
            f"{model._name} has {each:,} states in each of {len(groups):,} groups, and at most "
            f"{limits.GROUP_STATES:,} fit in all: use fewer groups, layers or phases."
        )
    lanes, links = (1, None) if agents else _tiling(model, runs_as, population._mixing)
    offsets = groups // lanes * each * lanes + groups % lanes
    rows = {name: tuple(state * lanes for state in states) for name, states in plain.columns.items()}
    rows |= {name: () for name in whole if agents}
    columns, reported = GroupColumns(rows, whole, population.groups, offsets), -(-len(groups) // lanes) * lanes * each
    return GroupLayout(
        runs_as, plain.parameters, runs_as.states, reported, columns, {}, lanes, population._mixing, links
    )


def _with_networks(model: Model, form: str | Form, population: Population) -> Layout | None:
    """cpp/agents/networks/networks.hpp says what states they add."""
    if not population._wiring or not isinstance(form, Form):
        return None
    added = len(population.settings) + population._wiring.compiled.lists
    states, roles = [*form.states[:-1], *[""] * added, form.states[-1]], [*form.roles, *[0] * added]
    plain = lay_out(model, dataclasses.replace(form, states=states, roles=roles), True)
    totals = {infections_in(name): (state,) for state, name in enumerate(population.settings, len(form.states) - 1)}
    return dataclasses.replace(plain, columns={**plain.columns, **totals})


def _tiling(model: Model, form: Form, mixing: Mixing) -> tuple[int, Links]:
    check_links(model, form)
    lanes, first_block, reaching, rows, columns = mixing.compiled.tiling(form.compiled)
    if (count := len(rows) * len(columns) * len(reaching) * lanes) > limits.GROUP_LINKS:
        raise InputError(
            f"To trace infectees between {len(mixing.sizes):,} groups, the equations of {model._name} would count "
            f"{count:,} kinds of link, and hold at most {limits.GROUP_LINKS:,}: simulate the agents, which have no "
            "such limit, or merge groups with regroup."
        )
    return lanes, Links(rows, columns, first_block, reaching)
