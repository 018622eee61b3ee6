"""Populations that the tests of groups share."""

import numpy as np
from scipy import sparse

import seirc

# Unequal and far from reciprocal, so that a transposed matrix or the wrong group's size changes everything.
PAIR = seirc.Population({"few": 4, "many": 9}, contacts=[[1, 6], [0.5, 2]], susceptibility=[1.5, 0.7])
TRIO = seirc.Population(
    {"young": 3, "adult": 7, "old": 4},
    contacts={"home": [[1, 3, 0], [0.3, 1, 2], [2, 0, 0.5]], "school": [[4, 0, 0], [3, 0, 0], [0, 0.5, 0]]},
    susceptibility=[0.6, 1, 1.8],
)
WITH_GAPS = seirc.Population(
    {"a": 3, "empty": 0, "b": 7, "apart": 3},
    contacts=sparse.csr_array(np.array([[1, 9, 4, 0], [9, 30, 9, 9], [1, 9, 2, 0], [0, 9, 0, 0]])),
    susceptibility=[1, 5, 0.8, 1],
)


def random_population(seed, groups, *, thin=False, gaps=False):
    """About a thousand people a group. With `gaps`, group 1 is empty and the last meets nobody."""
    random = np.random.default_rng(seed)
    sizes = random.uniform(300, 2000, groups)
    matrices = random.exponential(size=(3, groups, groups)) * random.uniform(0.2, 2, (3, groups, 1))
    if thin:
        matrices *= random.uniform(size=(groups, groups)) < 1.5 / groups
        matrices[0] += np.eye(groups) + np.roll(np.eye(groups), 1, axis=0)
    if gaps:
        sizes[1] = matrices[:, -1] = matrices[:, :, -1] = 0
    return seirc.Population(
        {f"g{number}": size for number, size in enumerate(sizes)},
        contacts=dict(
            zip(["home", "school", "work"], map(sparse.csr_array if thin else np.array, matrices), strict=True)
        ),
        susceptibility=random.uniform(0.4, 1.6, groups),
    )


def varied(model, names, population, seed):
    """With each of these parameters up to 60% lower in each group."""
    random = np.random.default_rng(seed)
    factors = random.uniform(0.4, 1, (len(names), len(population.groups)))
    return model.replace(**{name: model.parameters[name] * each for name, each in zip(names, factors, strict=True)})
