"""Labels, titles and Matplotlib's keywords."""

import itertools
import os
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import LogNorm, Normalize, PowerNorm, same_color
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from support import FIXTURES, TOWN

import seirc

CURVE = seirc.solve(seirc.SEIRC(R0=3), **TOWN, interventions=[seirc.At(20, over=10, d_q=0.7)])
RUNS = seirc.simulate(seirc.SEIRC(R0=4), **TOWN, replicates=3, seed=1)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_one_picture_over_another():
    ax = CURVE.plot("infectious", label="slow", c="black", lw=3)
    assert ax.get_title("left") == "SEIR-C in 10,000 people, by the equations"
    assert ax.get_ylabel() == "infectious (people)"
    RUNS.plot(["infectious", "deaths"], ax=ax, label="fast", color="red")
    assert legend(ax) == ["slow", "fast: infectious", "fast: deaths"]
    assert (ax.lines[0].get_color(), ax.lines[0].get_linewidth()) == ("black", 3)
    assert len({line.get_linestyle() for line in ax.lines if line.get_color() == "red"}) == 2
    assert ax.get_title("left") == "SEIR-C in 10,000 people" and ax.get_ylabel() == "people"
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > np.median(RUNS["infectious"], axis=0).max()


def test_a_title_of_the_users_own_stays():
    ax = plt.subplots()[1]
    ax.set_title("Mine")
    assert CURVE.plot(ax=ax).get_title("left") == ""
    assert RUNS.plot(ax=CURVE.plot(title="$R_0$")).get_title("left") == "$R_0$"


def test_days_and_dates_do_not_mix_unless_the_axes_is_cleared():
    dated, ax = seirc.solve(seirc.SEIR(), **TOWN, start="2020-03-01"), CURVE.plot("tests")
    ax.clear()
    assert dated.plot(ax=ax).get_ylabel() == "people" and ax.get_title("left").startswith("SEIR in")
    with pytest.warns(UserWarning, match="both days and dates"):
        CURVE.plot(ax=ax)


def test_daily_counts():
    ax = CURVE.plot(daily=True)
    assert legend(ax) == ["infections", "deaths"] and ax.get_ylabel() == "people a day"
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T, [CURVE.t[1:], CURVE.daily("infections")[1:]])
    with pytest.raises(seirc.InputError, match="needs a running total"):
        CURVE.plot("infectious", daily=True)


@pytest.mark.parametrize(
    "file",
    [
        *(f"version-1/{name}" for name in ("equations", "agents", "comparison", "sensitivity", "fit")),
        *(f"version-6/{name}" for name in ("forecast", "backtest")),
        *(f"version-7/{name}" for name in ("policies", "boundary", "cheapest", "outbreaks")),
    ],
)
def test_every_picture_takes_them(file):
    result = seirc.load(FIXTURES / f"{file}.seirc")
    assert not any(
        "(" in title and "=" in title for ax in result.plot().figure.axes for title in [ax.get_title("left")]
    )
    figure = result.plot(label="mine", title="My title", color="teal").figure
    texts = [text.get_text() for text in figure.findobj(Text)]
    assert "My title" in texts and any(text.startswith("mine") for text in texts)
    colours = [each.get_color() for each in figure.findobj(Line2D)]
    assert any(
        same_color(each, "teal") for each in colours + [bar.get_facecolor() for bar in figure.findobj(Rectangle)]
    )
    plt.close("all")
    for wrong in ({"colour": "teal"}, {"color": "tael"}):
        with pytest.raises(seirc.InputError, match="is no argument of this plot"):
            result.plot(**wrong)
    assert not plt.get_fignums()


def test_a_single_date_is_drawn_among_days():
    ax = seirc.solve(seirc.SEIR(), **TOWN | {"days": 1}, start="2020-03-01").plot(daily=True)
    assert np.ptp(ax.get_xlim()) == 2


def test_a_sweep_of_few_values_names_each_and_tells_them_apart():
    town = {"initial": {"I": 5}, "days": 5}
    curves = seirc.sweep(seirc.SEIR(), grid={"population": [10, 11, 20_000]}, population=10, **town).plot("I")
    assert [text.get_text() for text in curves.get_legend().get_texts()] == ["10", "11", "20,000"]
    assert np.abs(np.subtract(*(line.get_color() for line in curves.lines[:2]))).max() > 0.3
    cells = seirc.sweep(seirc.SEIR(), grid={"R0": [0, 2], "tau_inf": [1, 5]}, population=10, **town).plot("attack_rate")
    assert (cells.get_xticks().tolist(), cells.get_yticks().tolist()) == ([0, 2], [1, 5])


@pytest.mark.parametrize("make", [LogNorm, Normalize, lambda: PowerNorm(0.5)])
def test_a_norm_takes_its_range_from_the_picture(make):
    swept = seirc.sweep(seirc.SEIRC(), grid={"R0": [1, 2, 4], "p_t_i": [0, 1]}, **TOWN)
    scale, deaths = swept.plot("deaths", norm=make()).collections[0].norm, swept["deaths"][..., -1]
    assert (scale.vmin, scale.vmax) == pytest.approx((deaths.min(), deaths.max()))
    with pytest.raises(seirc.InputError, match="no use beside a norm"):
        swept.plot("deaths", norm=make(), vmin=1)


@pytest.mark.parametrize(("size", "start"), [((8, 4.5), None), ((4, 2.5), "2020-01-01")])
def test_long_labels_keep_apart_and_within_the_axes(size, start):
    changes = [seirc.At(day, d_q=day / 101, p_t_i=0.123, p_c=0.456, tau_iso=10, R0=2.25) for day in (0, 9, 10, 99, 100)]
    ax = seirc.solve(seirc.SEIRC(), **TOWN | {"days": 100}, interventions=changes, start=start).plot()
    ax.figure.set_size_inches(size)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 5 and all(text.get_text().startswith("d_q=") for text in ax.texts)
    assert all(ax.bbox.contains(*box.p0) and ax.bbox.contains(*box.p1) for box in boxes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_short_outbreak_keeps_its_peak():
    model, town = seirc.SEIR(R0=3.5, tau_inc=1, tau_inf=1.5), {"population": 1e5, "initial": {"I": 1}}
    daily = seirc.solve(model, **town, days=35).daily("infections").round()
    ahead = seirc.forecast({"infections": [0] * 7 + list(daily[:12])}, population=1e5, model=model, draws=100, seed=1)
    weekly = {"infections": pd.Series(daily[1:].reshape(-1, 7).sum(axis=1), range(7, 36, 7))}
    fit = seirc.fit(model, weekly, spans=7, estimate="R0", **town, starts=1)
    peaks = {"forecast": ahead.to_pandas().loc["infections", "median"].max(), "fitted": daily.max()}
    for found, (label, peak) in zip((ahead, fit), peaks.items(), strict=True):
        [line] = [line for line in found.plot().axes[0].lines if line.get_label() == label]
        assert max(line.get_ydata()) == pytest.approx(peak, rel=0.02)


def test_a_script_can_show_a_figure():
    assert plt.fignum_exists(seirc.Population([1, 2]).plot().number)


@pytest.mark.slow
def test_a_notebook_shows_a_figure_once(tmp_path):
    program = """
import matplotlib, seirc
from IPython.core.interactiveshell import InteractiveShell
shell, shown = InteractiveShell.instance(), []
matplotlib.use("module://matplotlib_inline.backend_inline")
from matplotlib_inline.backend_inline import configure_inline_support
configure_inline_support(shell, "inline")
shell.display_formatter.active_types = shell.display_formatter.format_types
shell.display_pub.publish = lambda data, **_: shown.append("image/png" in data)
shell.displayhook.write_format_data = lambda data, *_: shown.append("image/png" in data)
shell.user_ns["people"] = seirc.Population([1, 2])
for cell in ("people.plot()", "people.plot();", "figure = people.plot()", "figure"):
    shown.clear()
    shell.run_cell(cell, store_history=True)
    assert shown == [True], (cell, shown)
"""
    subprocess.run([sys.executable, "-c", program], check=True, env=os.environ | {"IPYTHONDIR": str(tmp_path)})
