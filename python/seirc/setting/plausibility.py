"""Signs of a mistake in a population: ages sorted as text, and a matrix that is a sum or the wrong way round."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..base import checks
from ..base.ages import bands_of
from ..base.errors import InputError, shown
from ..files.populations.names import names_the_sum
from ..files.populations.parts import Contacts

_ROUNDING = 0.01  # of all contacts, by which a printed sum may differ from that of its printed parts
# Published matrices that are the right way round reach 1.12. Transposed, those that can be told start at 1.97.
_MUCH_NEARER = 1.5
_LEAST_GAIN = 0.02


def warn_if_sorted_as_text(groups: Sequence[str]) -> None:
    if list(groups) == sorted(groups) and (bands := bands_of(groups)) and bands != sorted(bands):
        checks.warn(
            f"The ages {shown(list(groups))} are sorted as text, and every list or matrix with no labels is taken to "
            "follow that order. If any is in order of age, put sizes in that order too."
        )


def without_their_sum(matrices: dict[str, Contacts], from_one_file: bool) -> dict[str, Contacts]:
    """A file's own sum is left out. A user who lists one has mistaken it for a setting, and is told."""
    for name, matrix in matrices.items():
        if len(matrices) > 1 and names_the_sum(name):
            if from_one_file and _is_sum(name, matrices):
                return {other: each for other, each in matrices.items() if other != name}
            flaw = "is the sum" if _is_sum(name, matrices) else "is named as the whole, though it is not the sum"
            how = ", with select= or sheet=" if from_one_file else ""
            raise InputError(
                f"{matrix.source}: {shown(name)} {flaw} of the other settings, so contacts would count twice. Take "
                f"it alone, or only the others{how}."
            )
    return matrices


def warn_of_a_sum(*versions: dict[str, Contacts]) -> None:
    """Whatever its name, and both before and after weighting."""
    sums = [(name, each[name]) for each in versions if len(each) > 2 for name in each if _is_sum(name, each)]
    for name, matrix in sums[:1]:
        checks.warn(
            f"{matrix.source}: the setting {shown(name)} is the sum of the others. If it stands for all of them, "
            "every contact counts twice: leave it out."
        )


def _is_sum(name: str, matrices: Mapping[str, Contacts]) -> bool:
    whole = matrices[name].values.sum()
    if abs(2 * whole - sum(each.values.sum() for each in matrices.values())) > _ROUNDING * whole or not whole:
        return False
    cells = [each.rows.astype(np.int64) * each.count + each.columns for each in matrices.values()]
    signed = [each.values if other == name else -each.values for other, each in matrices.items()]
    return _unmatched(cells, signed) <= _ROUNDING * whole


def warn_if_transposed(matrices: Mapping[str, Contacts], people: np.ndarray, transposed: Sequence[str]) -> None:
    """Each setting is judged alone, since they may come from different sources."""
    gaps = {name: (_gap(each, people), _gap(each.transposed(), people)) for name, each in matrices.items()}
    odd = [name for name, (gap, other) in gaps.items() if gap > max(_MUCH_NEARER * other, other + _LEAST_GAIN)]
    if not odd:
        return
    gap, other = gaps[odd[0]]
    remedy = "drop transpose=" if odd[0] in transposed else "give transpose=True"
    if any(other > max(_MUCH_NEARER * gap, gap + _LEAST_GAIN) for gap, other in gaps.values()):
        remedy = f"give transpose={[name for name in matrices if (name in transposed) != (name in odd)]}"
    also = f" The same goes for {', '.join(map(shown, odd[1:]))}." if odd[1:] else ""
    checks.warn(
        f"{matrices[odd[0]].source} seems to be the wrong way round{' once transposed' * (odd[0] in transposed)}: with "
        f"these sizes, {gap:.0%} of the contacts between groups are not returned, against {other:.0%} the other way "
        f"round.{also} A row must be the person asked, and a column the people met. Check the source, and if it is "
        f"so, {remedy}."
    )


def _gap(matrix: Contacts, people: np.ndarray) -> float:
    """Of the contacts between different groups, the share that those in the other direction do not match."""
    kept = (matrix.rows != matrix.columns) & (people[matrix.columns] > 0)
    rows, columns = matrix.rows[kept].astype(np.int64), matrix.columns[kept]
    totals = people[rows] * matrix.values[kept]
    if not totals.any():
        return 0.0
    pairs = np.minimum(rows, columns) * matrix.count + np.maximum(rows, columns)
    return _unmatched([pairs], [np.where(rows < columns, totals, -totals)]) / totals.sum()


def _unmatched(keys: list[np.ndarray], signed: list[np.ndarray]) -> float:
    """What is left once the values with the same key have cancelled."""
    _, places = np.unique(np.concatenate(keys), return_inverse=True)
    return float(np.abs(np.bincount(places, np.concatenate(signed))).sum())
