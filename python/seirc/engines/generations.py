"""The calls into the core that follow cases from one generation to the next. cpp/ode/generations.hpp says how."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base import core
from ..base.errors import InputError, SolverError
from ..models.form import NONE, Form, Role
from ..models.graphs import reached
from ..results.output import BACKWARD_TRACING, FAILURE, TOO_LARGE_TO_FACTOR
from .layout import Layout, chosen_instruction_set
from .plan import Plan

_MOST_EQUATIONS = 500_000  # as in cpp/ode/elimination.hpp
_TOO_MANY = (
    "These equations are too many for a reproduction number: merge groups with regroup, or use fewer layers or phases."
)


class Hazards(NamedTuple):
    """Each day, `rate` × the people in `per` leave `source`, enter `target` and count in `total`: all are states."""

    source: np.ndarray
    target: np.ndarray
    total: np.ndarray
    per: np.ndarray
    rate: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[tuple[int, int, int, int, float]]) -> Hazards:
        *states, rates = np.array(rows).T
        source, target, total, per = np.array(states, int)
        return cls(source, target, total, per, rates)

    def where(self, chosen: np.ndarray) -> Hazards:
        return Hazards(*(column[chosen] for column in self))

    def slopes(self, people: np.ndarray) -> np.ndarray:
        return self._into(self.target, people) - self._into(self.source, people)

    def counted(self, people: np.ndarray) -> np.ndarray:
        return self._into(self.total, people)

    def days_from(self, size: int, discount: float) -> Callable[[np.ndarray], np.ndarray]:
        """A function from the people who start in each state to their days in each, if all leave at `discount` too."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        def matrix(ends: np.ndarray) -> Any:
            is_there = ends != NONE
            return sparse.csc_array((self.rate[is_there], (ends[is_there], self.per[is_there])), (size, size))

        return splu((matrix(self.source) - matrix(self.target) + discount * sparse.identity(size)).tocsc()).solve

    def _into(self, ends: np.ndarray, people: np.ndarray) -> np.ndarray:
        is_there = ends != NONE
        return np.bincount(ends[is_there], (self.rate * people[self.per])[is_there], len(people))


class Generation(NamedTuple):
    ratio: float  # to the generation before
    hazards: Hazards  # with that of being traced by one's infector
    starts: np.ndarray  # the share of its cases who start in each state
    days: np.ndarray  # that one of them spends in each state, until they are susceptible again


def obstacle(layout: Layout, while_rare: bool = False) -> str | None:
    """Why these equations have no reproduction number, if they have none."""
    if not layout.onsets:
        return "The model has no Infection, so it has no reproduction number: declare one."
    if layout.size > _MOST_EQUATIONS:
        return _TOO_MANY
    if not isinstance(form := layout.runs_as, Form):
        return None
    ill = {state for state, role in enumerate(form.roles) if role & (Role.EXPOSED | Role.INFECTIOUS)}
    at_risk = {source for source, _ in layout.onsets}
    if not while_rare and any(form.roles[source] & Role.INFECTIOUS for source in at_risk):
        return (
            "An Infection of this model takes people who are infectious already, and R by day cannot tell one of their "
            "infections from the other: solve each disease alone."
        )
    back = {(move.target, move.source) for move in form.moves if move.by == NONE}
    on_the_way = reached(ill, back, at_risk | {0})
    for move in (move for move in form.moves if move.factor != NONE and move.source not in on_the_way):
        if move.target in on_the_way or move.total == layout.infections:
            source, target = (form.states[end].partition("#")[0] for end in move[:2])
            return (
                f"The Flow from {source} to {target} makes cases at a rate that follows the counts, and the "
                "reproduction number would leave those out: declare it as an Infection."
            )
    return None


def might_grow_after(plan: Plan, scenario: int, day: float) -> bool:
    """Whether R is above 1 at any of many later times, or cannot be found. It solves that scenario again."""
    times = np.append(0, np.linspace(day, plan.times[-1], 200)[1:])
    own = dataclasses.replace(plan.part(range(scenario, scenario + 1)), times=times)
    if obstacle(own.layout):
        return True
    states, (events, endings, _) = core.solve(
        *_subject(own), 1e-6, 1e-12 * own.row["population"], 0, own.layout.reported
    )
    return bool(endings[0, FAILURE]) or not (ratios_by_day(own, events, states[None], [0], [], 1)[0, 1:] <= 1).all()


def settled_generation(plan: Plan, events: np.ndarray, people: np.ndarray, discount: float) -> Generation:
    """Among these people on day 0, with each infection counting exp(−discount × its time)."""
    found = core.generations(*_subject(plan), events, *_ends(plan.layout, while_rare=True), people, discount)
    if found is None:
        raise InputError(_TOO_MANY)
    ratio, hazards, starts, days = found
    if math.isnan(ratio):
        raise SolverError("R did not settle. If groups hardly meet and have nearly one R, take each alone.")
    return Generation(ratio, Hazards.of(hazards), np.array(starts), np.array(days))


def ratios_by_day(
    plan: Plan, events: np.ndarray, states: np.ndarray, scenarios: list[int], unreported: list[int], threads: int
) -> np.ndarray:
    """[job, time], from `states` as [job, time, state], and the scenario of each job."""
    ends = _ends(plan.layout)
    ratios, failure = core.reproduction(
        *_subject(plan), events, *ends, unreported, states, scenarios, threads, lambda done: None
    )
    if failure == BACKWARD_TRACING:
        raise InputError(
            "reproduction() follows cases by the equations, which cannot trace backward, and a Trace has infector "
            "above 0. Count each case's offspring in a line list instead."
        )
    if failure == TOO_LARGE_TO_FACTOR:
        raise InputError(_TOO_MANY)
    if failure:
        raise SolverError("The run has rates that the equations cannot take: solve it to see which.")
    return ratios


def _subject(plan: Plan) -> tuple[Any, str, core.Plan]:
    return plan.layout.subject, chosen_instruction_set(), plan.compiled()


def _ends(layout: Layout, while_rare: bool = False) -> tuple[list[int], list[int]]:
    if reason := obstacle(layout, while_rare):
        raise InputError(reason)
    return layout.infectees, list(layout.columns["infections"])
