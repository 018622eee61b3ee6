"""Works out the arithmetic and the random draws of a scenario."""

from __future__ import annotations

import ast
import dataclasses
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from ..base import limits
from ..base.arithmetic import check_depth, parse
from ..base.errors import InputError, choices, shown
from ..base.seeds import Seed

Value = Any  # a float, or an array with one for each sample

_DRAWS = {
    "normal": "mean, sd",
    "uniform": "low, high",
    "lognormal": "mean of the log, sd of the log",
    "gamma": "shape, scale",
    "beta": "a, b",
    "triangular": "low, mode, high",
}
_OPERATIONS = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power}
_GROUP_COUNT = re.compile(r"""\bx ?\[ ?(['"]?)(\w+\[.*?\])\1 ?\](?!\])""", re.DOTALL)
_GRAMMAR = "Use numbers, earlier names, + - * / ** and brackets, or a draw such as normal(5, 0.3)."


@dataclasses.dataclass(frozen=True)
class Linear:
    """A constant plus a weighted sum of what a run reports."""

    weights: dict[str, Value]
    constant: Value = 0.0


class Calculator:
    """Works out values for all samples at once. Each draw has its own stream, so sample k stays sample k."""

    def __init__(self, seed: Seed, samples: int) -> None:
        self.names: dict[str, Value] = {}
        self.used: set[str] = set()
        self.draws = 0
        self._parts: dict[str, str] = {}
        self._samples, self._work = samples, 0
        self._entropy = np.random.default_rng(seed).integers(2**63, size=4).tolist()

    def value(self, text: str, reported: Collection[str] = ()) -> Value:
        """With names that are `reported`, the text may be linear in `x[name]`."""
        parts: list[str] = []  # x[deaths[75+]] is no arithmetic, so a plain name stands in for it

        def stand_in(found: re.Match[str]) -> str:
            parts.append(found[2])
            return f"x[_{len(parts) - 1}]"

        written, text = text, _GROUP_COUNT.sub(stand_in, text) if len(text) <= limits.EXPRESSION_LENGTH else text
        self._parts = {f"_{index}": name for index, name in enumerate(parts)}
        if "<" in text or ">" in text:
            raise InputError(
                f"{shown(written)} compares. Write a difference, as in x[IU] - 40000, and give a direction."
            )
        tree = parse(text, _GRAMMAR)
        try:
            with np.errstate(all="raise", under="ignore"):
                return self._evaluate(tree, reported, 0)
        except FloatingPointError as error:
            raise InputError(f"{shown(text)} has no finite value ({error}). Correct it.") from None

    def _evaluate(self, node: ast.expr, reported: Collection[str], depth: int) -> Value:
        check_depth(depth)

        def inner(part: ast.expr) -> Value:
            return self._charged(self._evaluate(part, reported, depth + 1))

        match node:
            case ast.Constant(value=float(number)):
                return number
            case ast.Name(id=name):
                return self._named(name[1:])
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return _combine(np.multiply, -1.0 if isinstance(sign, ast.USub) else 1.0, inner(operand))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATIONS:
                return _combine(_OPERATIONS[type(operator)], inner(left), inner(right))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._draw(name[1:], [inner(argument) for argument in arguments])
            case ast.Subscript(value=ast.Name(id="_x"), slice=ast.Name(id=name)) if reported:
                if (name := self._parts.get(name[1:], name[1:])) not in reported:
                    raise InputError(f"x[{name}] is not reported by this model. {choices(name, reported)}")
                return Linear({name: 1.0})
            case ast.Tuple():
                raise InputError("it has a comma. Write decimals with a point (0.033), and thousands as 67_000_000.")
        raise InputError(f"it is not arithmetic that a scenario allows. {_GRAMMAR}")

    def _named(self, name: str) -> Value:
        if not self.names:
            raise InputError(f"{shown(name)} is not a number, and no name can stand for one here: give a number.")
        if name not in self.names:
            raise InputError(f"{shown(name)} has no value yet. Define it earlier. {choices(name, self.names)}")
        if isinstance(self.names[name], dict):
            raise InputError(f"{name} has a value for each group, and arithmetic takes single numbers: use a helper.")
        self.used.add(name)
        return self.names[name]

    def _draw(self, name: str, arguments: list[Value]) -> Value:
        if name not in _DRAWS:
            raise InputError(f"{shown(name)} is not a random draw. {choices(name, _DRAWS)}")
        usage = f"Write {name}({_DRAWS[name]})."
        if len(arguments) != _DRAWS[name].count(",") + 1 or any(isinstance(each, Linear) for each in arguments):
            raise InputError(f"{name} has the wrong arguments. {usage}")
        self.draws += 1
        try:
            drawn = getattr(np.random.default_rng([*self._entropy, self.draws]), name)(*arguments, size=self._samples)
        except (ValueError, OverflowError) as error:
            raise InputError(f"{name} cannot draw with these arguments ({error}). {usage}") from None
        if not np.isfinite(drawn).all():
            raise InputError(f"{name} draws numbers too large to hold. {usage}")
        return self._charged(drawn)

    def _charged(self, value: Value) -> Value:
        self._work += np.size(value.constant if isinstance(value, Linear) else value)
        if self._work > limits.ARITHMETIC:
            raise InputError(f"the samples need more than {limits.ARITHMETIC:,} operations in all. Take fewer.")
        return value


def _combine(operation: np.ufunc, left: Value, right: Value) -> Value:
    if not isinstance(left, Linear) and not isinstance(right, Linear):
        return operation(left, right)
    left, right = (each if isinstance(each, Linear) else Linear({}, each) for each in (left, right))
    if operation is np.multiply and not left.weights:
        left, right = right, left
    if operation in (np.add, np.subtract):
        names = left.weights | right.weights
        weights = {name: operation(left.weights.get(name, 0.0), right.weights.get(name, 0.0)) for name in names}
    elif operation is not np.power and not right.weights:
        weights = {name: operation(weight, right.constant) for name, weight in left.weights.items()}
    else:
        raise InputError("a condition must be a weighted sum of x[...]. For a ratio, write x[A] - 0.1 * x[B].")
    return Linear(weights, operation(left.constant, right.constant))
