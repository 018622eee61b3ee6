"""Tiny lopsided networks, and the households of a country."""

import seirc
from seirc import Flow, Infection, Network, Population

UK_HOUSEHOLDS = {1: 7452, 2: 9936, 3: 4416, 4: 4140, 5: 1104, 6: 552}  # thousands; ONS, as OpenABM-Covid19 quotes them
SIR = seirc.define(
    "SIR",
    stages=["S", "I", "R"],
    parameters={"beta": 0.5, "gamma": 1 / 6},
    flows=[Infection("S", "I", by={"I": "beta"}), Flow("I", "R", "gamma")],
)

# A hub, a triangle, a tail, and someone with no neighbour.
KITE = [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2), (5, 6), (6, 7)]
WEIGHTS = [1, 6, 0.2, 0, 2, 9, 1, 0.5]
CLIQUES = [0, 1, 0, -1, 1, 0, 2, 0, 1]
AGES = {
    "sizes": {"young": 3, "none": 0, "old": 6},
    "contacts": {"school": [[8, 1, 0], [1, 1, 1], [0.5, 0, 0]], "shops": [[1, 0, 2], [0, 0, 0], [1, 0, 3]]},
    "susceptibility": [0.3, 1, 1],
}


def nine(in_ages=False, **networks):
    return Population(**AGES if in_ages else {"sizes": [9]}, networks=networks)


def country(people, share=0.3, traced=0.9, **others):
    homes = Network.households(UK_HOUSEHOLDS, share=share, traced=traced)
    return Population(people if isinstance(people, (list, dict)) else [people], networks={"home": homes, **others})
