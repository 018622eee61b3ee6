"""Both engines beside the NumPy reference: `pytest benchmarks`."""

import pytest

import seirc

from .workloads import COUNTRY, MODEL, crowd

each_implementation = pytest.mark.parametrize("library", [seirc, seirc.reference], ids=["compiled", "reference"])


@each_implementation
def test_one_solve(benchmark, library):
    benchmark.group = "one solve"
    assert benchmark(library.solve, MODEL, **COUNTRY).summary()["attack_rate"] == pytest.approx(0.611, abs=0.001)


@each_implementation
@pytest.mark.parametrize("model", [seirc.SEIRTTI(), seirc.SEIRC()], ids=str)
def test_ten_thousand_agents(benchmark, library, model):
    benchmark.group = f"{model}, 10,000 agents"
    assert 0.3 < benchmark(library.simulate, model, **crowd(10_000), seed=1).summary()["attack_rate"] < 0.7
