"""Thresholds that did not apply because their quantity was already beyond the level when they started to watch.

That is often meant: the `When` that lifts a lockdown starts below its level, and waits for the wave.
"""

from __future__ import annotations

import collections
import contextlib
import contextvars
import datetime as dt
import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import checks
from ..base.errors import abridged
from ..results.output import EVENT_DAY, FAILURE, INTERVENTION, JOB, LAST_DAY, Output
from ..setting.axes import Slot
from ..setting.interventions import At, Day, When
from .plan import Plan
from .ports import EVERY_GROUP

FIRST_HEAD_START = -100  # the alarm of intervention k is this less k; cpp/bindings/plan.cpp has it too
_MOST_JUDGED, _MOST_WARNINGS = 50, 3

Number = tuple[int, int]  # a parameter, and a group or EVERY_GROUP


class Miss(NamedTuple):
    """A threshold that should have applied, and did not."""

    place: int  # among the interventions
    threshold: When
    day: float  # on which it started to watch
    runs: int  # in which it missed
    all_runs: int

    def words(self, moment: Day | None = None) -> str:
        """`moment` is the day as its user counts, or the date, where the run has a clock of its own."""
        item, timed = self.threshold, At(self.day, over=self.threshold.over)._with(changes=self.threshold.changes)
        if moment is not None:
            item, timed = item._with(after=moment if self.day else 0.0), timed._with(time=moment)
        day = f"{timed.time:%Y-%m-%d}" if isinstance(timed.time, dt.datetime) else f"day {timed.time:g}"
        runs = f", in {self.runs:,} of {self.all_runs:,} runs" if self.all_runs > 1 else ""
        side, other_level = ("above", "higher") if item.direction > 0 else ("below", "lower")
        earlier = "an earlier after=, or " if self.day else ""
        remedy = f"{abridged(timed)} to apply it then"
        if _is_a_fall(item) and not self.day:  # what it should undo may not have begun by then
            remedy = "an At for the day on which it should apply"
        return (
            f"{abridged(item)} did not apply on {day}{runs}: its quantity was already {side} the level when it "
            f"started to watch, and only a crossing sets it off. Add {remedy}, or give {earlier}a {other_level} level."
        )


_COLLECTED: contextvars.ContextVar[list[Miss] | None] = contextvars.ContextVar("collected", default=None)


@contextlib.contextmanager
def collecting_misses() -> Iterator[list[Miss]]:
    """The runs within add their misses to this list, and do not warn of them: the caller knows better what to say."""
    misses: list[Miss] = []
    token = _COLLECTED.set(misses)
    try:
        yield misses
    finally:
        _COLLECTED.reset(token)


def warn_of_head_starts(plan: Plan, output: Output, alarms: np.ndarray) -> None:
    """In place of a day, these alarms have 1 if the quantity came back across the level."""
    misses = _Judge(plan, output).misses(alarms)
    if (collected := _COLLECTED.get()) is not None:
        collected.extend(misses)
        return
    for miss in itertools.islice(misses, _MOST_WARNINGS):
        checks.warn(miss.words())


class _Judge:
    """Its arrays have an entry for each job."""

    def __init__(self, plan: Plan, output: Output) -> None:
        self.plan, self.events, self.endings = plan, output.events, output.endings
        self.jobs = len(output.endings)
        self.replicates = self.jobs // len(plan.values)

    def misses(self, alarms: np.ndarray) -> Iterator[Miss]:
        indices = (FIRST_HEAD_START - alarms[:, INTERVENTION]).astype(int)
        for index in np.unique(indices)[:_MOST_JUDGED].tolist():
            own = alarms[indices == index]
            beyond, came_back = np.zeros((2, self.jobs), bool)
            beyond[own[:, JOB].astype(int)], came_back[own[:, JOB].astype(int)] = True, own[:, EVENT_DAY]
            if (item := self.plan.thresholds.get(index)) and (missed := self._missed(index, beyond, came_back)).any():
                yield Miss(index, item, float(self._opening(index)[missed].min()), int(missed.sum()), self.jobs)

    def _missed(self, index: int, beyond: np.ndarray, came_back: np.ndarray) -> np.ndarray:
        item, opens = self.plan.thresholds[index], self._opening(index)
        days = self.endings[:, LAST_DAY]
        ends = np.where(days > 0, days, self.plan.times[-1])
        missed, day = beyond & (opens <= ends) & (self.endings[:, FAILURE] == 0), opens
        if _is_a_fall(item):
            # A fall waits for a wave, and has failed only if none comes. Some runs of the agents have none by chance.
            any_wave = came_back.reshape(-1, self.replicates).any(axis=1).repeat(self.replicates)
            missed, day = missed & ~came_back & ~(any_wave & (opens == 0)), ends
        if not missed.any():
            return missed
        changes_something = np.zeros(self.jobs, bool)
        for number, slot in self._numbers(index).items():
            own, in_force = self._value(slot), self._in_force(number, day)
            changes_something |= ~np.isclose(own, in_force, 1e-12, 0)
            missed &= ~self._waits_for_another(index, number, own, in_force)
        return missed & changes_something

    def _waits_for_another(self, index: int, number: Number, own: np.ndarray, in_force: np.ndarray) -> np.ndarray:
        """Whether it only eases what an opposite threshold would impose, or repeats one that is further out."""
        items, waits = self.plan.interventions, np.zeros(self.jobs, bool)
        item = items[index]
        for other, slot in itertools.islice(self._setters_of(number).items(), _MOST_JUDGED):
            theirs, rival = self._value(slot), items[other]
            if rival.direction == -item.direction:
                eases = (np.minimum(in_force, theirs) <= own) & (own <= np.maximum(in_force, theirs))
                waits |= eases & (theirs != in_force)
            elif rival.direction == item.direction and rival.gauge == item.gauge:
                is_further = item.direction * (self._value(rival.level_slot) - self._value(item.level_slot)) > 0
                waits |= is_further & (theirs == own) & (self._opening(other) <= self._opening(index))
        return waits

    def _numbers(self, index: int) -> dict[Number, int]:
        """All that an intervention sets, with the slot of each value. Groups that anything names are taken apart."""
        numbers: dict[Number, int] = {}
        for parameter, slot, group in self.plan.interventions[index].changes:
            groups = self._named_groups[parameter] if group == EVERY_GROUP else {group}
            if group == EVERY_GROUP and len(groups) < len(getattr(self.plan.population, "groups", [None])):
                groups = groups | {EVERY_GROUP}
            numbers |= {(parameter, each): slot for each in groups}
        return numbers

    def _in_force(self, number: Number, day: np.ndarray) -> np.ndarray:
        """A fade counts at its end. It is NaN under a table, and 0 for the imports that are due."""
        parameter = number[0]
        first = [slot for each, slot, own in self.plan.by_group if (each, own) == number]
        values = self._value(first[-1] if first else 1 + parameter).copy()
        if any(parameter == count - 1 for _, count in self.plan.ports.values()):
            return values
        setters, jobs = self._setters_of(number), self.events[:, JOB].astype(int)
        applied = np.isin(self.events[:, INTERVENTION], list(setters)) & (self.events[:, EVENT_DAY] <= day[jobs])
        last = np.full(self.jobs, -1)
        np.maximum.at(last, jobs[applied], np.flatnonzero(applied))
        latest = np.append(self.events[:, INTERVENTION], -1)[last].astype(int)
        for index in np.unique(latest[latest >= 0]).tolist():
            set_to = np.nan if self.plan.interventions[index].table else self._value(setters[index])
            values = np.where(latest == index, set_to, values)
        return values

    def _setters_of(self, number: Number) -> dict[int, int]:
        """The slot of the value that each intervention gives it."""
        return {index: slot for index, slot, group in self._changes[number[0]] if group in (number[1], EVERY_GROUP)}

    @functools.cached_property
    def _changes(self) -> dict[int, list[tuple[int, int, int]]]:
        """By parameter: the intervention, the slot and the group."""
        found = collections.defaultdict(list)
        for index, item in enumerate(self.plan.interventions):
            for parameter, slot, group in item.changes:
                found[parameter].append((index, slot, group))
        return found

    @functools.cached_property
    def _named_groups(self) -> dict[int, set[int]]:
        found: dict[int, set[int]] = collections.defaultdict(set)
        changes = (change for item in self.plan.interventions for change in item.changes)
        for parameter, _, group in itertools.chain(self.plan.by_group, changes):
            found[parameter] |= {group} - {EVERY_GROUP}
        return found

    @functools.cached_property
    def _slots(self) -> list[Slot]:
        return list(self.plan.row)

    def _value(self, slot: int) -> np.ndarray:
        plan, key = self.plan, self._slots[slot]
        if key in plan.varied:
            return plan.values[:, plan.varied.index(key)].repeat(self.replicates)
        return np.full(self.jobs, plan.row[key], float)

    def _opening(self, index: int) -> np.ndarray:
        return self._value(self.plan.interventions[index].day_slot)


def _is_a_fall(item: When) -> bool:
    return all(item.direction * weight <= 0 for weight in item.weights.values())
