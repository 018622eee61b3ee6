"""Where the compiled core keeps each thing that a model reports."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Iterable, Mapping

from ..base import core, limits
from ..base.errors import InputError, choices, shown
from ..models import Model
from ..models.base import TOTALS
from ..models.form import NONE, Form
from ..models.parameters import DRIFT
from ..results.output import Columns
from ..setting.mixing import Mixing

Sums = list[tuple[int, ...]]


@dataclasses.dataclass(frozen=True)
class Layout:
    runs_as: str | Form  # the key of compiled kernels, or a run-time form
    parameters: list[str]
    own_states: list[str]  # of one population; padding has the empty name
    reported: int  # how many equations come before the links
    columns: Columns
    alarms: dict[str, dict[str, float]]  # weighted sums that should not go below zero, by what to say if they do
    lanes: int = 1
    mixing: Mixing | None = None

    @functools.cached_property
    def states(self) -> list[str]:
        """The name of every equation."""
        return self.own_states

    @functools.cached_property
    def size(self) -> int:
        return len(self.own_states)

    @property
    def subject(self) -> str | core.Form:
        """What the core takes."""
        return self.runs_as if isinstance(self.runs_as, str) else self.runs_as.compiled

    @functools.cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.states) if name}

    def own_place(self, compartment: str) -> int:
        """Its first state, in one population."""
        return self._first_rows[compartment][0] // self.lanes

    @property
    def _first_rows(self) -> Columns:
        return self.columns

    def in_every_group(self, states: Iterable[int]) -> list[int]:
        return list(states)

    @functools.cached_property
    def totals(self) -> frozenset[int]:
        """The states of the running totals, and of Rt."""
        own = self.own_states
        if isinstance(self.runs_as, Form):
            return frozenset(self.in_every_group(range(own.index("infections"), len(self.runs_as.states))))
        return frozenset(own.index(name) for name in (*TOTALS, "Rt") if name in own)

    @property
    def read_by_rates(self) -> set[int]:
        sums = self.runs_as.arithmetic.sums if isinstance(self.runs_as, Form) else ()
        return set(self.in_every_group({state for terms in sums for state, _ in terms}))

    def check_room_to_work(self, threads: int) -> None:
        """Only groups can make the equations too many."""

    def readout(self, weights: Mapping[str, float], argument: str) -> list[tuple[int, float]]:
        """A weighted sum of names, as one of states."""
        by_state: dict[int, float] = {}
        for name, weight in weights.items():
            if name not in self.columns:
                raise InputError(
                    f"{argument} names {shown(name)}, which is not reported. {choices(name, self.columns)}"
                )
            for state in self.columns[name]:
                by_state[state] = by_state.get(state, 0.0) + weight
        return [(state, weight) for state, weight in by_state.items() if weight]

    @functools.cached_property
    def cases(self) -> frozenset[int]:
        return frozenset(self.columns["exposed"] + self.columns["infectious"])

    @functools.cached_property
    def infections(self) -> int:
        """The state that counts them, in one population."""
        return self.own_states.index("infections")

    @functools.cached_property
    def onsets(self) -> list[tuple[int, int]]:
        """The states from which, and to which, infection moves people in one population."""
        if isinstance(self.runs_as, Form):
            return [(move.source, move.target) for move in self.runs_as.moves if move.by != NONE]
        return [(place, self.places[f"E{name[1:]}"]) for name, place in self.places.items() if name.startswith("S")]

    @functools.cached_property
    def infectees(self) -> list[int]:
        """For each link, the state of its infectee; and NONE for every other equation."""
        return [self.places[name.partition(">")[2]] if ">" in name else NONE for name in self.own_states]

    @functools.cached_property
    def alarm_readouts(self) -> list[list[tuple[int, float]]]:
        return [self.readout(weights, "alarms") for weights in self.alarms.values()]

    def selection(self, keep: list[str] | None, by_group: bool) -> tuple[Sums, Columns]:
        """The sums of states to store so as to offer these names, or all; and each name's rows among them."""
        if keep is not None:
            return [self.columns[name] for name in keep], {name: (row,) for row, name in enumerate(keep)}
        return self._everything

    @functools.cached_property
    def _everything(self) -> tuple[Sums, Columns]:
        states = sorted({state for column in self.columns.values() for state in column})
        row_of = {state: row for row, state in enumerate(states)}
        rows = {name: tuple(row_of[state] for state in column) for name, column in self.columns.items()}
        return [(state,) for state in states], rows


def lay_out(model: Model, runs_as: str | Form, without_links: bool) -> Layout:
    if isinstance(runs_as, str):
        own, states, reported = core.describe(runs_as)
        parameters = [*own, DRIFT]
    else:
        parameters, states = runs_as.arithmetic.parameters, _padded(runs_as.states, 4)
        reported = len(states)
        if links := [] if without_links else _links(model, runs_as):
            states = _padded(states, 8) + links
    places = {name: place for place, name in enumerate(states[:reported])}
    columns = {name: tuple(map(places.__getitem__, members)) for name, members in model._reported(list(places)).items()}
    return Layout(runs_as, parameters, states, reported, columns, model._alarms(states))


def _padded(states: list[str], multiple: int) -> list[str]:
    return states + [""] * (-len(states) % multiple)


def check_links(model: Model, form: Form) -> None:
    rows, columns = form.compiled.link_ends(False)
    if len(rows) * len(columns) > limits.LINKS:
        raise InputError(
            f"To trace infectees, the equations of {model._name} would count {len(rows) * len(columns):,} kinds of "
            f"link, and hold at most {limits.LINKS:,}: use fewer stages, layers or phases, or simulate the agents."
        )


def _links(model: Model, form: Form) -> list[str]:
    check_links(model, form)
    rows, columns = form.compiled.link_ends(True)
    names = form.states
    return [name for row in rows for name in _padded([f"{names[row]}>{names[end]}" for end in columns], 8)]


_INSTRUCTION_SETS = tuple(core.instruction_sets())


def instruction_sets() -> tuple[str, ...]:
    """The vector instructions that this CPU offers the equations, narrowest first.

    The widest is used, unless the environment variable `SEIRC_ISA` names another.
    """
    return _INSTRUCTION_SETS


def chosen_instruction_set() -> str:
    chosen = os.environ.get("SEIRC_ISA") or _INSTRUCTION_SETS[-1]
    if chosen not in _INSTRUCTION_SETS:
        raise InputError(
            f"SEIRC_ISA={shown(chosen)} is not available on this CPU. {choices(chosen, _INSTRUCTION_SETS)}"
        )
    return chosen
