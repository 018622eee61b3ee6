"""Models that are stated as flows: `define`, and `extend` on what it gives and on SEIR, SEIRT and SEIRC."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, shown
from ...storage import stored
from ..base import Gap, Model, Reported, homes_by_share
from ..cautions import as_cautious_as
from ..form import Form
from ..parameters import Parameter
from .declaration import Declaration, check_ordered, given
from .formulas import names_in, read_formula
from .structure import Structure
from .vocabulary import Flow, Infection, Rate, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Parameters = Mapping[str, float | Parameter | Sequence[float] | Mapping[str, float]]
Flows = Iterable[Flow | Infection]
Reports = Mapping[str, str | Sequence[str]]


class StatedModel(Model):
    """A model whose flows can be listed, drawn and added to."""

    _structure: Structure

    @property
    def stages(self) -> list[str]:
        """The stages of illness."""
        return list(self._structure.declaration.stages)

    @property
    def layers(self) -> list[str]:
        """The layers, such as free and isolated, that each stage has. There may be none."""
        return list(self._structure.declaration.layers)

    @property
    def flows(self) -> list[Flow | Infection]:
        """Every flow, in the vocabulary of `define`."""
        return list(self._structure.declaration.flows)

    def extend(
        self,
        name: str | None = None,
        *,
        stages: Sequence[str] | None = None,
        layers: Sequence[str] | None = None,
        parameters: Parameters | None = None,
        flows: Flows | None = None,
        shapes: Mapping[str, int] | None = None,
        limits: Mapping[str, Rate] | None = None,
        reports: Reports | None = None,
        infectious_period: Rate | None = None,
        without: Any = None,
    ) -> DeclaredModel:
        """A new model: this one with these parts added, which are as for `define`.

        A parameter, shape, limit or report replaces one of the same name. `without` takes flows out, each given as
        in `model.flows` or as `(source, target)`, and parameters that are then unused, by name.
        """
        old = self._structure.declaration.without(without)
        more_stages, more_layers = check_ordered("stages", stages), check_ordered("layers", layers)
        added = given("parameters", parameters, "{'tau_r': 180}")
        reset = {key: value for key, value in added.items() if key in old.parameters and type(value) is not Parameter}
        described = {key: value for key, value in added.items() if key not in reset}
        # That nobody is isolated may cease to be true, and a wrong zero is worse than no answer.
        kept = {key: members for key, members in old.reports.items() if members or not (more_stages or more_layers)}
        declaration = Declaration(
            self._extended_name if name is None else name,
            old.stages + more_stages,
            old.layers + more_layers,
            old.parameters | _own(described),
            old.flows + listed(flows),
            old.shapes | given("shapes", shapes, "{'E': 3}"),
            old.limits | given("limits", limits, "{'tests': 5000}"),
            kept | given("reports", reports, "{'isolated': ['home']}"),
            old.infectious_period if infectious_period is None else infectious_period,
            old.participation,
        )
        values = {key: value for key, value in vars(self).items() if key in old.parameters and key not in described}
        model = as_cautious_as(self, DeclaredModel(Structure(declaration), values | reset), added)
        if len(more_layers) == 1 and not old.layers:
            checks.warn(f"{self._name} has no layers, so everyone is in {more_layers[0]}: list the usual layer first.")
        if more_stages and (stuck := model._structure.left_isolated(more_stages)):
            checks.warn(
                f"People stay isolated for good in {', '.join(stuck[:8])}, as a flow with only= does not take in new "
                "stages: add flows that release them, or let only the free enter."
            )
        return _announced(model, self._structure.unused_parameters())

    def diagram(self, *, ax: Axes | None = None) -> Axes:
        """Draws the stages, the layers and the flows between them, on `ax` or in a new figure."""
        from .picture import draw_flows

        return draw_flows(self._structure, self._name, ax)

    def _repr_latex_(self) -> str:
        from .notation import equations

        return equations(self._structure, vars(self))

    @property
    def _extended_name(self) -> str:
        return f"Extended{self._name}"


@stored
class DeclaredModel(StatedModel):
    """A model of your own, which goes wherever a shipped one does. Make it with `define` or `extend`."""

    __slots__ = ("_structure",)  # outside `vars`, which holds the parameters alone

    def __init__(self, structure: Structure, values: Mapping[str, object]) -> None:
        object.__setattr__(self, "_structure", structure)
        for name in structure.declaration.parameters:
            if hasattr(DeclaredModel, name):
                raise InputError(f"{shown(name)} cannot name a parameter, as every model has it: choose another name.")
        self._set(values)

    def describe(self) -> Mapping[str, Parameter]:  # type: ignore[override]
        """A `Parameter` for each name, with its default, meaning, unit and range."""
        return self._structure.declaration.parameters

    def replace(self, **changes: object) -> DeclaredModel:
        """A copy with some parameters changed, each given by name: `model.replace(R0=3)`."""
        return as_cautious_as(self, DeclaredModel(self._structure, vars(self) | changes), changes)

    def __setattr__(self, name: str, value: object) -> None:
        raise dataclasses.FrozenInstanceError(f"A model is frozen: use model.replace({name}=...).")

    def __delattr__(self, name: str) -> None:
        raise dataclasses.FrozenInstanceError("A model is frozen: use model.extend(without=...).")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DeclaredModel) and self._saved_fields() == other._saved_fields()

    def __hash__(self) -> int:
        return hash((self._name, frozenset(vars(self).items())))

    def __reduce__(self) -> Any:
        return DeclaredModel, (self._structure, vars(self))

    def _saved_fields(self) -> dict[str, Any]:
        return {"declaration": self._structure.declaration, "values": self.parameters}

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> DeclaredModel:
        return cls(Structure(fields["declaration"]), fields["values"])

    @property
    def _name(self) -> str:
        return self._structure.declaration.name

    @property
    def _extended_name(self) -> str:
        return self._name

    @property
    def _gaps(self) -> Mapping[str, Gap]:
        return self._structure.doubts.gaps

    @property
    def _running_totals(self) -> tuple[str, ...]:
        return self._structure.running_totals

    @property
    def _limiting(self) -> dict[str, list[str]]:
        limits = self._structure.declaration.limits
        return {total: list(names_in(read_formula(total, limit))) for total, limit in limits.items()}

    def _check_together(self, values: Mapping[str, Any]) -> None:
        self._structure.numbers.check(values)

    def _runs_as(self, agents: bool) -> Form:
        return self._structure.form

    def _reported(self, states: list[str]) -> Reported:
        return self._structure.reported()

    def _compartments(self) -> list[str]:
        return list(self._structure.names.parts)

    def _homes_of_the_rest(self) -> list[str]:
        first, rule = self._compartments()[0], self._structure.declaration.participation
        if rule is None:
            return [first]
        joined = self._structure.names.compartment(self.stages[0], rule.joins.get(self.layers[0], self.layers[0]))
        return homes_by_share(first, joined, vars(self)[rule.parameter])

    def _starting_places(self) -> dict[str, str]:
        return self._structure.starting_places


def define(
    name: str,
    *,
    stages: Sequence[str],
    layers: Sequence[str] | None = None,
    parameters: Parameters | None = None,
    flows: Flows,
    shapes: Mapping[str, int] | None = None,
    limits: Mapping[str, Rate] | None = None,
    reports: Reports | None = None,
    infectious_period: Rate | None = None,
) -> DeclaredModel:
    """A model of your own, which runs on both engines.

    `name` is what results and errors call it. A person has one of the `stages` and one of any `layers`, and starts in
    the first of each. `flows` is a list of `Flow` and `Infection`. Their rates may name the `parameters`, each of
    which is a number or a `Parameter`.

    `shapes={"E": 3}` makes a stay Erlang. `limits={"tests": 5000}` caps the daily rate of a total.
    `reports={"isolated": ["home"]}` gives results further names, and `infectious_period` gives them `Rt`, the
    SEIR-TTI paper's measure of transmission. For the cases that each case causes, see `result.reproduction()`.
    """
    own = _own(given("parameters", parameters, "{'R0': 2.5}"))
    parts: list[Any] = [name, stages, layers, own, flows, shapes, limits, reports, infectious_period]
    return _announced(DeclaredModel(Structure(Declaration(*parts)), {}), [])


def _own(parameters: dict[str, Any]) -> dict[str, Any]:
    for name, about in parameters.items():
        if isinstance(about, Parameter) and np.size(about.options):
            raise InputError(f"parameters[{name!r}] has options, but a rate needs a number: declare each form apart.")
    return parameters


def _announced(model: DeclaredModel, known_unused: list[str]) -> DeclaredModel:
    if unused := [name for name in model._structure.unused_parameters() if name not in known_unused]:
        noun = "parameters" if len(unused) > 1 else "parameter"
        checks.warn(
            f"Nothing in {model._name} uses the {noun} {', '.join(unused)}: "
            "use it in a rate, or leave it out (in extend, name it in without=)."
        )
    for doubt in model._structure.doubts.warnings:
        checks.warn(doubt)
    return model
