"""SEIR-TTI in the rule-based form that its authors also ran."""

from __future__ import annotations

import functools

from ..storage import stored
from .base import Model, Reported, as_in, model_class
from .form import Arithmetic, Form, Move, Role
from .parameters import DRIFT
from .seirtti import SEIRTTI

_PEOPLE = [stage + layer for stage in "SEIR" for layer in "UD"]
_TOKENS = [f"C{stage}" for stage in "SEIR"]
_TOTALS = ["infections", "positives", "quarantines", "Rt"]
_STATES = [*_PEOPLE, *_TOKENS, "", *_TOTALS]  # the nameless one takes the tokens that go


@stored
@model_class
class SEIRTTIRules(Model):
    """The rule-based form of SEIR-TTI, in which the tokens CS, CE, CI and CR stand for traceable contacts.

    Its tracing is a product of three counts over one N, and so grows stronger with the population. It suits only
    the small populations that it was written for: in any other, use `SEIRTTI`.
    """

    beta: float = as_in(SEIRTTI, "beta")
    c: float = as_in(SEIRTTI, "c")
    alpha: float = as_in(SEIRTTI, "alpha")
    gamma: float = as_in(SEIRTTI, "gamma")
    theta: float = as_in(SEIRTTI, "theta")
    kappa: float = as_in(SEIRTTI, "kappa")
    eta: float = as_in(SEIRTTI, "eta")
    chi: float = as_in(SEIRTTI, "chi")

    def _runs_as(self, agents: bool) -> Form:
        return _form(agents)

    def _compartments(self) -> list[str]:
        return list(_PEOPLE)

    def _stages(self) -> dict[str, str]:
        return {stage: f"{stage}U" for stage in "SEIR"}

    def _reported(self, states: list[str]) -> Reported:
        stages = {stage: [f"{stage}U", f"{stage}D"] for stage in "SEIR"}
        common = {
            "susceptible": stages["S"],
            "exposed": stages["E"],
            "infectious": stages["I"],
            "isolated": _PEOPLE[1::2],
        }
        return common | {name: [name] for name in _TOTALS} | stages | {name: [name] for name in _PEOPLE + _TOKENS}


@functools.cache
def _form(agents: bool) -> Form:
    table = Arithmetic([*SEIRTTIRules.describe(), DRIFT])
    at, of = _STATES.index, table.input
    contacts = table.apply("*", of("c"), of(DRIFT))

    def times(*factors: int) -> int:
        return table.apply("*", *factors)

    def count(name: str) -> int:
        return table.count([at(name)])

    def move(source: str, target: str, rate: int, **more: int) -> Move:
        return Move(at(source), at(target), rate, **more)

    def meeting(stage: str, others: int, share: int = table.one) -> Move:
        rate = table.apply("/", times(share, contacts), of("N"))
        return move("IU", "IU", rate, factor=others, tally=at(f"C{stage}"), tally_change=1)

    infecting = {at("IU"): times(of("beta"), contacts)}
    other_cases = table.at_least_zero(table.apply("-", count("IU"), table.one)) if agents else count("IU")
    tracing = table.apply("/", times(of("theta"), of("chi"), of("eta")), of("N"))
    moves = [
        move("SU", "EU", table.one, by=table.sum_of(infecting), total=at("infections"), tally=at("CE"), tally_change=1),
        meeting("S", count("SU"), table.apply("-", table.one, of("beta"))),
        meeting("E", count("EU")),
        meeting("I", other_cases),
        meeting("R", count("RU")),
        *(move(source, target, of("alpha")) for source, target in (("EU", "IU"), ("ED", "ID"), ("CE", "CI"))),
        *(move(source, target, of("gamma")) for source, target in (("IU", "RU"), ("ID", "RD"), ("CI", "CR"))),
        *(move(token, "", of("gamma")) for token in _TOKENS),
        move("IU", "ID", of("theta"), total=at("positives")),
        move("SD", "SU", of("kappa")),
        move("RD", "RU", of("kappa")),
    ]
    for stage, token in zip("SEIR", _TOKENS, strict=True):
        counted = {"total": at("quarantines"), "tally": at(token), "tally_change": -1}
        moves.append(move(f"{stage}U", f"{stage}D", tracing, factor=times(count("ID"), count(token)), **counted))

    by_stage = {"S": Role.SUSCEPTIBLE, "E": Role.EXPOSED, "I": Role.INFECTIOUS, "R": 0}
    roles = [int(by_stage[name[0]] | Role.ISOLATED * (name[1] == "D")) if name in _PEOPLE else 0 for name in _STATES]
    per_case = table.infections_per_case([({at("SU"): table.one}, infecting)], [at("IU"), at("ID")])
    return Form(_STATES, roles, table, moves, per_case, of("gamma"))
