"""Each group and strain is followed through its own trough, however many cases there are elsewhere."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import seirc
from seirc import At, Flow, Infection, Population

METHODS = ["auto", "radau"]
APART = Population([5e6, 5e6], contacts=np.eye(2))
WANING = seirc.SEIR().extend(flows=[Flow("R", "S", 1 / 100)])


def swept(model, **setting):
    """In the lanes of a sweep, beside other scenarios."""
    result = seirc.sweep(model, grid={"population": np.array([1, 2, 3]) * setting["population"]}, **setting)
    return {name: result[name][0] for name in result}


SOLVERS = {"auto": seirc.solve, "radau": lambda *model, **rest: seirc.solve(*model, **rest, method="radau")}
every_path = pytest.mark.parametrize("run", [*SOLVERS.values(), swept], ids=[*SOLVERS, "lanes"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("reopened", "peak_day", "deaths"), [(230, 703, 23_642), (130, 409, 23_678)])
def test_a_region_with_links_returns_beside_another(reopened, peak_day, deaths, method, instruction_set):
    changes = [At(30, R0=[1.7, 0.1]), At(reopened, R0=[1.7, 2.5])]
    model = seirc.SEIRC(R0=[1.7, 2.5], notify="infectees")
    both = seirc.solve(model, population=APART, initial={"I": 200}, days=900, interventions=changes, method=method)
    assert both.by_group("infectious")[1].argmax() == peak_day
    assert both.by_group("deaths")[1, -1] == pytest.approx(deaths, abs=1)


@pytest.mark.parametrize("run", [*SOLVERS.values(), seirc.reference.solve], ids=[*SOLVERS, "reference"])
def test_a_region_returns_beside_an_endemic_one(run):
    changes = [At(800, R0=[2.5, 0]), At(1100, R0=2.5)]
    both = run(WANING, population=APART, initial={"I": 200}, days=2500, interventions=changes)
    changes[0] = At(800, R0=0)
    alone = seirc.solve(WANING, population=5e6, initial={"I": 100}, days=2500, interventions=changes, rtol=1e-10)
    assert alone["I"].min() < 1e-19
    np.testing.assert_allclose(both.by_group("I")[1], alone["I"], rtol=5e-3)


def random_regions(seed):
    random = np.random.default_rng(seed)
    count = random.choice([2, 3, 5, 17])
    model = [WANING, seirc.SEIRC(), seirc.SEIRC(notify="infectees")][seed % 3 if count < 17 else 0]
    values = {name: random.uniform(*ends, count) for name, ends in RANGES.items()}
    days = np.sort(random.uniform(0, 400, 3))
    locked = [np.where(random.random(count) < 0.5, random.uniform(0, 0.5, count), values["R0"]) for _ in days]
    changes = list(zip([*days, 400], [*locked, values["R0"]], strict=True))
    return model, values, changes, 10 ** random.uniform(4, 7, count), 10 ** random.uniform(0, 3, count)


RANGES = {"R0": (1.5, 4), "tau_inc": (1, 6), "tau_inf": (1.5, 8)}


@pytest.mark.parametrize("seed", range(24))
def test_groups_that_never_meet_equal_their_runs_alone(seed):
    model, values, changes, sizes, first = random_regions(seed)
    together = seirc.solve(
        model.replace(**values),
        population=Population(sizes, contacts=np.eye(len(sizes))),
        initial={"I": first},
        days=900,
        interventions=[At(day, R0=each) for day, each in changes],
        method=METHODS[seed // 3 % 2],
    )
    for group, size in enumerate(sizes):
        alone = seirc.solve(
            model.replace(**{name: each[group] for name, each in values.items()}),
            population=size,
            initial={"I": first[group]},
            days=900,
            interventions=[At(day, R0=each[group]) for day, each in changes],
            rtol=1e-9,
        )
        # A run alone, at the default tolerance, is itself up to 0.5% from the truth at some point of these troughs.
        np.testing.assert_allclose(together.by_group("infectious")[group], alone["infectious"], rtol=0.01)


def two_strains(*more, by=None):
    flows = [
        Infection("S", "Ea", by={"Ia": 0.5}),
        Infection("S", "Eb", by=by or {"Ib": "beta"}),
        *(Flow(f"E{strain}", f"I{strain}", rate) for strain, rate in (("a", 0.25), ("b", 0.5))),
        *(Flow(f"I{strain}", "R", rate) for strain, rate in (("a", 0.2), ("b", 0.3))),
        Flow("R", "S", "0.01 + none"),
        *more,
    ]
    stages = ["S", "Ea", "Ia", "Eb", "Ib", "R"]
    return seirc.define("Strains", stages=stages, parameters={"beta": 1.2, "none": 0}, flows=flows)


@pytest.fixture(scope="module")
def second_strain():
    """By SciPy, on the logarithms of the second strain's counts, in which no trough is deep."""

    def slopes(day, y, beta):
        S, Ea, Ia, log_Eb, log_Ib, R = y
        Ib, ratio = np.exp(log_Ib), np.exp(log_Eb - log_Ib)
        a, b = 0.5 * Ia * S / 5e6, beta * S / 5e6
        rest = [b / ratio - 0.5, 0.5 * ratio - 0.3, 0.2 * Ia + 0.3 * Ib - 0.01 * R]
        return [0.01 * R - a - b * Ib, a - 0.25 * Ea, 0.25 * Ea - 0.2 * Ia, *rest]

    y, logs = [5e6 - 120, 0, 100, np.log(10), np.log(10), 0], []
    for start, end, beta in [(0, 300, 1.2), (300, 450, 0.01), (450, 1000, 1.2)]:
        part = solve_ivp(slopes, (start, end), y, "DOP853", np.arange(start, end + 1), args=[beta], rtol=1e-10).y
        y, logs = part[:, -1], [*logs[:-1], *part[4]]
    return np.exp(logs)


@pytest.mark.parametrize("run", [*SOLVERS.values(), swept, seirc.reference.solve], ids=[*SOLVERS, "lanes", "reference"])
@pytest.mark.parametrize(
    "model",
    [
        two_strains(),
        two_strains(Flow("Ia", "Ib", "none"), Flow("Ib", "Ia", "none"), Flow("Ea", "Ib", "none")),
        two_strains(by={"Ib": "beta", "Ia": "none"}),
    ],
    ids=["apart", "with mutations at a rate of 0", "with a cross infection at a rate of 0"],
)
def test_a_strain_returns_beside_an_endemic_one(model, run, second_strain):
    changes = [At(300, beta=0.01), At(450, beta=1.2)]
    found = run(model, population=5e6, initial={"Ia": 100, "Eb": 10, "Ib": 10}, days=1000, interventions=changes)
    assert second_strain.min() < 1e-10 and second_strain[450:].max() > 1e4
    np.testing.assert_allclose(found["Ib"], second_strain, rtol=5e-3)


@every_path
def test_acute_cases_return_beside_carriers_who_infect_nobody(run):
    def model(*carriers):
        flows = [Infection("S", "I", by={"I": "beta", **dict.fromkeys(carriers, "none")}), Flow("I", "C", "0.5 + none")]
        return seirc.define("Carriers", stages=["S", "I", "C"], parameters={"beta": 0.1, "none": 0}, flows=flows)

    setting = {"population": 1e6, "initial": {"I": 1e4}, "days": 300, "interventions": [At(100, beta=1)]}
    np.testing.assert_allclose(run(model("C"), **setting)["I"], seirc.solve(model(), **setting, rtol=1e-10)["I"], 0.01)


ONSET, RECOVERY = Flow("E", "I", 0.25), Flow("I", "R", 0.15)
OUTLASTED = {
    "carriers": {
        "stages": list("SEICR"),
        "flows": [Infection("S", "E", by={"I": "b", "C": "none"}), ONSET, RECOVERY, Flow("E", "C", 0.02)],
    },
    "a ward": {
        "stages": list("SEIR"),
        "layers": ["free", "ward"],
        "flows": [
            Infection("S", "E", by={"I_free": "b", "I_ward": "none"}),
            ONSET,
            Flow("I_free", "R_free", 0.15),
            Flow("I_free", "I_ward", 0.02),
            Flow("I_ward", "R_free", 1 / 60),
        ],
    },
    "the latent": {
        "stages": list("SELIR"),
        "flows": [
            Infection("S", "E", by={"I": "b"}),
            Infection("S", "L", by={"I": "b"}, susceptibility=0.2),
            *(ONSET, RECOVERY, Flow("L", "I", "none")),
        ],
    },
}


@pytest.mark.parametrize("name", OUTLASTED)
@pytest.mark.parametrize("run", [*SOLVERS.values(), swept, seirc.reference.solve], ids=[*SOLVERS, "lanes", "reference"])
def test_cases_who_infect_nobody_do_not_hide_the_trough_of_those_who_do(name, run):
    model = seirc.define("Outlasted", parameters={"b": 0.5, "none": 0}, **OUTLASTED[name])
    setting = {"population": 1e6, "initial": {"I": 100}, "days": 700, "interventions": [At(30, b=0.01), At(230, b=0.5)]}
    exact = seirc.solve(model, **setting, rtol=1e-10, atol=1e-40)["E"]
    assert exact[230] < 1e-6 and exact[230:].max() > 1e4
    np.testing.assert_allclose(run(model, **setting)["E"][1:], exact[1:], rtol=0.01)


@pytest.mark.filterwarnings("ignore:CIS exceeds")
@pytest.mark.parametrize("run", [*SOLVERS.values(), swept, seirc.reference.solve], ids=[*SOLVERS, "lanes", "reference"])
def test_the_isolated_do_not_hide_the_trough_of_the_free(run):
    changes = [At(30, theta=0.7, c=3), At(230, theta=1 / 14, c=13)]
    found = run(seirc.SEIRTTI(), population=1e6, initial={"I": 100}, days=1500, interventions=changes)["IU"]
    assert found[230] == pytest.approx(1.7e-28, rel=0.05, abs=0) and 230 + found[230:].argmax() == 1339


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cause", [{"import_rate": {"E[1]": 1e-15}}, {"contacts": {"travel": 1e-20}}], ids=str)
def test_the_faintest_start_in_an_empty_group_is_followed(cause, method):
    people = Population([5e6, 5e6], contacts={"home": np.eye(2), "travel": np.full((2, 2), 0.01)})
    changes = [At(0, contacts={"travel": 0}), At(1500, **cause)]
    model = WANING.replace(R0=[2.5, 3], tau_inc=[4, 1], tau_inf=[5, 1])
    setting = {"population": people, "initial": {"I": [100, 0]}, "days": 1650, "interventions": changes}
    exact = seirc.solve(model, **setting, rtol=1e-11, atol=1e-30).by_group("I")[1]
    assert exact[1501] < 1e-12 and exact.max() > 1e5
    np.testing.assert_allclose(seirc.solve(model, **setting, method=method).by_group("I")[1], exact, rtol=5e-3)


def test_a_wave_that_crosses_many_regions_takes_no_more_steps_for_its_faint_front():
    line = Population(np.full(200, 1e5), contacts=9 * np.eye(200) + np.eye(200, k=1) + np.eye(200, k=-1))
    setting = {"population": line, "initial": {"I": 100.0 * (np.arange(200) == 0)}}
    for model, method in [(seirc.SEIR(), "auto"), (seirc.SEIR(), "radau"), (seirc.SEIRT(tau_t=0.01), "auto")]:
        assert seirc.solve(model, **setting, method=method).stats.steps < 300


SLOW_WANING = seirc.SEIR(R0=4, tau_inc=1, tau_inf=2).extend(flows=[Flow("R", "S", 1 / (70 * 365))])


@pytest.mark.parametrize(
    ("run", "population"),
    [
        *((run, 5e6) for run in (*SOLVERS.values(), swept)),
        pytest.param(seirc.reference.solve, 5e6, marks=pytest.mark.slow),
        (seirc.solve, Population([4e6, 1e6, 1e3], contacts=np.ones((3, 3)))),
    ],
)
def test_a_trough_too_deep_for_a_double_is_an_extinction_with_a_warning(run, population):
    with pytest.warns(UserWarning, match=r"died out.* on day \d{4}\b.*import_rate"):
        found = run(SLOW_WANING, population=population, initial={"I": 10}, days=17_000)
    assert found["I"].min() == 0 and not found["I"][2500:].any() and found["S"].max() <= 5.001e6


def test_an_extinction_in_one_group_or_before_an_intervention_is_warned_of():
    changes = [At(0, R0=[2.5, 0]), At(4000, R0=2.5)]
    with pytest.warns(UserWarning, match="died out"):
        both = seirc.solve(WANING, population=APART, initial={"I": 200}, days=4100, interventions=changes)
    assert both.by_group("I")[0, -1] > 1e4 and both.by_group("I")[1, -1] == 0
    with pytest.warns(UserWarning, match="died out.* on day 0"):
        seirc.solve(seirc.SEIR(), population=1e6, initial={"I": 1e-300})


def test_an_extinction_that_nothing_could_undo_is_silent():
    both = seirc.solve(WANING.replace(R0=[2.5, 0.1]), population=APART, initial={"I": 200}, days=6000)
    assert both.by_group("I")[1, -1] == 0
    setting = {"population": 1e6, "initial": {"I": 1e5}, "days": 9000, "interventions": [At(8500, R0=0.2)]}
    assert swept(SLOW_WANING.replace(R0=0.5), **setting)["I"][-1] == 0


@pytest.mark.parametrize("run", [seirc.solve, seirc.reference.solve])
def test_rt_in_groups_holds_down_to_the_last_cases(run):
    people = Population([5e6, 1e6], contacts=[[3, 1], [5, 1]])
    result = run(seirc.SEIR(R0=0.1, tau_inc=1, tau_inf=2), population=people, initial={"I": 10}, days=1540)
    assert 0 < result["I"][-1] < 1e-275
    np.testing.assert_allclose(result["Rt"][100:], 0.1, rtol=1e-4)


@pytest.mark.parametrize("run", [seirc.solve, swept, seirc.reference.solve])
def test_a_count_well_below_zero_is_named(run):
    flows = [Infection("S", "I", by={"I": 0.3}), Flow("I", "R", 0.1), Flow("S", "V", 2)]
    model = seirc.define("Hasty", stages=["S", "I", "R", "V"], flows=flows)
    with pytest.warns(UserWarning, match=r"S goes below zero by day \d+.*smaller rtol and atol"):
        run(model, population=1e6, initial={"I": 1e5}, days=30, rtol=0.1, atol=1e5)
