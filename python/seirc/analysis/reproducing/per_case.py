"""What one case adds to each running total, and to the days spent in each layer."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ...base import checks, core
from ...engines.generations import Generation, Hazards
from ...engines.layout import chosen_instruction_set
from ...models.declared.model import StatedModel
from ...models.form import NONE
from ..rare import RareInfection

_DISCOUNT = 1e-8  # a day: it keeps finite the days of those who never leave a state
_MOST_ROUNDS = 1000


def amounts_per_case(rare: RareInfection, people: np.ndarray, generation: Generation) -> dict[str, float]:
    """`people` are where they settle with no infection. An amount that never stops growing is infinite."""
    case = _OneCase(rare, people, generation)
    amounts, sooner = case.amounts(_DISCOUNT), case.amounts(2 * _DISCOUNT)
    if generation.ratio == 0:  # so nothing says in which states cases start
        return dict.fromkeys(amounts, np.nan) | {"infections": 0.0}
    extrapolated = {name: 2 * amount - sooner[name] for name, amount in amounts.items()}
    endless = {
        name: np.sign(amount) * np.inf for name, amount in amounts.items() if abs(amount) > 1 + 1.5 * abs(sooner[name])
    }
    return {name: float(amount) for name, amount in (extrapolated | endless | {"infections": generation.ratio}).items()}


class _OneCase:
    """The case's own course, and the moves that it sets off among people who are not infected."""

    def __init__(self, rare: RareInfection, people: np.ndarray, generation: Generation) -> None:
        self.model, self.layout, self.people, self.starts = rare.model, rare.layout, people, generation.starts
        self.stages = rare.model.stages if isinstance(rare.model, StatedModel) else list(rare.model._stages())
        # So few cases that they strain no limit, and so many that rounding does not hide them among the rest.
        self.nudge = np.clip(1e-3, 1e-12 * rare.setting.people, 1e-8 * rare.setting.people)
        self.is_infection = np.isin(generation.hazards.total, self.layout.columns["infections"])
        self.moves = generation.hazards.where(~self.is_infection)
        self.equations = core.Derivative(
            self.layout.subject, chosen_instruction_set(), rare.plan.compiled(), rare.events, 0, range(len(people))
        )
        self.usual = self._hazards_at(people)
        self.is_at_rest = self._states_of_rest(generation.hazards.source[self.is_infection])
        # Tracing by one's infector, which is all that these hazards lack, may come after the case has recovered.
        self.traced_late = (
            self.moves._replace(rate=self.moves.rate - self.usual.rate),
            generation.days * self.is_at_rest,
        )

    def amounts(self, discount: float) -> dict[str, float]:
        own_moves = self.moves.where(~self.is_at_rest[self.moves.per])
        own_days = own_moves.days_from(len(self.people), discount)(self.starts) * ~self.is_at_rest
        set_off, days_of_others = self._among_others(own_days, discount)
        moved = [(own_moves, own_days), (self.moves, days_of_others), (set_off, self.people), self.traced_late]
        counted = np.sum([moves.counted(days) + moves.slopes(days) for moves, days in moved], axis=0)
        # The days that others spend away are lost to the states that they left, which is not worth a figure.
        days = own_days + days_of_others * ~self.is_at_rest
        columns = self.layout.columns
        totals = {name: counted[list(columns[name])].sum() for name in columns if self.model._is_total(name)}
        return totals | {name: days[states].sum() for name, states in self._layers().items()}

    def _among_others(self, own_days: np.ndarray, discount: float) -> tuple[Hazards, np.ndarray]:
        """What the case adds to the hazards of others, and so to their days in each state. They may set off more."""
        usual, late = self.usual, Hazards.slopes(*self.traced_late)
        days_from, days = self.moves.days_from(len(self.people), discount), np.zeros(len(self.people))
        for _ in range(_MOST_ROUNDS):
            size = self.nudge / np.abs(own_days + days).max()
            nudged = self._hazards_at(self.people + size * (own_days + days))
            set_off = usual._replace(rate=(nudged.rate - usual.rate) / size)
            days, before = days_from(set_off.slopes(self.people) + late), days
            if np.abs(days - before).max() <= 1e-5 * np.abs(days).max():
                return set_off, days
        checks.warn("per_case is NaN: among the uninfected, each notification sets off another, or very nearly so.")
        return set_off, days * np.nan

    def _hazards_at(self, people: np.ndarray) -> Hazards:
        return Hazards.of(self.equations.hazards(people)).where(~self.is_infection)

    def _states_of(self, names: Iterable[str]) -> list[int]:
        return [state for name in names for state in self.layout.columns.get(name, ())]

    def _layers(self) -> dict[str, list[int]]:
        layers = self.model.layers if isinstance(self.model, StatedModel) else ()
        by_name = {layer: self._states_of(f"{stage}_{layer}" for stage in self.stages) for layer in layers or ()}
        return by_name | ({"isolated": isolated} if (isolated := self._states_of(["isolated"])) else {})

    def _states_of_rest(self, at_risk: np.ndarray) -> np.ndarray:
        """Those of the dead, and of the free whose illness is over and who have no move pending."""
        stage_of = np.full(len(self.people), NONE)
        for number, stage in enumerate(self.stages):
            stage_of[self._states_of([stage])] = number
        moves = self.usual.where((self.usual.source != NONE) & (self.usual.target != NONE) & (self.usual.rate > 0))
        starts, ends, of_cases = stage_of[moves.source], stage_of[moves.target], stage_of[list(self.layout.cases)]
        susceptible = np.setdiff1d(stage_of[at_risk], of_cases)
        is_progress = (starts != ends) & ~np.isin(starts, susceptible) & ~np.isin(ends, susceptible)
        is_at_rest = ~np.isin(stage_of, [NONE, *of_cases, *starts[is_progress]])

        layers = self._layers()
        is_at_rest[layers.get("isolated") or [state for each in list(layers.values())[1:] for state in each]] = False
        is_at_rest[self._left_for_good(moves.where(starts == ends))] = False
        is_at_rest[self._states_of(["deaths"])] = True
        return is_at_rest

    def _left_for_good(self, moves: Hazards) -> np.ndarray:
        """Whether each state's compartment has one of these moves with no way back, as that of a marked contact has."""
        from scipy import sparse
        from scipy.sparse.csgraph import connected_components

        names = [re.sub(r"#\d+", "", name, count=1) for name in self.layout.states[: len(self.people)]]
        compartment_of = np.unique(names, return_inverse=True)[1]
        starts, ends = compartment_of[moves.source], compartment_of[moves.target]
        graph = sparse.csr_matrix((moves.rate, (starts, ends)), (len(names), len(names)))
        circle_of = connected_components(graph, connection="strong")[1]
        return np.isin(circle_of[compartment_of], circle_of[starts][circle_of[starts] != circle_of[ends]])
