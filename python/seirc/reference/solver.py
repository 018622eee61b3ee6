"""The equations, by the 5(4) pair of Dormand and Prince (1980) with Shampine's (1986) dense output."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..base.errors import SolverError
from ..base.resources import check_output_size, check_room_for
from ..engines.alarms import warn_of_alarms
from ..engines.equations import check_tolerances
from ..engines.plan import Plan, make_plan
from ..models import Model
from ..models.base import check_model
from ..results import Result
from ..results.output import Output
from ..setting.following import AnyIntervention
from ..setting.population import Population
from ..setting.setting import check_setting
from .imports import ways_in
from .schedule import Schedule, restarts_rt
from .starters import starters
from .system import Switch, System
from .systems import system_of
from .troughs import Troughs

_A = [
    np.array([1 / 5]),
    np.array([3 / 40, 9 / 40]),
    np.array([44 / 45, -56 / 15, 32 / 9]),
    np.array([19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729]),
    np.array([9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656]),
    np.array([35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84]),
]
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_BULGE = np.array([-12715105075, 0, 87487479700, -10690763975, 701980252875, -1453857185, 69997945]) / np.array(
    [11282082432, 1, 32700410799, 1880347072, 199316789632, 822651844, 29380423]
)
_FIRST, _LAST, _WHOLE = np.eye(7)[0], np.eye(7)[6], np.append(_A[-1], 0)
_DENSE = np.array([_WHOLE, _FIRST - _WHOLE, 2 * _WHOLE - _FIRST - _LAST, _BULGE])
_MOST_STEPS = 200_000

Curve = Callable[[np.ndarray], np.ndarray]


def solve(
    model: Model,
    *,
    population: float | Population,
    initial: Mapping[str, Any],
    days: float = 365,
    interventions: Iterable[AnyIntervention] = (),
    step: float = 1,
    start: Any = None,
    rtol: float | None = None,
    atol: float | None = None,
) -> Result:
    """Solves the model's equations in plain NumPy, as a check on `seirc.solve`.

    The arguments and the result are as there, but that there is no `method`. It always takes explicit steps, so very
    fast rates are a `SolverError`.
    """
    setting = check_setting(
        check_model(model),
        population=population,
        initial=initial,
        days=days,
        step=step,
        start=start,
        interventions=interventions,
    )
    plan = make_plan(model, setting)
    rtol, atol = check_tolerances(rtol, atol, plan)
    system = system_of(model, setting.population)
    _check_room(system, len(setting.times))
    schedule = Schedule(model, system, setting)
    table, work = _Integration(schedule, rtol, atol).run()
    events = np.array([(0, *event) for event in schedule.events], float).reshape(-1, 3)
    output = Output(table.T[:, None], schedule.columns, events, np.array([[0, 0, *work]], float))
    _warn_of_alarms(plan, schedule, output, atol)
    return Result(model, setting, "equations", {"rtol": rtol, "atol": atol}, output)


def _check_room(system: System, rows: int) -> None:
    """A step holds about 24 copies of the links, and 6 of each group's matrix."""
    counts = len(system.sizes) * system.width
    check_output_size(rows * counts, "report less often with step=")
    numbers = 24 * system.link_count + 6 * counts * len(system.names)
    check_room_for("The reference's dense matrices", 8 * numbers, "use fewer groups or states, or seirc.solve")


def _warn_of_alarms(plan: Plan, schedule: Schedule, output: Output, atol: float) -> None:
    raised = [(0, *alarm) for alarm in schedule.all_alarms()]
    for alarm, weights in enumerate(plan.layout.alarms.values()):
        below = np.sum([weight * output.series(name)[0] for name, weight in weights.items()], axis=0) < -10 * atol
        raised += [(0, day, alarm) for day in plan.times[below][:1]]
    warn_of_alarms(plan, dataclasses.replace(output, alarms=np.array(raised)))


class _Integration:
    def __init__(self, schedule: Schedule, rtol: float, atol: float) -> None:
        self.schedule, self.rtol, self.atol = schedule, rtol, atol
        system = schedule.system
        self.day, self.endless_rt = 0.0, False
        self.state = np.zeros(len(system.sizes) * system.width + system.link_count + 1)
        self.reported = np.delete(np.arange(len(self.state)), system.link_places)
        self.people = system.width * np.arange(len(system.sizes))[:, None] + np.arange(len(system.names))
        self.troughs = Troughs(system, self.people)
        for name, counts in starters(schedule.setting, system.first_stage).items():
            for group, count in enumerate(counts):
                for home, share in system.home(name, group).items():
                    self.state[self.people[group, system.names.index(home)]] += share * count

    def run(self) -> tuple[np.ndarray, tuple[int, int, int]]:
        schedule, times = self.schedule, self.schedule.setting.times
        table = np.empty((len(times), len(self.reported)))
        table[0] = self.state[self.reported]
        self.intervene([])
        self.start_rt()
        table[0, -1] = self.report(self.state)[-1]
        for index in schedule.thresholds:
            schedule.note_side(index, bool(schedule.excess(index, table[0]) > 0), True)

        slopes = np.empty((7, len(self.state)))
        slopes[0] = self.derivative(self.state)
        row, h, steps, rejections, restarts = 1, 0.05, 0, 0, 1
        while self.day < times[-1]:
            if steps + rejections > _MOST_STEPS + restarts:
                raise SolverError(
                    f"The equations are too stiff to finish, from day {self.day:g}: slow the fastest rate."
                )
            end = min(self.day + h, schedule.next_day, times[-1])
            h = end - self.day
            new, error = self.attempt(h, slopes)
            if error <= 1:
                steps += 1
                curve = self.dense_output(h, slopes)
                end, crossed = self.first_crossing(curve, end)
                self.note_sides(curve, end)
                last_row = int(times.searchsorted(end + schedule.slack, "right"))
                table[row:last_row] = self.report(curve(times[row:last_row]))
                row, self.day, self.state = last_row, end, curve(np.array([end]))[0] if crossed else new
                has_ended = self.troughs.end_the_last_cases(self.state, self.day)
                slopes[0] = self.derivative(self.state) if has_ended else slopes[6]
                if crossed or end == schedule.next_day:
                    self.intervene(crossed)
                    slopes[0] = self.derivative(self.state)
                    restarts += 1
                for port, rate in schedule.import_rates.items():
                    self.check_people_for(port, rate)
            else:
                rejections += 1
            h *= min(max(0.9 * (error or 1e-9) ** -0.2, 0.2), 5) if np.isfinite(error) else 0.2
        susceptible = schedule.system.indicator(schedule.system.sums["susceptible"])
        last_change = max((day for day, _ in schedule.events), default=0)
        schedule.alarms += self.troughs.alarms(self.state, susceptible, last_change)
        return table, (steps, rejections, 6 * (steps + rejections) + restarts)

    def derivative(self, state: np.ndarray) -> np.ndarray:
        slopes = self.schedule.system.derivative(state)
        for port, rate in self.schedule.import_rates.items():
            slopes = slopes + self.imported(port, rate, state)
        return slopes

    def ways_in(self, port: str) -> list[tuple[int, int, int]]:
        """Where the state has each source of imported cases, its target, and their group's infections."""
        system = self.schedule.system
        counted = len(system.names) + system.totals.index("infections")
        return [
            (
                self.people[group, system.names.index(source)],
                self.people[group, system.names.index(target)],
                self.reported[group * system.width + counted],
            )
            for group, source, target in ways_in(port, system, self.schedule.setting.groups)
        ]

    def check_people_for(self, port: str, cases: float) -> None:
        if cases > max(sum(self.state[source] for source, _, _ in self.ways_in(port)), 0) * (1 + 1e-12):
            self.schedule.lack_people(self.day)

    def imported(self, port: str, cases: float, state: np.ndarray) -> np.ndarray:
        """What so many cases change, or as many as there are people for."""
        ways, change = self.ways_in(port) if cases else [], np.zeros(len(state))
        left = sum(state[source] for source, _, _ in ways)
        for source, target, counted in ways:
            people = state[source] * cases / max(left, cases)
            change[[source, target, counted]] += -people, people, people
        return change

    def start_rt(self) -> None:
        system = self.schedule.system
        per_case, removal = system.infections_per_case(self.state), system.removal_of_cases(self.state)
        self.state[-1], self.endless_rt = per_case / removal if removal else 0, per_case > 0 and not removal

    def report(self, states: np.ndarray) -> np.ndarray:
        """What a result holds of each state along the last axis."""
        reported = states[..., self.reported]
        if self.endless_rt:
            reported[..., -1] = np.inf
        return reported

    def attempt(self, h: float, slopes: np.ndarray) -> tuple[np.ndarray, float]:
        for stage, weights in enumerate(_A, 1):
            new = self.state + (h * weights) @ slopes[:stage]
            slopes[stage] = self.derivative(new)
        # As any cases dwindle, so must the error, which would grow when they return.
        atol = min(self.atol, 100 * self.rtol * self.troughs.fewest_cases(self.state) + 1e-290)
        errors = h * _ERROR @ slopes
        worst = np.abs(errors / (atol + self.rtol * np.abs(new))).max()
        for index, item in self.schedule.thresholds.items():  # a level far below atol must be seen all the same
            weights = self.schedule.watched[index]
            if size := np.abs(weights * self.state[self.reported]).sum():
                allowed = min(100 * self.rtol, 1e-3) * max(size, abs(item.level)) + 1e-290
                worst = max(worst, abs(weights @ errors[self.reported]) / allowed)
        return new, float(worst)

    def dense_output(self, h: float, slopes: np.ndarray) -> Curve:
        start, state, terms = self.day, self.state, h * _DENSE @ slopes

        def curve(days: np.ndarray) -> np.ndarray:
            x = (days - start) / h
            arch = x * (1 - x)
            return state + np.array([x, arch, x * arch, arch * arch]).T @ terms

        return curve

    def first_crossing(self, curve: Curve, end: float) -> tuple[float, list[int]]:
        """Looks at 33 points of the step, and narrows the first rise by looking again."""
        found = {}
        for index in self.schedule.thresholds:
            low, high = max(self.day, self.schedule.setting.day_of(self.schedule.thresholds[index])), end
            for _ in range(9 if low < high else 0):
                days = np.linspace(low, high, 33)
                beyond = self.schedule.excess(index, self.report(curve(days))) > 0
                rises = np.flatnonzero(beyond[1:] & ~beyond[:-1])
                if not rises.size:
                    break
                low, high = days[rises[0]], days[rises[0] + 1]
                found[index] = min(high + 1e-10, end)  # clear of rounding, so that it is not found twice
        first = min(found.values(), default=end)
        return first, [index for index, day in found.items() if day <= first + 1e-10]

    def note_sides(self, curve: Curve, end: float) -> None:
        schedule = self.schedule
        for index, item in schedule.thresholds.items():
            opens = schedule.setting.day_of(item)
            for day in (opens, end) if self.day < opens < end else (end,):
                is_beyond = schedule.excess(index, self.report(curve(np.array([day]))))[0] > 0
                schedule.note_side(index, bool(is_beyond), day <= opens)

    def intervene(self, due: list[int]) -> None:
        schedule = self.schedule
        while due or schedule.next_day <= self.day:
            removal_before = schedule.system.removal
            while due or schedule.next_day <= self.day:
                before = self.report(self.state)
                for switch in schedule.apply_next(due, self.day):
                    self.switch_people(switch)
                while schedule.arrivals:
                    port, cases = schedule.arrivals.pop(0)
                    self.check_people_for(port, cases)
                    self.state = self.state + self.imported(port, cases, self.state)
                due += self.jumped_from(before)
            if self.day and restarts_rt(removal_before, schedule.system.removal):
                before = self.report(self.state)
                self.start_rt()
                due += self.jumped_from(before)

    def switch_people(self, switch: Switch) -> None:
        system = self.schedule.system
        for move in switch.moves.items():
            source, target = (self.people[switch.group, system.names.index(name)] for name in move)
            self.state[target] += switch.chance * self.state[source]
            self.state[source] *= 1 - switch.chance
        system.switch_links(self.state[system.link_places], switch)

    def jumped_from(self, before: np.ndarray) -> list[int]:
        schedule, now = self.schedule, self.report(self.state)
        passed = (i for i in schedule.thresholds if schedule.excess(i, before) <= 0 < schedule.excess(i, now))
        return [index for index in passed if schedule.is_open(index, self.day)]
