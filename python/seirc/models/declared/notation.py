"""A model's equations in LaTeX, for a notebook."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from .formulas import Call, Formula, read_formula
from .structure import Structure
from .vocabulary import Flow, Infection, Rate, Trace, traces_of

_MOST_EQUATIONS, _TERMS_A_LINE = 120, 4
_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_SUM, _PRODUCT, _WHOLE = range(3)  # how tightly an expression binds


def equations(structure: Structure, values: Mapping[str, Any]) -> str:
    rows = _Equations(structure).rows()
    numbers = [f"{_symbol(name)} = {_number(values[name])}" for name in structure.numbers.parameters]
    if len(rows) > _MOST_EQUATIONS:
        rows[_MOST_EQUATIONS:] = [rf"&\text{{and {len(rows) - _MOST_EQUATIONS} more equations}}"]
    rows += ["&" + r",\quad ".join(numbers[first : first + 6]) for first in range(0, min(len(numbers), 120), 6)]
    return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"


class _Equations:
    """Forces of infection are named λ, hazards of being traced h, and the shares that limits let through f."""

    def __init__(self, structure: Structure) -> None:
        self._names, self._states, self._limits = structure.names, structure.states, structure.declaration.limits
        self._symbols = [_symbol(label) for label in self._states.labels]
        self._slopes: list[list[str]] = [[] for _ in self._symbols]
        self._forces: dict[str, str] = {}
        self._hazards: dict[tuple[object, ...], tuple[str, list[str]]] = {}
        self._demands: dict[str | None, list[str]] = {}
        self._has_links = self._takes_turns = False
        for flow in structure.declaration.flows:
            self._add_infection(flow) if isinstance(flow, Infection) else self._add_flow(flow)

    def rows(self) -> list[str]:
        rows = [
            rf"\frac{{d{symbol}}}{{dt}} &= {_added(terms)}"
            for symbol, terms in zip(self._symbols, self._slopes, strict=True)
        ]
        rows += [f"{symbol} &= {force}" for force, symbol in self._forces.items()]
        rows += [f"{symbol} &= {_added(terms)}" for symbol, terms in self._hazards.values()]
        for total, limit in self._limits.items():
            demand = _added(self._demands[total], broken=False)
            rows.append(rf"{_served(total)} &= \min\left(1, \frac{{{_rate(limit, _SUM) or 1}}}{{{demand}}}\right)")
        if self._has_links:
            rows.append(r"&P[a, x] \text{ counts those in the moving state } x \text{ whose infector is in } a")
        if self._takes_turns:
            rows.append(r"&\text{The traces of one flow act on an infectee in turn, which these sums do not show}")
        return rows

    def _move(self, source: int, target: int, rate: str, *totals: str | None) -> None:
        term = _times(rate, self._symbols[source])
        if source != target:
            self._slopes[source].append(f"- {term}")
            self._slopes[target].append(f"+ {term}")
        for total in dict.fromkeys(filter(None, totals)):
            self._slopes[self._states.places[total][0]].append(f"+ {term}")

    def _add_infection(self, flow: Infection) -> None:
        terms = _added([f"+ {_times(_rate(rate), _symbol(name))}" for name, rate in flow.by.items()])
        force = self._forces.setdefault(rf"\frac{{1}}{{N}} \Big({terms}\Big)", rf"\lambda_{{{len(self._forces) + 1}}}")
        for step in self._states.steps(flow):
            self._move(step.source, step.target, _times(_rate(flow.susceptibility), force), "infections", flow.total)

    def _add_flow(self, flow: Flow) -> None:
        movers = []
        for source, target, speed, completes in self._states.steps(flow):
            rate = _times(rf"{speed} \cdot {_rate(flow.rate) or 1}" if speed > 1 else _rate(flow.rate))
            if completes and flow.total in self._limits:
                self._demands.setdefault(flow.total, []).append(f"+ {_times(rate, self._symbols[source])}")
                rate = _times(_served(flow.total), rate)
            self._move(source, target, rate, flow.total if completes else None)
            movers += [(rate, self._symbols[source])] * completes
        self._takes_turns |= sum(bool(trace.infectees) for trace in traces_of(flow)) > 1
        for trace in traces_of(flow):
            self._add_trace(trace, movers)

    def _add_trace(self, trace: Trace, movers: list[tuple[str, str]]) -> None:
        steps = tuple(self._states.steps(trace))
        if (key := (steps, trace.total)) not in self._hazards:
            self._hazards[key] = f"h_{{{len(self._hazards) + 1}}}", []
            for step in steps:
                self._move(step.source, step.target, self._hazards[key][0], trace.total)
        terms = self._hazards[key][1]
        for rate, mover in movers:
            if trace.strangers:
                terms.append(f"+ {_times(_rate(trace.strangers), rate, _fraction(mover, 'N'))}")
            if trace.infectees:
                terms.append(f"+ {_times(_rate(trace.infectees), rate, _fraction(f'P[{mover}, x]', 'x'))}")
                self._has_links = True


def _served(total: str) -> str:
    return f"f_{{{_word(total)}}}"


def _fraction(above: str, below: str) -> str:
    return rf"\frac{{{above}}}{{{below}}}"


def _times(*factors: str) -> str:
    later = [rf"\cdot {factor}" if factor[0].isdigit() else factor for factor in filter(None, factors)]
    return r"\, ".join(later).removeprefix(r"\cdot ")


def _added(terms: list[str], broken: bool = True) -> str:
    lines = (" ".join(terms[first : first + _TERMS_A_LINE]) for first in range(0, len(terms), _TERMS_A_LINE))
    return (r" \\ &\quad " if broken else " ").join(lines).removeprefix("+ ") or "0"


def _rate(written: Rate, needed: int = _PRODUCT) -> str:
    """A factor of 1 is left out."""
    formula = read_formula("rate", written)
    return "" if formula == 1 else _expression(formula, needed)


def _expression(formula: Formula, needed: int) -> str:
    text, binding = _written(formula)
    return text if binding >= needed else rf"\left({text}\right)"


def _written(formula: Formula) -> tuple[str, int]:
    if not isinstance(formula, Call):
        return (_symbol(formula), _WHOLE) if isinstance(formula, str) else (_number(formula), _PRODUCT)
    first, last = formula.operands[0], formula.operands[-1]
    match formula.operation:
        case "-" if len(formula.operands) == 1:
            return f"-{_expression(first, _PRODUCT)}", _SUM
        case "+" | "-":
            return f"{_expression(first, _SUM)} {formula.operation} {_expression(last, _PRODUCT)}", _SUM
        case "*":
            return _times(_expression(first, _PRODUCT), _expression(last, _PRODUCT)), _PRODUCT
        case "/":
            return _fraction(_expression(first, _SUM), _expression(last, _SUM)), _PRODUCT
        case "**":
            return f"{{{_expression(first, _WHOLE)}}}^{{{_expression(last, _SUM)}}}", _PRODUCT
        case "sqrt":
            return rf"\sqrt{{{_expression(first, _SUM)}}}", _WHOLE
    operands = ", ".join(_expression(operand, _SUM) for operand in formula.operands)
    return rf"\{formula.operation}\left({operands}\right)", _WHOLE


def _number(value: object) -> str:
    if not isinstance(value, (int, float)):
        return r"\text{by group}"
    return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", f"{value:.6g}")


def _symbol(label: str) -> str:
    """What follows an underscore is a subscript, and so are the digits of R0. A phase stands above."""
    name, _, phase = label.partition("#")
    stem, _, rest = re.sub(r"^([^\W\d_]+)(\d+)$", r"\1_\2", name).partition("_")
    subscript = f"_{{{_word(rest)}}}" if rest else ""
    superscript = f"^{{({phase})}}" if phase else ""
    return _word(stem) + subscript + superscript


def _word(text: str) -> str:
    if text in _GREEK.split():
        return f"{{\\{text}}}"
    escaped = text.replace("_", r"\_")
    return escaped if len(escaped) == 1 else rf"\mathrm{{{escaped}}}"
