"""Redraws figures 2 to 7 of the SEIR-TTI paper from its parameters: `python scripts/paper_figures.py [FOLDER]`."""

import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

import seirc

MODEL = seirc.SEIRTTI(kappa=1 / 7, eta=0)
COUNTRY = {"population": 6.7e7, "initial": {"IU": 1e5}}


def curves(model: seirc.Model, name: str, values: np.ndarray) -> Figure:
    runs = seirc.sweep(model, grid={name: values}, keep=["EU", "IU", "Rt"], days=300, **COUNTRY)
    figure, (top, bottom) = plt.subplots(2, figsize=(7.5, 5.5), sharex=True, layout="constrained")
    for index, colour in enumerate(plt.colormaps["viridis"](np.linspace(0, 0.9, len(values)))):
        top.plot(runs.t, (runs["EU"] + runs["IU"])[index] / 1e6, color=colour, label=f"{values[index]:.2g}")
        bottom.plot(runs.t, runs["Rt"][index], color=colour)
    bottom.axhline(1, color="black", linewidth=0.8)
    top.set(ylabel="EU + IU, millions", ylim=(0, None))
    bottom.set(xlabel="day", ylabel="Rt", xlim=(0, 300), ylim=(0, None))
    figure.legend(title=name, loc="outside right center", frameon=False)
    return figure


def rt_map(model: seirc.Model, grid: dict[str, np.ndarray]) -> Figure:
    rt = seirc.sweep(model, grid=grid, keep=["Rt"], days=30, step=30, **COUNTRY)["Rt"][..., -1].T
    figure, ax = plt.subplots(figsize=(6.5, 4.6), layout="constrained")
    mesh = ax.pcolormesh(*grid.values(), rt, cmap="RdBu_r", norm=TwoSlopeNorm(1), shading="gouraud")
    ax.clabel(ax.contour(*grid.values(), rt, [0.5, 1, 1.5, 2], colors="black", linewidths=[0.5, 1.5, 0.5, 0.5]))
    figure.colorbar(mesh, label="Rt on day 30").ax.set_yscale("linear")
    across, up = grid
    ax.set(xlabel=across, ylabel=up)
    return figure


def testing_against_contacts() -> Figure:
    contacts = np.linspace(0, 20, 81)
    figure = rt_map(MODEL, {"c": contacts, "theta": np.linspace(0, 0.55, 81)})
    ax = figure.axes[0]
    ax.plot(contacts, MODEL.beta * contacts - MODEL.gamma, "--", color="C2", label="theta = beta c − gamma")
    ax.set_ylim(0, 0.55)
    ax.legend(loc="upper left")
    return figure


def against_agents(model: seirc.Model, days: int) -> Figure:
    town = {"population": 10_000, "initial": {"IU": 100}, "days": days}
    runs = seirc.simulate(model, **town, replicates=200, seed=1)
    published, pairs = (seirc.solve(model.replace(closure=closure), **town) for closure in ("memory", "pairs"))
    figure, panels = plt.subplots(2, 4, figsize=(11, 5), sharex=True, layout="constrained")
    for ax, name in zip(panels.flat, [stage + place for place in "UD" for stage in "SEIR"], strict=True):
        mean, deviation = runs[name].mean(axis=0), runs[name].std(axis=0)
        ax.plot(runs.t, mean, color="0.3", label="agents: mean, with 1 and 2 standard deviations")
        for width in (1, 2):
            ax.fill_between(runs.t, mean - width * deviation, mean + width * deviation, color="0.5", alpha=0.2, lw=0)
        ax.plot(runs.t, published[name], color="C3", label="published equations")
        ax.plot(runs.t, pairs[name], "--", color="C0", label="pair closure")
        if name == "SU":
            ax.plot(runs.t, published["CIS"], ":", color="C3", label="CIS")
        ax.set(title=name, xlim=(0, days), ylim=(0, None))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.supxlabel("day", fontsize="medium")
    figure.supylabel("people", fontsize="medium")
    return figure


def main(folder: Path) -> None:
    warnings.filterwarnings("ignore", "CIS exceeds")  # figure 7 is there to show it
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
    figures = {
        2: curves(MODEL, "theta", np.linspace(0, 0.55, 12)),
        3: testing_against_contacts(),
        4: curves(MODEL.replace(theta=1 / 14), "eta", np.linspace(0, 1, 11)),
        5: rt_map(MODEL, {"theta": np.linspace(0, 0.55, 81), "eta": np.linspace(0, 1, 81)}),
        6: against_agents(MODEL.replace(theta=1 / 7, eta=0.5), 300),
        7: against_agents(MODEL.replace(theta=1 / 50, eta=0.8, kappa=1 / 14), 200),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for number, figure in figures.items():
        figure.savefig(folder / f"figure-{number}.png", dpi=90)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "paper-figures"))
