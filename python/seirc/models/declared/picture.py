"""What of a model goes into its diagram. Importing this imports Matplotlib."""

from __future__ import annotations

from matplotlib.axes import Axes

from ...base import limits
from ...base.errors import InputError
from ...plots.diagrams import Arrow, Graph, draw_graphs
from .structure import Structure
from .vocabulary import Flow, Infection, Rate, Statement, statements_of

_STAGE, _LAYER = range(2)


def draw_flows(structure: Structure, title: str, ax: object) -> Axes:
    """Stages and layers are drawn apart, as most flows change one of them alike throughout the other."""
    declaration = structure.declaration
    if max(len(declaration.stages), len(declaration.layers)) > limits.DIAGRAM_BOXES:
        raise InputError(
            f"{title} has more than {limits.DIAGRAM_BOXES} stages or layers, too many to draw: list model.flows."
        )
    phased = {name: f"{name}\n{count} phases" for name, count in declaration.shapes.items() if count > 1}
    graphs = {
        "stages": Graph({stage: phased.get(stage, stage) for stage in declaration.stages}, _arrows(structure, _STAGE)),
        "layers": Graph({layer: layer for layer in declaration.layers}, _arrows(structure, _LAYER)),
    }
    return draw_graphs(ax, {heading: graph for heading, graph in graphs.items() if graph.boxes}, title)


def _arrows(structure: Structure, side: int) -> dict[Arrow, list[str]]:
    names, arrows = structure.names, dict[Arrow, dict[str, None]]()
    for flow in structure.declaration.flows:
        for statement in statements_of(flow):
            stays = side == _STAGE and all(source == target for source, target in names.moves_of(statement))
            for source, target in names.moves_of(statement):
                ends = names.parts[source][side], names.parts[target][side]
                if ends[0] != ends[1] or stays:
                    lines = arrows.setdefault(Arrow(*ends, type(statement).__name__.lower()), {})
                    lines |= dict.fromkeys(_lines(structure, statement))
    return {arrow: list(lines) for arrow, lines in arrows.items()}


def _lines(structure: Structure, statement: Statement) -> list[str]:
    if isinstance(statement, Flow):
        limit = structure.declaration.limits.get(statement.total or "")
        return [_text(statement.rate) + ("" if limit is None else f", at most {_text(limit)} a day")]
    if isinstance(statement, Infection):
        stages = (structure.names.parts[each][_STAGE] for name in statement.by for each in structure.names.people[name])
        return [f"by {', '.join(statement.by if len(statement.by) < 4 else dict.fromkeys(stages))}"]
    reached = {whom: getattr(statement, whom) for whom in ("infectees", "infector", "strangers")}
    return [f"{whom}: {_text(number)}" for whom, number in reached.items() if number]


def _text(rate: Rate) -> str:
    return rate if isinstance(rate, str) else f"{rate:.4g}"
