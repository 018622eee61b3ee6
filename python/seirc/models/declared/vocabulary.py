"""The words in which a model is declared. They hold what they are given, and `define` checks it."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...storage import stored

Rate = float | str
Only = str | Sequence[str] | None


def listed(value: Any) -> tuple[Any, ...]:
    """One thing, several or none, as a tuple."""
    if value is None:
        return ()
    if isinstance(value, (set, frozenset)):
        return tuple(sorted(value, key=str))
    return (value,) if isinstance(value, (str, Mapping)) or not np.iterable(value) else tuple(value)


def _plain(value: Any) -> Any:
    """So that equal statements print and save alike, whatever types they were written in."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool) and -1e308 < value < 1e308  # type: ignore[operator]
    return float(value) if is_number else value


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {_written(item)}' for key, item in value.items())}}}"
    if isinstance(value, int) and value.bit_length() > 256:
        return "..."
    return repr(value).removesuffix(".0")


class _Statement:
    def __post_init__(self) -> None:
        fields = vars(self)
        fields.update({name: _plain(value) for name, value in fields.items()})
        for name in {"only", "trace"} & fields.keys():
            if name == "trace" or fields[name] is not None:
                fields[name] = tuple(map(_plain, listed(fields[name])))

    def __repr__(self) -> str:
        parts = []
        for field in dataclasses.fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            if field.name == "trace" and len(value) == 1:
                [value] = value
            if not field.kw_only and field.name != "by":
                parts.append(_written(value))
            elif repr(value) != repr(field.default):
                parts.append(f"{field.name}={_written(value)}")
        return f"{type(self).__name__}({', '.join(parts)})"


@stored
@dataclasses.dataclass(frozen=True, repr=False)
class Trace(_Statement):
    """Whom a person reaches as a `Flow` moves them. Those reached move from `source` to `target`.

    Each person whom they infected is reached with chance `infectees`, and the one who infected them with chance
    `infector` (agents only). So are `strangers` random people, on average. Each is a number, or arithmetic as text
    on parameters and `N`. `only` narrows the source as in a `Flow`, and `total` counts those who move.
    """

    source: str
    target: str
    _: dataclasses.KW_ONLY
    only: Only = None
    infectees: Rate = 0.0
    infector: Rate = 0.0
    strangers: Rate = 0.0
    total: str | None = None


@stored
@dataclasses.dataclass(frozen=True, repr=False)
class Flow(_Statement):
    """A move from `source` to `target`, which each person makes at `rate` a day.

    Either is a stage, a layer or a compartment. `only` keeps those of the source whose stage or layer it lists.
    `rate` is a number, or arithmetic as text on parameters, `N` and current counts. It is one person's, so an
    equation's `gamma * I` is `Flow("I", "R", "gamma")`, and its `beta * S * I / N` is an `Infection`. `total` names a
    running total that counts the moves. `trace` is a `Trace`, or a list of them.

    A flow out of a stage with a shape moves people on through its phases, and out of the last. With `any_phase=True`
    it takes them from whichever phase they are in, as a drug that cuts an incubation short does.
    """

    source: str
    target: str
    rate: Rate
    _: dataclasses.KW_ONLY
    only: Only = None
    total: str | None = None
    trace: Trace | Sequence[Trace] | None = ()
    any_phase: bool | None = None

    def _saved_fields(self) -> dict[str, Any]:
        """Without an `any_phase` that was not given, so that earlier releases can open the file."""
        return {name: value for name, value in vars(self).items() if name != "any_phase" or value is not None}


@stored
@dataclasses.dataclass(frozen=True, repr=False)
class Infection(_Statement):
    """A move from `source` to `target` that other people cause.

    `by` gives the rate at which each kind of person infects, as in `{"I": "R0 / tau_inf"}`. Each person's hazard is
    `susceptibility` times the sum of `rate * count / N` over those. `only` narrows the source as in a `Flow`.

    Every such move counts in `infections`, and in `total` if there is one, and links the infector to the infectee
    for tracing.
    """

    source: str
    target: str
    by: Mapping[str, Rate] = dataclasses.field(hash=False)
    _: dataclasses.KW_ONLY
    susceptibility: Rate = 1.0
    only: Only = None
    total: str | None = None


Statement = Flow | Infection | Trace


def traces_of(flow: Flow | Infection) -> tuple[Trace, ...]:
    return getattr(flow, "trace", ())


def statements_of(flow: Flow | Infection) -> tuple[Statement, ...]:
    return flow, *traces_of(flow)
