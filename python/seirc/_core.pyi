from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

_Readout = Sequence[tuple[int, float]]
_Pairs = Sequence[tuple[int, int]]
_Changes = Sequence[tuple[int, int, int]]
_Outcomes = tuple[np.ndarray, np.ndarray, np.ndarray]
_Hazards = list[tuple[int, int, int, int, float]]

class Groups:
    def __init__(
        self, sizes: Sequence[float], exposure: Sequence[float], settings: int, ends: np.ndarray, weights: np.ndarray, /
    ) -> None: ...
    def tiling(self, form: Form, /) -> tuple[int, list[int], np.ndarray, list[int], list[int]]: ...

class Networks:
    def __init__(
        self, networks: Sequence[tuple[Any, ...]], sizes: Sequence[float], settings_at_large: int, /
    ) -> None: ...
    @property
    def lists(self) -> int: ...

class Plan:
    def __init__(
        self,
        row: Sequence[float],
        parameters: int,
        groups: Groups | None,
        by_group: _Changes,
        seeds: Sequence[tuple[int, bool, int, int]],
        start: np.ndarray,
        interventions: Sequence[tuple[int, bool, int, int, int, _Changes, int, Sequence[tuple[float, float]], int]],
        ports: Sequence[tuple[int, bool, int, int, int, int]],
        infections: int,
        gauges: Sequence[_Readout],
        alarms: Sequence[_Readout],
        times: np.ndarray,
        varied: Sequence[int],
        values: np.ndarray,
        /,
    ) -> None: ...
    def in_force(self, scenario: int, events: np.ndarray, day: float, /) -> np.ndarray: ...
    def spells(self, replicates: int, events: np.ndarray, parameter: int, groups: Sequence[int], /) -> np.ndarray: ...

class Arithmetic:
    def __init__(self, operations: Sequence[tuple[int, int, int, float]], /) -> None: ...
    def settle(self, rows: np.ndarray, /) -> tuple[int, int, np.ndarray]: ...

class Form:
    def __init__(
        self,
        roles: Sequence[int],
        first_total: int,
        operations: Sequence[tuple[int, int, int, float]],
        sums: Sequence[_Pairs],
        flows: Sequence[Sequence[int]],
        tracings: Sequence[Sequence[tuple[_Pairs, int, int, int, int]]],
        infections_per_case: int,
        removal: int,
        participation: int,
        joins: _Pairs,
        leaves: _Pairs,
        /,
    ) -> None: ...
    def link_ends(self, lumped: bool, /) -> tuple[list[int], list[int]]: ...

class Derivative:
    def __init__(
        self, model: str | Form, isa: str, plan: Plan, events: np.ndarray, day: float, states: Sequence[int], /
    ) -> None: ...
    def __call__(self, y: np.ndarray, /) -> np.ndarray: ...
    def hazards(self, y: np.ndarray, /) -> _Hazards: ...
    def moves(self, y: np.ndarray, /) -> list[tuple[int, int, int, float]]: ...

def statements(model: str, /) -> dict[str, Any]: ...
def describe(model: str, /) -> tuple[list[str], list[str], int]: ...
def rows_of(
    ends: np.ndarray, weights: np.ndarray, rows: int, /
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int, list[int], bool]: ...
def places_in_shuffle(everyone: int, seed: int, people: np.ndarray, /) -> np.ndarray: ...
def instruction_sets() -> list[str]: ...
def solve(
    model: str | Form, isa: str, plan: Plan, rtol: float, atol: float, method: int, states: int, /
) -> tuple[np.ndarray, _Outcomes]: ...
def sweep(
    model: str | Form,
    isa: str,
    plan: Plan,
    rtol: float,
    atol: float,
    method: int,
    kept: Sequence[_Readout],
    threads: int,
    progress: Callable[[float], None],
    /,
) -> tuple[np.ndarray, _Outcomes]: ...
def generations(
    model: str | Form,
    isa: str,
    plan: Plan,
    events: np.ndarray,
    infectees: Sequence[int],
    counting: Sequence[int],
    people: np.ndarray,
    discount: float,
    /,
) -> tuple[float, _Hazards, list[float], list[float]] | None: ...
def reproduction(
    model: str | Form,
    isa: str,
    plan: Plan,
    events: np.ndarray,
    infectees: Sequence[int],
    counting: Sequence[int],
    unreported: Sequence[int],
    states: np.ndarray,
    scenarios: Sequence[int],
    threads: int,
    progress: Callable[[float], None],
    /,
) -> tuple[np.ndarray, int]: ...
def simulate(
    model: str | Form,
    plan: Plan,
    networks: Networks | None,
    key: Sequence[int],
    first_run: int,
    own_streams: bool,
    replicates: int,
    kept: Sequence[Sequence[int]],
    keep_rt: bool,
    line_list: bool,
    memory: int,
    threads: int,
    progress: Callable[[float], None],
    as_if_large: bool,
    most_infections: int,
    cases_left: Sequence[int],
    /,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, _Outcomes]: ...
