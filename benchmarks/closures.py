"""How far each closure is from the agents: `python -m benchmarks.closures`."""

from __future__ import annotations

import warnings

import seirc

from .timing import report, table
from .workloads import crowd

PEOPLE, RUNS = 1e7, 4
TTI_RATES = [(1 / 7, 0.5, 0.5), (0.02, 0.8, 0.5), (0.1, 0.1, 0.1)]
STAGES = ["S", "E", "I", "Ia", "A", "M", "X", "Hr", "Hd", "D", "R"]
COMPARTMENTS = ["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD"]


def row(label: str, pairs: seirc.Model, published: seirc.Model, names: list[str]) -> list[str]:
    agents, cells = seirc.simulate(pairs, **crowd(PEOPLE), replicates=RUNS, seed=1), [label]
    for model in (published, pairs):
        both = seirc.Comparison(seirc.solve(model, **crowd(PEOPLE)), agents)
        worst = max(names, key=both.gaps.__getitem__)
        cells += [f"{both.gaps[worst]:.1%} ({worst})", f"{100 * both.attack_rate_gap:+.2f}"]
    return cells


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "CIS exceeds")
    rows = []
    for theta, eta, chi in TTI_RATES:
        model = seirc.SEIRTTI(theta=theta, eta=eta, chi=chi)
        label = f"SEIR-TTI, theta {theta:.3g}, eta {eta}, chi {chi}"
        rows.append(row(label, model.replace(closure="pairs"), model, COMPARTMENTS))
    for p_c in (0.6, 0.9):
        rows.append(row(f"SEIR-C, p_c {p_c}", seirc.SEIRC(p_c=p_c, notify="infectees"), seirc.SEIRC(p_c=p_c), STAGES))
    header = ["agents", "published: worst gap", "attack rate", "pairs: worst gap", "attack rate"]
    report("closures", table(header, rows))
