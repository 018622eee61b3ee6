"""The models: their parameters, and the names of what they report."""

from .base import Model
from .seirc import SEIR, SEIRC, SEIRT, SEIRCCompact, SEIRCSustained
from .seirtti import SEIRTTI

MODELS: dict[str, type[Model]] = {
    model.__name__: model for model in (SEIR, SEIRT, SEIRC, SEIRCSustained, SEIRCCompact, SEIRTTI)
}

__all__ = ["MODELS", "SEIR", "SEIRC", "SEIRT", "SEIRTTI", "Model", "SEIRCCompact", "SEIRCSustained"]
