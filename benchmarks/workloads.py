"""What the benchmarks run."""

from __future__ import annotations

from typing import Any

import numpy as np

import seirc
from seirc.reference.systems import system_of

MODEL = seirc.SEIRC()
PEOPLE = 67e6
COUNTRY: dict[str, Any] = {"population": PEOPLE, "initial": {"I": 1000}, "days": 365}
DAYS = np.arange(366.0)
NAMES = seirc.reference.state_names(MODEL)
R0_VALUES = np.linspace(1.5, 3.5, 4096)


def crowd(people: float, infectious: float = 0.01) -> dict[str, Any]:
    return {"population": people, "initial": {"I": round(people * infectious)}, "days": 365}


def compartments(result: seirc.Result) -> np.ndarray:
    """[day, compartment]"""
    return np.transpose([result[name] for name in NAMES])


def exact(model: seirc.Model = MODEL) -> np.ndarray:
    """From the reference, so that our own error is not measured against ourselves."""
    return compartments(seirc.reference.solve(model, **COUNTRY, rtol=1e-12, atol=1e-8))


def start() -> np.ndarray:
    return compartments(seirc.solve(MODEL, **COUNTRY | {"days": 0}))[0]


def polynomial(model: seirc.Model = MODEL) -> tuple[np.ndarray, np.ndarray]:
    """Blocks B and weights W such that y' = B[0] y + Σ_k (W[k] · y) B[k + 1] y."""
    system = system_of(model, PEOPLE)
    return system.blocks[:, : len(NAMES)], np.array(list(system.weights.values()))
