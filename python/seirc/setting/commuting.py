"""From the numbers of people who commute between places to the contacts that this brings about."""

from __future__ import annotations

import dataclasses

import numpy as np

from ..base.ages import bands_of
from ..base.errors import InputError, shown
from ..files.populations.parts import Contacts, Sizes

_MOST_CONTACTS, _MOST_CONTACTS_ELSEWHERE = 200, 20  # a day, beyond which whole numbers rather count people


def from_commuters(flows: Contacts, sizes: Sizes, away: float) -> Contacts:
    """Commuters make the share `away` of their contacts where they work, and everyone mixes evenly wherever they are.

    With T[i, k] the share of place i's time that is spent in place k, and P[k] = Σ N[i] T[i, k] the people there,
    the share of i's contacts that are with j's residents is Σ T[i, k] N[j] T[j, k] / P[k], over all k.
    """
    from scipy import sparse

    people, apart = sizes.people, flows.rows != flows.columns
    homes, works, commuters = flows.rows[apart], flows.columns[apart], flows.values[apart]
    leaving = np.bincount(homes, commuters, len(people))
    for place in np.flatnonzero(leaving > people)[:1]:
        name = shown(sizes.labels[place] if sizes.labels else int(place))
        raise InputError(
            f"{flows.source} has {leaving[place]:,.15g} commuters from {name}, where {people[place]:,.15g} people "
            "live. Give both in people, with a row for where they live, or else transpose=True."
        )
    places = np.arange(len(people))
    shares = np.r_[away * commuters / people[homes], 1 - away * leaving / np.where(people > 0, people, 1)]
    time = sparse.csr_array((shares, (np.r_[homes, places], np.r_[works, places])), shape=(len(people),) * 2)
    present = people @ time
    met = time.multiply(people[:, None]).multiply(1 / np.where(present > 0, present, 1)).T
    contacts = sparse.coo_array(time @ met)
    return dataclasses.replace(flows, rows=contacts.row, columns=contacts.col, values=contacts.data)


def counts_people(matrix: Contacts) -> bool:
    """Whether its numbers look like commuters between places, and not like one person's contacts."""
    most = _MOST_CONTACTS if (matrix.rows == matrix.columns).any() else _MOST_CONTACTS_ELSEWHERE
    is_large = np.bincount(matrix.rows, matrix.values).max(initial=0) > most
    return bool(is_large and not (matrix.values % 1).any() and not bands_of(matrix.labels or ()))
