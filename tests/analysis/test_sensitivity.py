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


@pytest.mark.parametrize(
    "outcome",
    [lambda runs: runs["S"][:, 0], lambda runs: runs["S"][:, -1] + runs["infections"][:, -1]],
    ids=["exactly", "but for rounding"],
)
def test_a_constant_outcome_is_refused(outcome):
    with pytest.raises(seirc.InputError, match="is 9900 throughout the ranges"):
        seirc.sensitivity(seirc.SEIR(), {"R0": (2, 3)}, outcome, n=16, seed=1, **TOWN)


def test_an_outcome_that_varies_only_by_the_solvers_error_is_warned_of():
    with pytest.warns(UserWarning, match="all but constant"):
        seirc.sensitivity(seirc.SEIRT(), {"tau_d": (0.1, 15)}, "attack_rate", n=16, seed=1, **TOWN)


def test_a_tiny_outcome_is_not_a_constant_one():
    found = seirc.sensitivity(seirc.SEIR(), {"R0": (2, 3)}, lambda runs: runs.coords["R0"] * 1e-200, seed=1, **TOWN)
    assert found.first_order == pytest.approx([1], abs=0.01)
