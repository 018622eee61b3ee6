"""A rate as a tree of operations."""

from __future__ import annotations

import ast
import functools
from collections.abc import Iterator
from typing import NamedTuple

from ...base import checks
from ...base.arithmetic import check_depth, parse
from ...base.errors import InputError, choices, shown
from ...base.groups import is_several


class Call(NamedTuple):
    operation: str
    operands: tuple[Formula, ...]


Formula = float | str | Call  # a string is a name

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_FUNCTIONS = ("min", "max", "exp", "log", "sqrt")
_GRAMMAR = f"Use numbers, names, + - * / **, brackets, {', '.join(_FUNCTIONS)}."


def read_formula(name: str, value: object) -> Formula:
    if not isinstance(value, str):
        if callable(value):
            raise InputError(f"{name}={shown(value)} is a function: write it as text, such as '1 / tau_inf'.")
        if is_several(value):
            raise InputError(f"{name}={shown(value)} is no number: to differ by group, name a parameter that does.")
        return checks.number(name, value)
    try:
        return _read_text(value)
    except InputError as error:
        raise InputError(f"{name} cannot be read, as {error}") from None


def names_in(formula: Formula) -> Iterator[str]:
    if isinstance(formula, str):
        yield formula
    elif isinstance(formula, Call):
        for operand in formula.operands:
            yield from names_in(operand)


@functools.lru_cache(maxsize=4096)
def _read_text(text: str) -> Formula:
    return _from_tree(parse(text, _GRAMMAR), 0)


def _from_tree(node: ast.expr, depth: int) -> Formula:
    check_depth(depth)

    def call(operation: str, *parts: ast.expr) -> Call:
        return Call(operation, tuple(_from_tree(part, depth + 1) for part in parts))

    match node:
        case ast.Constant(value=float(number)):
            return number
        case ast.Name(id=name):
            return name[1:]
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return _from_tree(operand, depth + 1)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return call("-", operand)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return call(_OPERATORS[type(operator)], left, right)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            _check_call(name[1:], len(arguments))
            return call(name[1:], *arguments)
        case ast.Tuple():
            raise InputError("it has a comma. Write decimals with a point (0.033), and thousands as 5_000.")
    raise InputError(f"it is not arithmetic that a rate allows. {_GRAMMAR}")


def _check_call(name: str, arguments: int) -> None:
    if name not in _FUNCTIONS:
        raise InputError(f"{shown(name)} is not a function. To multiply, write *. {choices(name, _FUNCTIONS)}")
    takes_several = name in ("min", "max")
    if arguments < 2 if takes_several else arguments != 1:
        raise InputError(f"{name} is given {arguments} numbers. Give it {'two or more' if takes_several else 'one'}.")
