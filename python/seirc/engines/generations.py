"""The calls into the core that follow cases from one generation to the next. cpp/ode/generations.hpp says how."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base import core
from ..base.errors import InputError, SolverError
from ..models.form import NONE
from ..results.output import BACKWARD_TRACING, TOO_LARGE_TO_FACTOR
from .layout import Layout, chosen_instruction_set
from .plan import Plan

_MOST_EQUATIONS = 500_000  # as in cpp/ode/elimination.hpp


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


def has_generations(layout: Layout) -> bool:
    """Whether the calls below can take these equations."""
    return bool(layout.onsets) and layout.size <= _MOST_EQUATIONS


def settled_generation(plan: Plan, events: np.ndarray, people: np.ndarray, discount: float) -> Generation:
    """Among these people on day 0, with each infection counting exp(−discount × its time)."""
    found = core.generations(*_subject(plan), events, *_ends(plan.layout), people, discount)
    if found is None:
        raise _too_many(plan.layout)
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
        raise _too_many(plan.layout)
    if failure:
        raise SolverError("The run has rates that the equations cannot take: solve it to see which.")
    return ratios


def _subject(plan: Plan) -> tuple[Any, str, core.Plan]:
    return plan.layout.subject, chosen_instruction_set(), plan.compiled()


def _ends(layout: Layout) -> tuple[list[int], list[int]]:
    if not layout.onsets:
        raise InputError("The model has no Infection, so it has no reproduction number: declare one.")
    if layout.size > _MOST_EQUATIONS:
        raise _too_many(layout)
    return layout.infectees, list(layout.columns["infections"])


def _too_many(layout: Layout) -> InputError:
    return InputError(
        f"These {layout.size:,} equations are too many for a reproduction number: merge groups with regroup, or use "
        "fewer layers or phases."
    )
