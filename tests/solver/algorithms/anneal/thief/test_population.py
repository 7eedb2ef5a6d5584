from ccttp.algorithms.anneal.thief.population import Population
from ccttp.algorithms.anneal.thief.surrogate import Member


def population_of(*values):
    population = Population(twin_tolerance=0.5)
    for value in values:
        population.admit(Member(value, None))
    return population


def values_of(population):
    return [member.value for member in population.members]


def test_members_are_ranked_and_only_the_better_of_twins_stays():
    assert values_of(population_of(1, 5, 3, 5.2, 2.9)) == [5.2, 3, 1]


def test_a_member_replaces_its_rival_only_if_it_is_better():
    population = population_of(1, 3, 5)
    rival = population.members[1]
    population.admit(Member(2, None), rival)
    assert values_of(population) == [5, 3, 1]
    population.admit(Member(4, None), rival)
    assert values_of(population) == [5, 4, 1]


def test_shrinking_keeps_the_best():
    population = population_of(1, 7, 3, 5)
    population.shrink(2)
    assert values_of(population) == [7, 5]
