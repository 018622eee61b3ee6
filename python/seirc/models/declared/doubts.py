"""Flows that are valid, but that seldom mean what they say."""

from __future__ import annotations

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ...base.errors import abridged
from ..base import Gap
from ..graphs import reached
from .declaration import Declaration
from .formulas import Formula, names_in, read_formula
from .names import Names
from .numbers import Numbers
from .vocabulary import Flow, Rate

_PEOPLE, _FEW = 1e6, 10.0  # N, and a count, at which rates are tried
_PEAK = ("peak_infectious", "peak_day")
_FAST_PRODUCT, _FAST_RATIO = 9e-4, 0.01  # a day for each head, in a rate without and with a division
_LEAST_SHORTENING = 1.1
_MOST_FLOWS_TRIED = 200  # each try builds a table of arithmetic


class Doubts:
    """Rates are tried at the parameters' defaults, with 1/2 for any that is 0, as it is there to be turned on."""

    def __init__(self, declaration: Declaration, names: Names, numbers: Numbers) -> None:
        self._declaration, self._names, self._numbers = declaration, names, numbers
        self._flows = [flow for flow in declaration.flows if isinstance(flow, Flow)]
        self._live = [flow for flow in self._flows if self._counts_in(flow.rate)][:_MOST_FLOWS_TRIED]

    @functools.cached_property
    def warnings(self) -> list[str]:
        """The first of each kind."""
        kinds = (self._uncounted_contagion(), self._rates_of_everyone(), self._divided_twice(), self._hurried_phases())
        return [text for kind in kinds for text in itertools.islice(kind, 1)]

    @functools.cached_property
    def contagions(self) -> list[tuple[Flow, str]]:
        """Each `Flow` that does the work of an `Infection`, with the name of those who infect."""
        found = ((flow, self._infectors_in(flow)) for flow in self._live)
        return [(flow, infectors) for flow, infectors in found if infectors]

    @functools.cached_property
    def gaps(self) -> dict[str, Gap]:
        """The outcomes of a summary that this model's counts cannot give in full."""
        names, gaps = self._names, {}
        infectious = set(names.people["infectious"])
        unseen = [name for _, name in self.contagions if set(names.cases).isdisjoint(names.people[name])]
        if not infectious:
            gaps = dict.fromkeys(_PEAK, Gap(False, "needs an Infection, or reports={'infectious': [...]}"))
        elif unseen:
            gaps = dict.fromkeys(_PEAK, Gap(True, f"leaves out {unseen[0]}"))
        uncounted = [flow for flow, _ in self.contagions if flow.total != "infections"] or self._spillovers
        if not names.infections and all(flow.total != "infections" for flow in self._flows):
            if uncounted or not infectious:
                gaps["attack_rate"] = Gap(False, "needs an Infection, or a Flow with total='infections'")
        elif uncounted:
            words = f"leaves out the flow from {uncounted[0].source} to {uncounted[0].target}"
            gaps["attack_rate"] = Gap(True, words, self._spillover_warning())
        elif unseen or not infectious:
            gaps["attack_rate"] = Gap(True, "leaves out any first cases who are not reported as infectious")
        return gaps

    @functools.cached_property
    def _spillovers(self) -> list[Flow]:
        """The flows that make cases of the susceptible at a rate of their own, and do not count in `infections`."""
        names = self._names
        cases = self._stages_in([*names.cases, *names.people["exposed"]])
        well = (names.susceptible_stages | {self._declaration.stages[0]}) - cases
        steps = {flow: self._steps_of(flow) for flow in self._flows if flow.total != "infections"}
        back = {(target, source) for own in steps.values() for source, target in own}
        falling_ill = reached(cases - names.susceptible_stages, back, well)
        return [flow for flow, own in steps.items() if any(start in well and end in falling_ill for start, end in own)]

    def _spillover_warning(self) -> str:
        """A flow with a total of its own is counted apart on purpose, and a contagion has had its warning."""
        flow = next((flow for flow in self._spillovers if flow.total is None), None)
        if flow is None or flow in dict(self.contagions):
            return ""
        return (
            f"{abridged(flow)} makes cases that the attack rate and infections leave out. Give it "
            "total='infections', or a total of its own to count them apart."
        )

    def _uncounted_contagion(self) -> Iterator[str]:
        names = self._names
        for flow, infectors in self.contagions:
            if flow.total != "infections" or set(names.cases).isdisjoint(names.people[infectors]):
                yield (
                    f"{abridged(flow)} passes on infection, but only an Infection counts as that: the attack rate, "
                    "the peak, growth_rate and the line list miss these cases or their infectors. Write "
                    f"Infection({flow.source!r}, {flow.target!r}, by={{{infectors!r}: rate}}), with the rate at which "
                    f"one case infects: it is multiplied by {infectors} / N for you. Where that cannot say it, give "
                    f"the Flow total='infections' and the model reports={{'infectious': [{infectors!r}]}}."
                )

    def _rates_of_everyone(self) -> Iterator[str]:
        """A paper gives the moves a day of a whole compartment, such as gamma * I."""
        per_head = {flow: self._rate_per_head(flow) for flow in self._live}
        suspects = [flow for flow, rate in per_head.items() if rate]
        contagious = {flow for flow, _ in self.contagions}
        # A rate that grows with crowding, such as 0.01 * H / beds, has the same form, but is slow for each head.
        fast = {flow for flow in suspects if per_head[flow] > (_FAST_RATIO if "/" in str(flow.rate) else _FAST_PRODUCT)}
        if fast or not contagious.isdisjoint(suspects):
            yield (
                f"The rate is multiplied by the count of its own source in {', '.join(map(abridged, suspects[:4]))}. "
                "A rate is that of one person, so the moves a day then go as the square of that count. Leave the "
                "count out: an equation's gamma * I is Flow('I', 'R', 'gamma')."
            )

    def _divided_twice(self) -> Iterator[str]:
        for flow in self._names.infections:
            for rate in (rate for rate in flow.by.values() if "N" in _names_in(rate) + _names_in(flow.susceptibility)):
                small, large = (
                    self._value(rate, N=people) * self._value(flow.susceptibility, N=people)
                    for people in (_PEOPLE, 2 * _PEOPLE)
                )
                if small > 0 and math.isclose(small, 2 * large):
                    yield (
                        f"{abridged(flow)} divides by N twice, so hardly anyone will be infected: an Infection "
                        "multiplies each rate in by= by count / N itself. Leave out the / N."
                    )

    def _hurried_phases(self) -> Iterator[str]:
        """Every way out of a stage with a shape advances its phases, and so brings the other ways out forward."""
        for stage, layers in self._ways_out().items():
            for extra, layer, target in self._hurrying(layers):
                yield (
                    f"{abridged(extra)} leaves {stage} from {layer}, and not from every layer. As {stage} has a shape, "
                    f"it also hurries everyone there through the phases, on their way to {target}. Give that Flow "
                    "any_phase=True, so that it takes people from any phase and hurries nobody; or any_phase=False if "
                    "this is meant."
                )

    def _hurrying(self, layers: dict[str, list[tuple[Flow, str]]]) -> Iterator[tuple[Flow, str, str]]:
        """Each flow that makes a stay shorter in its layer than in another, with the layer and the next stage."""
        leaving = {layer: sum(self._rate(flow.rate) for flow, _ in ways) for layer, ways in layers.items()}
        slowest: dict[tuple[str, Formula], str] = {}  # of the layers that have each way out
        for layer in sorted(layers, key=leaving.__getitem__):
            for flow, target in layers[layer]:
                usual = slowest.setdefault((target, read_formula("rate", flow.rate)), layer)
                if leaving[layer] > _LEAST_SHORTENING * leaving[usual]:
                    shared = {(to, each.rate) for each, to in layers[usual]}
                    for extra, to in layers[layer]:
                        if to != target and extra.any_phase is None and (to, extra.rate) not in shared:
                            yield extra, layer, target

    def _ways_out(self) -> dict[str, dict[str, list[tuple[Flow, str]]]]:
        """By stage with a shape and by layer: each flow that advances its phases, with the stage that it leads to."""
        ways: dict[str, dict[str, list[tuple[Flow, str]]]] = collections.defaultdict(dict)
        parts, shapes = self._names.parts, self._declaration.shapes
        if not (shapes and self._declaration.layers):
            return {}
        for flow in (flow for flow in self._flows if not flow.any_phase):
            for start, end in self._names.moves_of(flow):
                (stage, layer), target = parts[start], parts[end][0]
                if target != stage and shapes.get(stage, 1) > 1:
                    ways[stage].setdefault(layer, []).append((flow, target))
        return ways

    def _infectors_in(self, flow: Flow) -> str | None:
        """The count that the flow both feeds and grows with."""
        names = self._names
        steps = {step for step in self._steps_of(flow) if step[0] != step[1]}
        sources = {source for source, _ in steps}
        if sources & self._stages_in([*names.cases, *names.people["exposed"]]):
            return None
        course = reached({target for _, target in steps}, self._steady_steps, sources | names.susceptible_stages)
        # Beside an Infection, a flow that never joins the course of the illness is behaviour, such as copying others.
        if names.infections and course.isdisjoint(self._illness):
            return None
        counts = self._counts_in(flow.rate)
        for name in counts:
            stages = self._stages_in(names.people.get(name, ()))
            if stages & course and not stages & sources:
                others = dict.fromkeys(counts, _FEW)
                if self._value(flow.rate, **others | {name: 0.0}) < self._value(flow.rate, **others):
                    return name
        return None

    def _rate_per_head(self, flow: Flow) -> float:
        """The rate over the count of its source, where it is a multiple of that which no division by N undoes."""
        counts = dict.fromkeys(self._counts_in(flow.rate), _FEW)
        sources = {start for start, _ in self._names.moves_of(flow)}
        for name in (name for name in counts if self._is_source(name, flow, sources)):
            rate = self._value(flow.rate, **counts)
            crowded = self._value(flow.rate, **counts | {name: _PEOPLE})
            doubled = self._value(flow.rate, N=2 * _PEOPLE, **dict.fromkeys(counts, 2 * _FEW))
            if math.isclose(crowded / _PEOPLE, rate / _FEW) and doubled > 1.9 * rate:
                return rate / _FEW
        return 0

    def _is_source(self, name: str, flow: Flow, sources: set[str]) -> bool:
        return name == flow.source or set(self._names.counts[name]) == sources

    @functools.cached_property
    def _steady_steps(self) -> set[tuple[str, str]]:
        """From stage to stage, by flows that go on with no infection about."""
        return {step for flow in self._flows if not self._counts_in(flow.rate) for step in self._steps_of(flow)}

    @functools.cached_property
    def _illness(self) -> set[str]:
        names = self._names
        first = self._stages_in([end for flow in names.infections for _, end in names.moves_of(flow)])
        return reached(first | names.infectors, self._steady_steps, names.susceptible_stages)

    def _steps_of(self, flow: Flow) -> set[tuple[str, str]]:
        return {(self._names.parts[start][0], self._names.parts[end][0]) for start, end in self._names.moves_of(flow)}

    def _stages_in(self, compartments: Iterable[str]) -> set[str]:
        return {self._names.parts[name][0] for name in compartments}

    def _counts_in(self, rate: Rate) -> list[str]:
        return [name for name in _names_in(rate) if name in self._names.counts]

    def _rate(self, rate: Rate) -> float:
        return self._value(rate, **dict.fromkeys(self._counts_in(rate), _FEW))

    def _value(self, rate: Rate, /, **counts: float) -> float:
        parameters = self._declaration.parameters
        defaults = {name: _highest(parameters[name].default) or 0.5 for name in _names_in(rate) if name in parameters}
        return self._numbers.value_at(rate, {"N": _PEOPLE} | defaults | counts)


def _names_in(rate: Rate) -> list[str]:
    return list(dict.fromkeys(names_in(read_formula("rate", rate))))


def _highest(default: Any) -> float:
    return float(np.max(list(default.values()) if isinstance(default, Mapping) else default))
