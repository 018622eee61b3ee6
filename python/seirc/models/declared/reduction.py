"""From a declaration to its run-time form."""

from __future__ import annotations

import functools

from ..form import NONE, Arithmetic, Form, Move, Pairs, Reach, Role
from ..parameters import DRIFT
from .declaration import Declaration
from .names import Names
from .numbers import Numbers
from .states import States
from .vocabulary import Flow, Infection, Rate, Trace, traces_of


class Reduction:
    def __init__(self, declaration: Declaration, names: Names, numbers: Numbers, states: States) -> None:
        self._declaration, self._names, self._numbers, self._states = declaration, names, numbers, states
        self._arithmetic = arithmetic = Arithmetic([*numbers.parameters, DRIFT])
        count = functools.cache(lambda name: arithmetic.count(states.of(names.counts[name])))
        self._results = [numbers.work_out(place, arithmetic, count) for place in range(len(numbers.entries))]
        self._moves: list[Move] = []
        self._tracings: dict[tuple[Reach, ...], int] = {}

    def form(self) -> Form:
        for flow in self._declaration.flows:
            self._moves += self._infections(flow) if isinstance(flow, Infection) else self._flows(flow)
        feeding: dict[int, list[int]] = {}
        for index, move in enumerate(self._moves):
            feeding.setdefault(move.total, []).append(index)
        for total, limit in self._declaration.limits.items():
            self._ration(feeding[self._total(total)], self._results[self._numbers.limit(limit)])
        period, arithmetic = self._declaration.infectious_period, self._arithmetic
        return Form(
            [*self._states.labels, "" if period is None else "Rt"],
            self._roles(),
            arithmetic,
            self._moves,
            arithmetic.zero if period is None else self._infections_per_case(),
            arithmetic.one if period is None else self._results[self._numbers.removal(period)],
            list(self._tracings),
            self._participation(),
        )

    def _rate(self, written: Rate) -> int:
        return self._results[self._numbers.rate(written)]

    def _total(self, name: str | None) -> int:
        return NONE if name is None else self._states.places[name][0]

    def _flows(self, flow: Flow) -> list[Move]:
        rate, factor = self._rate(flow.rate), NONE
        if self._numbers.entries[self._numbers.rate(flow.rate)].is_live:
            rate, factor = self._arithmetic.one, rate
        reaches = tuple(map(self._reach, traces_of(flow)))
        tracing = self._tracings.setdefault(reaches, len(self._tracings)) if reaches else NONE
        moves = []
        for source, target, speed, completes in self._states.steps(flow):
            sped = self._arithmetic.apply("*", self._arithmetic.constant(speed), rate) if speed > 1 else rate
            if not completes:
                moves.append(Move(source, target, sped, factor))
            elif source != target or flow.total or reaches:
                moves.append(Move(source, target, sped, factor, NONE, self._total(flow.total), tracing))
        return moves

    def _reach(self, trace: Trace) -> Reach:
        chances = (self._results[self._numbers.chance(chance)] for chance in (trace.infectees, trace.infector))
        infectees, infector, strangers = (
            NONE if result == self._arithmetic.zero else result for result in (*chances, self._rate(trace.strangers))
        )
        moves = tuple(sorted(step[:2] for step in self._states.steps(trace)))
        return Reach(moves, infectees, infector, strangers, self._total(trace.total))

    def _infectors(self, infection: Infection) -> dict[int, int]:
        weights: dict[int, int] = {}
        for name, written in infection.by.items():
            rate = self._arithmetic.apply("*", self._rate(written), self._arithmetic.input(DRIFT))
            for state in self._states.of(self._names.people[name]):
                _add_weight(self._arithmetic, weights, state, rate)
        return weights

    def _infections(self, infection: Infection) -> list[Move]:
        by, rate = self._arithmetic.sum_of(self._infectors(infection)), self._rate(infection.susceptibility)
        total = self._total("infections")
        tally = (NONE, 0) if infection.total in (None, "infections") else (self._total(infection.total), 1)
        steps = self._states.steps(infection)
        return [Move(step.source, step.target, rate, NONE, by, total, NONE, *tally) for step in steps]

    def _ration(self, feeding: list[int], limit: int) -> None:
        """Multiplies the rates of the flows that feed a total by limit / demand, while that is below 1."""
        arithmetic = self._arithmetic
        by_factor: dict[int, dict[int, int]] = {}
        for move in (self._moves[index] for index in feeding):
            _add_weight(arithmetic, by_factor.setdefault(move.factor, {}), move.source, move.rate)
        parts = (
            arithmetic.apply("*", arithmetic.one if factor == NONE else factor, arithmetic.weighted(weights))
            for factor, weights in by_factor.items()
        )
        demand = arithmetic.in_all_groups(arithmetic.apply("+", *parts))
        served = arithmetic.apply("min", arithmetic.one, arithmetic.apply("/", limit, demand))
        for index in feeding:
            move = self._moves[index]
            factor = served if move.factor == NONE else arithmetic.apply("*", move.factor, served)
            self._moves[index] = move._replace(factor=factor)

    def _infections_per_case(self) -> int:
        arithmetic, names = self._arithmetic, self._names
        sums = list(arithmetic.sums)
        at_risk: dict[int, dict[int, int]] = {}
        for move in self._moves:
            if move.by != NONE:
                _add_weight(arithmetic, at_risk.setdefault(move.by, {}), move.source, move.rate)
        infections = ((sources, dict(sums[by])) for by, sources in at_risk.items())
        return arithmetic.infections_per_case(infections, self._states.of(names.cases))

    def _roles(self) -> list[int]:
        names = self._names
        members = {role: names.people.get(str(role.name).lower(), ()) for role in Role}
        members[Role.SUSCEPTIBLE] = tuple(each for stage in names.susceptible_stages for each in names.people[stage])
        members[Role.INFECTIOUS] = names.cases
        roles = [0] * (len(self._states.labels) + 1)
        for role, compartments in members.items():
            for state in self._states.of(compartments):
                roles[state] |= role.value
        return roles

    def _participation(self) -> tuple[int, Pairs, Pairs]:
        if (rule := self._declaration.participation) is None:
            return NONE, (), ()

        def switches(layers: dict[str, str]) -> Pairs:
            states = {layer: self._states.of(self._names.people[layer]) for layer in (*layers, *layers.values())}
            return tuple(pair for old, new in layers.items() for pair in zip(states[old], states[new], strict=True))

        return self._numbers.parameters.index(rule.parameter), switches(rule.joins), switches(rule.leaves)


def _add_weight(arithmetic: Arithmetic, weights: dict[int, int], state: int, weight: int) -> None:
    weights[state] = arithmetic.apply("+", weights[state], weight) if state in weights else weight
