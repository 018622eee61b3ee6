"""Writes the example deaths file: one run of the agents, with the weekly cycle of reports that real data has."""

from pathlib import Path

import numpy as np

import seirc

EXAMPLES = Path(__file__).parents[1] / "python" / "seirc" / "examples"
R0, D_Q, INITIAL, DAYS, SEED = 3.0, 0.3, 60, 140, 2020
HELD_OVER = 0.2  # of a weekend's deaths are reported on the Monday


def main() -> None:
    scenario = seirc.load_scenario(EXAMPLES / "lockdown.yaml", overrides={"R0": R0, "I": INITIAL, "tmax": DAYS})
    [lockdown] = scenario.setting.interventions
    setting = {**scenario.setting, "interventions": [seirc.At(lockdown.time, d_q=D_Q)]}
    run = seirc.simulate(scenario.model, **setting, seed=SEED)
    deaths, random = run.daily("deaths").copy(), np.random.default_rng(SEED)
    for day, weekday in enumerate(run.dates.day_of_week[:-2]):
        if weekday >= 5:
            late = random.binomial(deaths[day], HELD_OVER)
            deaths[[day, day + 7 - weekday]] += -late, late
    lines = [
        "# Simulated deaths: no real people or place.",
        f"# lockdown.yaml on agents with R0 {R0}; {INITIAL} first cases; d_q {D_Q}; and late reports at weekends.",
        "date,new_deaths",
        *(f"{date:%Y-%m-%d},{count}" for date, count in zip(run.dates, deaths, strict=True)),
    ]
    (EXAMPLES / "simulated-deaths.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
