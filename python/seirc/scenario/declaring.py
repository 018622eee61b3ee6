"""The `model` section, which declares a model or extends the one that `meta` names."""

from __future__ import annotations

from typing import Any

from ..base import checks
from ..base.arithmetic import plain_number
from ..base.errors import InputError, abridged
from ..files.document import META_KEYS, Node
from ..models import Flow, Infection, Model, Parameter, Trace, define
from ..models.declared.vocabulary import Rate
from .meta import number_in

_KEYS = ("name", "stages", "layers", "parameters", "flows", "shapes", "limits", "reports", "infectious_period")
_ENDS = ("source", "target")
_NUMBERS = {Flow: ("rate",), Infection: ("susceptibility",), Trace: ("infectees", "infector", "strangers")}
_PARTS = {Flow: ("trace", "any_phase"), Infection: ("by",), Trace: ()}


def read_model(section: Node, base: Model | None, settings: dict[str, Node]) -> Model:
    """`settings` are the scenario's parameters, which may choose the form of the model that is extended."""
    given = {key: node for key, node in section.entries([*_KEYS, "without"]).items() if node.content is not None}
    flows = [(node, _flow(node)) for node in (given["flows"].items() if "flows" in given else [])]
    parts: dict[str, Any] = {key: _READERS[key](node) for key, node in given.items() if key != "flows"}
    parts["flows"] = [flow for _, flow in flows]
    if base is None and ("stages" not in given or "without" in given):
        raise section.error("to declare a model, give its `stages`. To extend one, name it as `model` under `meta:`.")
    if base is not None:
        base = _in_chosen_form(base, settings)
    try:
        return define(parts.pop("name", "Model"), **parts) if base is None else base.extend(**parts)
    except InputError as error:
        culprit = next((node for node, flow in flows if str(error).startswith(f"In {abridged(flow)}:")), section)
        raise culprit.error(str(error)) from None


def _in_chosen_form(model: Model, settings: dict[str, Node]) -> Model:
    for name, about in model.describe().items():
        if about.options and name in settings:
            with settings[name].blamed():
                model = model.replace(**{name: checks.keyword(name, settings[name].text(), about.options)})
    return model


def _flow(node: Node) -> Flow | Infection:
    return _statement(node, Infection if "by" in _entries(node) else Flow)


def _statement(node: Node, kind: type) -> Any:
    entries = node.entries([*_ENDS, *_NUMBERS[kind], *_PARTS[kind], "only", "total"])
    for key in (*_ENDS, "rate") if kind is Flow else _ENDS:
        if key not in entries:
            remedy = "give it, or `by` for an infection" if key == "rate" else "give it"
            raise node.error(f"`{key}` is missing: {remedy}.")
    readers: dict[str, Any] = {
        **dict.fromkeys(_NUMBERS[kind], _rate),
        "only": names_in,
        "any_phase": Node.truth,
        "by": _rates,
        "trace": lambda traces: [_statement(trace, Trace) for trace in _one_or_more(traces) if _entries(trace)],
    }
    return kind(**{key: readers.get(key, Node.text)(part) for key, part in entries.items()})


def _entries(node: Node) -> dict[str, Node]:
    for key, part in (entries := node.entries()).items():
        if part.content is None and ")" in key:
            raise part.error('a comma has split a rate. Within braces, put it in quotes: "min(1, beds / H)".')
    if not entries:
        raise node.error("it is empty: fill it in, or leave it out.")
    return entries


def _one_or_more(node: Node) -> list[Node]:
    return node.items() if isinstance(node.content, list) else [node]


def names_in(node: Node) -> list[str]:
    """A list, or names with commas between."""
    return [name.strip() for each in _one_or_more(node) for name in each.text().split(",")]


def _rate(node: Node) -> Rate:
    return node.text() if (number := plain_number(node.text())) is None else number


def _rates(node: Node) -> dict[str, Rate]:
    return {name: _rate(part) for name, part in (_entries(node) if node.content else {}).items()}


def _parameter(name: str, node: Node) -> float | Parameter:
    if name in META_KEYS:
        raise node.error(f"{name} is a key of `meta` too, so --set could not tell them apart. Choose another name.")
    if not isinstance(node.content, dict):
        return number_in(node)
    entries = node.entries(("default", "meaning", "unit", "low", "high", "advice"))
    if "default" not in entries:
        raise node.error("`default` is missing: give it.")
    read: Any = {
        key: number_in(part) if key in ("default", "low", "high") else part.text() for key, part in entries.items()
    }
    return Parameter(**read)


def _unwanted(node: Node) -> Any:
    if isinstance(node.content, str):
        return node.text()
    if isinstance(node.content, list):
        return tuple(names_in(node))
    entries = _entries(node)
    return tuple(entries[end].text() for end in _ENDS) if entries.keys() == set(_ENDS) else _flow(node)


_READERS: dict[str, Any] = {
    "name": Node.text,
    "stages": names_in,
    "layers": names_in,
    "parameters": lambda node: {name: _parameter(name, part) for name, part in node.entries().items()},
    "shapes": lambda node: {name: number_in(part) for name, part in node.entries().items()},
    "limits": _rates,
    "reports": lambda node: {name: names_in(part) for name, part in node.entries().items()},
    "infectious_period": _rate,
    "without": lambda node: [_unwanted(each) for each in _one_or_more(node)],
}
