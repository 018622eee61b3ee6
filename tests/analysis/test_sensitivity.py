import numpy as np
import pytest
from support import TOWN

import seirc


def test_the_indices_of_a_known_function():
    def product(runs):
        return runs.coords["R0"] * runs.coords["p_c"]

    found = seirc.sensitivity(
        seirc.SEIRC(),
        {"R0": (0, 1), "p_c": (0, 1), "tau_d": (5, 9)},
        product,
        keep=["deaths"],
        seed=1,
        **TOWN | {"days": 1},
    )
    for indices, intervals, exact in (
        (found.first_order, found.first_order_interval, 3 / 7),
        (found.total_order, found.total_order_interval, 4 / 7),
    ):
        assert indices == pytest.approx([exact, exact, 0], abs=0.01)
        assert (intervals[:2, 0] < exact).all() and (exact < intervals[:2, 1]).all()
        assert np.ptp(intervals) < 0.8


def test_the_peak_depends_on_r0_and_not_on_the_time_to_death():
    found = seirc.sensitivity(seirc.SEIRC(), {"tau_d": (5, 15), "R0": (2, 3)}, n=128, seed=1, **TOWN)
    assert found.to_pandas()["total_order"].to_dict() == pytest.approx({"tau_d": 0, "R0": 1}, abs=0.03)
    assert [label.get_text() for label in found.plot().get_yticklabels()] == ["tau_d", "R0"]
