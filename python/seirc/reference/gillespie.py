"""The agents, by Gillespie's direct method, playing and storing every contact."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import checks
from ..base.errors import InputError, SolverError, shown
from ..base.resources import check_output_size, check_room_for, thread_count
from ..base.seeds import Seed, check_seed, seed_key
from ..engines.agents import check_replicates
from ..engines.alarms import warn_of_alarms
from ..engines.plan import make_plan
from ..engines.progress import progress_bar
from ..models import Model
from ..models.base import check_model
from ..results import Result
from ..results.output import Output
from ..setting.following import AnyIntervention
from ..setting.population import Population
from ..setting.setting import check_setting
from .crowd import Crowd
from .declared import Declared
from .declared_rule import DeclaredRule
from .imports import ways_in
from .neighbours import NetworkRule
from .rules import LayeredRule, TokenRule, TtiRule
from .schedule import Schedule, restarts_rt
from .starters import starters
from .system import System
from .systems import system_of
from .tokens import TtiRules

_MOST_PEOPLE = 10_000_000
_BYTES_A_PERSON = 160


def simulate(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    replicates: int | None = None,
    seed: Seed | None = None,
    line_list: bool = False,
    threads: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Result:
    """Simulates the model in plain Python, playing and storing every contact, as a check on `seirc.simulate`.

    The arguments and the result are as there, but that there is no `stop_at`, `threads` can only be 1, and `executor`
    only None. A `seed` gives other runs here than there. It takes at most 1e7 people, and 1e6 pairs of neighbours in
    each network.
    """
    check_model(model)._runs_as(agents=True)
    if not isinstance(population, Population):
        checks.whole("population", population, 1, _MOST_PEOPLE)
    else:
        checks.number("population", population.total, 0, _MOST_PEOPLE)
    setting = check_setting(
        model,
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
        agents=True,
    )
    if (threads is not None and thread_count(threads) > 1) or executor is not None:
        raise InputError(
            f"threads={shown(threads)}, executor={shown(executor)}: the reference has one thread. Drop them."
        )
    replicates, seed, line_list = check_replicates(replicates), check_seed(seed), checks.flag("line_list", line_list)
    key = seed_key(seed)
    plan = make_plan(model, setting, agents=True)

    system = system_of(model, setting.population, agents=True)
    check_room_for("The reference's people", _BYTES_A_PERSON * system.population, "give fewer, or use seirc.simulate")
    reported = (replicates or 1) * len(setting.times) * len(system.sizes) * system.width
    check_output_size(3 * reported, "run fewer replicates, or report less often with step=")  # it is copied twice
    tables, events, alarms, cases = [], [], [], []
    with progress_bar(progress, replicates or 1, "Simulating") as update:
        for number in range(replicates or 1):
            run = _Run(Schedule(model, system, setting), np.random.default_rng([*key, number]), line_list)
            tables.append(run.play())
            events += [(number, *event) for event in run.schedule.events]
            alarms += [(number, *alarm) for alarm in run.schedule.all_alarms()]
            cases.append(run.crowd.line_list(number))
            update(number + 1)
    table = np.transpose(tables, (2, 0, 1))
    output = Output(
        table[:-1].astype(np.int64),
        run.schedule.columns,
        np.array(events, float).reshape(-1, 3),
        np.zeros((len(tables), 5)),
        table[-1],
        np.concatenate(cases) if line_list else None,
        np.array(alarms, float).reshape(-1, 3),
    )
    warn_of_alarms(plan, output)
    return Result(model, setting, "agents", {"replicates": replicates, "seed": seed, "line_list": line_list}, output)


def _rule_of(crowd: Crowd, system: System, population: object) -> DeclaredRule | TokenRule | LayeredRule:
    if isinstance(system, Declared) and isinstance(population, Population) and population.networks:
        return NetworkRule(crowd, system, population)
    if isinstance(system, Declared):
        return DeclaredRule(crowd, system)
    if isinstance(system, TtiRules):
        return TokenRule(crowd, system)
    return (TtiRule if "IU" in system.names else LayeredRule)(crowd, system)


class _Run:
    def __init__(self, schedule: Schedule, rng: np.random.Generator, line_list: bool) -> None:
        self.schedule = schedule
        system, homes = schedule.system, []
        placed = starters(schedule.setting, system.first_stage, rng)
        for group, name in itertools.product(range(len(system.sizes)), placed):
            shares = system.home(name, group)
            drawn = rng.multinomial(int(placed[name][group]), list(shares.values()))
            for home, people in zip(shares, drawn, strict=True):
                homes += [system.names.index(home)] * people
        if isinstance(system, Declared) and system.settings:
            by_group = np.split(np.array(homes), system.sizes.astype(int).cumsum()[:-1])
            homes = [home for own in by_group for home in rng.permutation(own).tolist()]
        self.crowd = Crowd(system, homes, rng, line_list)
        self.beyond = {index: schedule.excess(index, self.crowd.reported) > 0 for index in schedule.thresholds}
        for index, is_beyond in self.beyond.items():
            schedule.note_side(index, bool(is_beyond), True)
        self.most_events = 200_000 + 100 * len(homes)  # between two stops, if they come seconds apart for each person

    def play(self) -> np.ndarray:
        crowd, schedule = self.crowd, self.schedule
        first = crowd.reported.copy()
        self.intervene([])
        self.rt = first[-1] = self.steady_rt()
        rows = [first]
        for report in schedule.setting.times[1:].tolist():
            while schedule.next_day < report - schedule.slack:
                self.play_until(schedule.next_day)
                self.intervene([])
            self.play_until(min(report, schedule.next_day))
            rows.append(np.append(crowd.reported[:-1], self.rt))
        while schedule.next_day <= schedule.setting.days:
            self.play_until(schedule.next_day)
            self.intervene([])
        return np.array(rows)

    def steady_rt(self) -> float:
        per_case = self.rule.per_case_before() if isinstance(self.rule, NetworkRule) else self.per_case
        return per_case and (per_case / self.removal if self.removal else math.inf)

    def play_until(self, stop: float) -> None:
        crowd, uniform = self.crowd, self.crowd.uniform
        began = crowd.day
        for events in itertools.count(1):
            if events == self.most_events and events > 1e4 * len(crowd.compartment) * (crowd.day - began):
                raise SolverError(
                    f"The agents have too many events to finish, from day {began:g}: slow the fastest rate."
                )
            rates = self.schedule.import_rates
            total = self.cumulative[-1] + sum(rates.values())
            wait = -math.log(1 - uniform()) / total if total else math.inf
            due = self.schedule.next_day  # a threshold may have begun a fade
            self.pass_time(min(crowd.day + wait, stop, due))
            if crowd.day == stop:
                return
            if crowd.day == due:
                self.intervene([])
                continue
            if (point := uniform() * total) >= self.cumulative[-1]:
                port = list(rates)[
                    bisect.bisect(list(itertools.accumulate(rates.values())), point - self.cumulative[-1])
                ]
                self.import_case(port, rates[port])
            elif not self.rule.happen(bisect.bisect(self.cumulative, point)):
                continue
            self.count_again()
            if crossed := self.crossed():
                self.intervene(crossed)

    def import_case(self, port: str, needed: float = 1) -> None:
        """Where fewer people are left than are `needed`, it comes with a chance in proportion."""
        crowd, ways = self.crowd, ways_in(port, self.schedule.system, self.schedule.setting.groups)
        people = [
            (person, target)
            for group, source, target in ways
            for person in crowd.members[group * crowd.width + crowd.index[source]]
        ]
        if needed > len(people):
            self.schedule.lack_people(crowd.day)
        if crowd.uniform() * needed < len(people):
            crowd.move(*people[int(crowd.uniform() * len(people))], "infections")

    def pass_time(self, day: float) -> None:
        span, removal = day - self.crowd.day, self.removal
        if removal and self.rt < math.inf:
            self.rt += (self.rt - self.per_case / removal) * math.expm1(-removal * span)
        else:
            self.rt += self.per_case * span
        self.crowd.day = day

    def count_again(self) -> None:
        rates, self.per_case = self.rule.rates()
        self.removal = self.schedule.system.removal_of_cases(self.crowd.reported)
        self.cumulative = [0.0] if not len(rates) else rates.cumsum().tolist()

    def crossed(self) -> list[int]:
        was, schedule = self.beyond, self.schedule
        self.beyond = {index: schedule.excess(index, self.crowd.reported) > 0 for index in schedule.thresholds}
        for index, is_beyond in self.beyond.items():
            schedule.note_side(index, bool(is_beyond), not schedule.is_open(index, self.crowd.day))
        return [i for i, beyond in self.beyond.items() if beyond and not was[i] and schedule.is_open(i, self.crowd.day)]

    def intervene(self, due: list[int]) -> None:
        crowd, schedule = self.crowd, self.schedule
        removal_before = schedule.system.removal
        while due or schedule.next_day <= crowd.day:
            for group, moves, chance in schedule.apply_next(due, crowd.day):
                for person in crowd.people_of[group]:
                    if crowd.name_of(person) in moves and crowd.uniform() < chance:
                        crowd.move(person, moves[crowd.name_of(person)])
            while schedule.arrivals:
                port, cases = schedule.arrivals.pop(0)
                for _ in range(int(cases + crowd.uniform())):
                    self.import_case(port)
            due += self.crossed()

        system = schedule.system
        self.rule = _rule_of(crowd, system, schedule.setting.population)
        self.count_again()
        if restarts_rt(removal_before, system.removal):
            self.rt = self.steady_rt()
