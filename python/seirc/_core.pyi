from collections.abc import Callable, Sequence

import numpy as np

_Readout = Sequence[tuple[int, float]]
_Outcomes = tuple[np.ndarray, np.ndarray, np.ndarray]

class Plan:
    def __init__(
        self,
        row: Sequence[float],
        seeds: Sequence[tuple[int, bool, int]],
        interventions: Sequence[tuple[int, bool, int, int, int, Sequence[tuple[int, int]]]],
        gauges: Sequence[_Readout],
        alarms: Sequence[_Readout],
        times: np.ndarray,
        varied: Sequence[int],
        values: np.ndarray,
        /,
    ) -> None: ...

class Derivative:
    def __init__(
        self, model: str, isa: str, parameters: Sequence[float], population: float, states: Sequence[int], /
    ) -> None: ...
    def __call__(self, y: np.ndarray, /) -> np.ndarray: ...

def describe(model: str, /) -> tuple[list[str], list[str], int]: ...
def moves(
    model: str, parameters: Sequence[float], population: float, y: Sequence[float], /
) -> list[tuple[int, int, int, float]]: ...
def instruction_sets() -> list[str]: ...
def solve(
    model: str, isa: str, plan: Plan, rtol: float, atol: float, states: int, /
) -> tuple[np.ndarray, _Outcomes]: ...
def sweep(
    model: str,
    isa: str,
    plan: Plan,
    rtol: float,
    atol: float,
    kept: Sequence[_Readout],
    threads: int,
    progress: Callable[[float], None],
    /,
) -> tuple[np.ndarray, _Outcomes]: ...
def simulate(
    model: str,
    plan: Plan,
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
    /,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, _Outcomes]: ...
