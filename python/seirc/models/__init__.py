"""The models: their parameters, their flows, and the names of what they report."""

from .base import Model
from .declared.model import DeclaredModel, define
from .declared.vocabulary import Flow, Infection, Trace
from .parameters import Parameter
from .seirc import SEIR, SEIRC, SEIRT, SEIRCCompact, SEIRCSustained
from .seirtti import SEIRTTI
from .seirtti_rules import SEIRTTIRules

MODELS: dict[str, type[Model]] = {
    model.__name__: model for model in (SEIR, SEIRT, SEIRC, SEIRCSustained, SEIRCCompact, SEIRTTI, SEIRTTIRules)
}

__all__ = [
    "MODELS",
    "SEIR",
    "SEIRC",
    "SEIRT",
    "SEIRTTI",
    "DeclaredModel",
    "Flow",
    "Infection",
    "Model",
    "Parameter",
    "SEIRCCompact",
    "SEIRCSustained",
    "SEIRTTIRules",
    "Trace",
    "define",
]
