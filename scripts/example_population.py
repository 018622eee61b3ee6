"""Writes the made-up example population. Every number here is invented."""

from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).parents[1] / "python" / "seirc" / "examples"
SIZES = {"0-4": 300_000, "5-19": 900_000, "20-39": 1_300_000, "40-64": 1_600_000, "65-74": 500_000, "75+": 400_000}
# The upper half of a symmetric table: a person's contacts a day with every ten million people of the other group.
# Whole numbers here, times whole hundred thousands of people, give contacts that are reciprocal to two decimals.
MEETINGS = {
    "home": [[15, 8, 11, 3, 2, 1], [16, 6, 7, 2, 1], [9, 4, 2, 1], [9, 4, 4], [16, 4], [15]],
    "school": [[50, 2, 2, 1, 0, 0], [75, 3, 2, 0, 0], [1, 0, 0, 0], [0, 0, 0], [0, 0], [0]],
    "work": [[0, 0, 0, 0, 0, 0], [1, 2, 1, 0, 0], [18, 13, 2, 0], [14, 3, 1], [2, 0], [0]],
    "community": [[10, 4, 5, 3, 3, 1], [19, 5, 4, 3, 2], [15, 7, 5, 3], [10, 8, 6], [19, 10], [16]],
}


def main() -> None:
    sizes = ["# Made-up sizes of six age groups: no real people or place.", "age,population"]
    sizes += [f"{group},{people}" for group, people in SIZES.items()]
    contacts = ["# Made-up contacts a day, by age and setting: no real survey.", "setting,participant,contact,contacts"]
    for setting, half in MEETINGS.items():
        upper = np.array([[0] * place + row for place, row in enumerate(half)])
        matrix = np.maximum(upper, upper.T) * np.array(list(SIZES.values())) / 1e7
        for asked, row in zip(SIZES, matrix, strict=True):
            contacts += [f"{setting},{asked},{met},{value:.2f}" for met, value in zip(SIZES, row, strict=True)]
    for name, lines in (("made-up-sizes.csv", sizes), ("made-up-contacts.csv", contacts)):
        (EXAMPLES / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
