"""Seeds of random streams."""

from __future__ import annotations

import secrets

import numpy as np

from .errors import InputError, shown

Seed = int | np.random.SeedSequence


def check_seed(seed: object) -> Seed:
    if seed is None:
        return secrets.randbits(53)  # survives a spreadsheet or JSON reader that holds it as a float
    if isinstance(seed, np.random.SeedSequence):
        return seed
    if isinstance(seed, bool) or not isinstance(seed, (int, np.integer)) or not 0 <= int(seed) < 2**256:
        raise InputError(f"seed={shown(seed)} is not a seed: give an integer of at least 0, or a SeedSequence.")
    return int(seed)


def seed_key(seed: Seed) -> list[int]:
    sequence = seed if isinstance(seed, np.random.SeedSequence) else np.random.SeedSequence(seed)
    return sequence.generate_state(4, np.uint64).tolist()
