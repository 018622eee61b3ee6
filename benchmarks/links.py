"""`notify="infectees"` beside heyoka: `python -m benchmarks.links`. heyoka gets ten minutes to compile each mode."""

from __future__ import annotations

import functools
import multiprocessing
import time
from typing import Any

import numpy as np

import seirc

from . import solver_peers as peers
from .timing import duration, machine, race, report, table
from .workloads import COUNTRY, MODEL, NAMES, PEOPLE, compartments, exact, polynomial

LINKED = MODEL.replace(notify="infectees")
TOLERANCE = 1e-9  # the loosest power of ten whose error is within 1e-7 of the population
PATIENCE = 600
NEARLY_NOBODY = 1e-3  # keeps a share smooth while its compartment is empty


def heyoka_system() -> list[tuple[Any, Any]]:
    """The pair closure of docs/closures.md, with the links that `right_hand_side` names."""
    import heyoka as hy

    names = seirc.right_hand_side(LINKED, population=PEOPLE, initial={}).names
    pairs = [tuple(map(NAMES.index, name.split(">"))) for name in names if ">" in name]
    links = dict(zip(pairs, hy.make_vars(*(f"link_{row}_{column}" for row, column in pairs)), strict=True))
    y, slopes = map(list, zip(*peers.heyoka_system(False, LINKED), strict=True))
    blocks, weights = polynomial(LINKED)
    drivers = [hy.expression(1.0), *(peers.dot(row, y) for row in weights)]
    force = next(index for index, block in enumerate(blocks) if block[NAMES.index("E_u"), NAMES.index("S_u")])
    rates = {
        (to, source): peers.dot(blocks[:, to, source], drivers) for to, source in np.argwhere(blocks.any(0)).tolist()
    }

    notifiers = sorted({row for row, _ in pairs if NAMES[row].endswith("_cn")})
    of_infectors = {ends: rate for ends, rate in rates.items() if ends[1] not in notifiers or ends[0] in notifiers}
    for stage in ("E", "I", "Ia"):
        free, reached = NAMES.index(f"{stage}_cu"), NAMES.index(f"{stage}_cq")
        traced = hy.sum([links[row, free] for row in notifiers]) / (1 + LINKED.tau_n)
        slopes[free], slopes[reached] = slopes[free] - traced, slopes[reached] + traced
        hazard = traced / (y[free] + NEARLY_NOBODY)
        of_infectors[free, free] -= hazard
        of_infectors[reached, free] += hazard

    def slope(row: int, column: int) -> Any:
        terms = [of_infectors[row, a] * links[a, b] for a, b in pairs if b == column and (row, a) in of_infectors]
        terms += [rates[column, b] * links[a, b] for a, b in pairs if a == row and (column, b) in rates]
        if weights[force - 1, row] and blocks[force, column].any():
            terms.append(float(weights[force - 1, row]) * y[row] * peers.dot(blocks[force, column], y))
        return hy.sum(terms)

    return [*zip(y, slopes, strict=True), *((link, slope(*pair)) for pair, link in links.items())]


def against_heyoka(compact: bool, compiled: Any) -> list[str]:
    begun = time.perf_counter()
    theirs = peers.heyoka_solve(heyoka_system(), TOLERANCE, compact)
    compiling = time.perf_counter() - begun
    compiled.set()
    ours, truth = functools.partial(seirc.solve, LINKED, **COUNTRY), exact(LINKED)
    errors = [f"{np.abs(found - truth).max() / PEOPLE:.0e}" for found in (compartments(ours()), theirs())]
    seconds = race({"seirc": ours, "heyoka": theirs}, rounds=20, repeats=5)
    return [
        duration(compiling),
        *errors,
        *map(duration, seconds.values()),
        f"{seconds['heyoka'] / seconds['seirc']:.3g}",
    ]


def row_for(compact: bool) -> list[str]:
    """In a process of its own, as compiling cannot be interrupted."""
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, context.Pool(1) as pool:
        compiled = manager.Event()
        job = pool.apply_async(against_heyoka, (compact, compiled))
        begun = time.perf_counter()
        while not (compiled.wait(1) or job.ready()):
            if time.perf_counter() - begun > PATIENCE:
                return [f"over {PATIENCE} s", *[""] * 5]
        return job.get()


if __name__ == "__main__":
    rows = [[mode, *row_for(mode == "compact")] for mode in ("compact", "default")]
    header = ["heyoka's mode", "compiling", "seirc's error / N", "heyoka's", "seirc", "heyoka", "times seirc's"]
    report("links", machine(["heyoka"]), table(header, rows))
