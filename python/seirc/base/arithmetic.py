"""Reads arithmetic from text. Python's parser builds the tree, and nothing in it is ever executed."""

from __future__ import annotations

import ast
import contextlib
import math
import re
import unicodedata

from . import limits
from .errors import InputError, shown

_TOKEN = re.compile(r"(?P<number>(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?)|(?P<name>[^\W\d]\w*)")
_CHARACTERS = re.compile(r"[\w\s.,+\-*/()\[\]]*")


def parse(text: str, grammar: str) -> ast.expr:
    """Every number in the tree is a float, and every name has gained a leading underscore."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"it is longer than {limits.EXPRESSION_LENGTH} characters. Name some of its parts.")
    plain = " ".join(re.sub("[−–]", "-", text).replace("^", "**").split())
    plain = re.sub(r"""\[ ?(['"])(\w+)\1 ?\]""", r"[\2]", plain)
    with contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        if _CHARACTERS.fullmatch(plain) and plain == unicodedata.normalize("NFKC", plain):
            return ast.parse(_TOKEN.sub(_respelt, plain).strip(), mode="eval").body
    raise InputError(f"{shown(text)} is not a number or arithmetic. {grammar}")


def check_depth(depth: int) -> None:
    if depth > limits.EXPRESSION_NESTING:
        raise InputError(f"it is more than {limits.EXPRESSION_NESTING} operations deep. Name some of its parts.")


def plain_number(text: str) -> float | None:
    with contextlib.suppress(ValueError):
        if _TOKEN.fullmatch(text.lstrip("+-")) and not text.lstrip("+-")[0].isalpha():
            return float(text)
    return None


def is_name(text: str) -> bool:
    """Whether arithmetic would read this as one name, and as written."""
    return text.isidentifier() and bool(_TOKEN.fullmatch(text)) and text == unicodedata.normalize("NFKC", text)


def _respelt(token: re.Match[str]) -> str:
    """Makes each number a float, so that a power cannot grow without end, and keeps names clear of Python's words."""
    if token["name"]:
        return f" _{token['name']}"
    if not math.isfinite(number := float(token["number"])):
        raise ValueError
    return f"{number!r} "
