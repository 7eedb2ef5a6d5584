"""A random haul, and the plain objective of one."""

import numpy as np

from ccttp.baselines.hauling import haul_of, thief_of
from tests.solver import plain
from tests.solver.strategies import feasible_packing, random_tour


def random_haul(problem, rng, *, empty=False):
    thief = thief_of(problem)
    packed = None if empty else feasible_packing(problem, rng)
    return thief, haul_of(problem, thief, random_tour(problem.instance, rng), packed)


def items_of(haul):
    return set(np.flatnonzero(haul.packed).tolist())


def value_of(problem, haul, items=None):
    return plain.objective(problem, haul.tour[:-1], items_of(haul) if items is None else items)
