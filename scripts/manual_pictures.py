"""Redraws the pictures in docs/images, but for work-precision.png, which `python -m benchmarks.solvers` writes."""

import re
import shutil
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import paper_figures

import seirc
from seirc.cli import main

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
EXAMPLES = Path(seirc.__file__).parent / "examples"


def draw_page(name: str, pictures: dict[int, str]) -> None:
    """Runs a page's Python, and keeps some of its figures, by their place among them."""
    plt.close("all")
    exec(
        "\n".join(re.findall(r"^```python\n(.*?)^```", (IMAGES.parent / name).read_text(), re.MULTILINE | re.DOTALL)),
        {},
    )
    for place, picture in pictures.items():
        plt.figure(plt.get_fignums()[place]).savefig(IMAGES / f"{picture}.png", dpi=90)


if __name__ == "__main__":
    data = [str(EXAMPLES / name) for name in ("lockdown.yaml", "simulated-deaths.csv")]
    fit = ["fit", *data, "--estimate", "R0,initial.I,lockdown.d_q", "--set", "tmax=140"]
    ages = ["run", str(EXAMPLES / "ages.yaml"), "--by-group"]
    forecast = ["forecast", data[1], "--population", "5e6", "--until", "2020-05-02", "--seed", "1"]
    for command, picture in (
        (["demo"], "demo.png"),
        (fit, "fit.png"),
        (ages, "groups.png"),
        (forecast, "forecast.png"),
    ):
        if main([*command, "--plot", str(IMAGES / picture)]):
            raise SystemExit(1)
    with tempfile.TemporaryDirectory() as folder:
        paper_figures.main(Path(folder))
        for number in (4, 5, 7):
            shutil.copy(Path(folder) / f"figure-{number}.png", IMAGES)
    stay_home = seirc.load_scenario(EXAMPLES / "own-model.yaml").model
    stay_home.diagram().figure.savefig(IMAGES / "diagram.png", dpi=90)
    draw_page("networks.md", {-1: "tree"})
    draw_page("policies.md", {0: "policies", 1: "boundary", 2: "cheapest"})
    draw_page("outbreaks.md", {0: "outbreaks"})
    draw_page("sweeps.md", {2: "growth"})
