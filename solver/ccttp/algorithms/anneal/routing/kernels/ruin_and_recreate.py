"""Changes of the stops: ruin and recreate by strings (Christiaens and Vanden Berghe, 2020), and flips."""

import numpy as np

from ccttp.algorithms.anneal.routing.kernels.insertion import best_place, gain_of_leaving, pack_city, take_out
from ccttp.algorithms.anneal.routing.kernels.linked_tour import (
    LinkedTour,
    RoutingProblem,
    flip,
    insert,
    is_visited,
    note,
    remove,
)
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.randomness import Stream, below, random_bits, uniform
from ccttp.model.arrays import Floats, Ints

_STRING, _STRINGS, _OUTSIDERS = ROUTING.longest_string, ROUTING.most_strings, ROUTING.most_outsiders
_WIDE_SHARE, _WIDENING = ROUTING.wide_ruins
_STRICT, _LENIENT = ROUTING.leniency_shares
_PRICE_NOISE = ROUTING.price_noise


@inline
def _may_visit(problem: RoutingProblem, city: int) -> bool:
    return bool(at(problem.item_starts, city) < at(problem.item_starts, city + 1))


@inline
def _seed(problem: RoutingProblem, linked: LinkedTour, stream: Stream) -> int:
    """A random city to change the tour around: one on the tour or near it, and now and then any city."""
    bits = random_bits(stream)
    if bits & 7 == 0:
        return below(stream, len(linked.tour) - 1)
    city: int = at(linked.tour, below(stream, linked.figures.end))
    breadth = problem.neighbours.shape[1]
    if bits & 8:
        city = at(problem.neighbours, city * breadth + below(stream, 1 + below(stream, breadth)))
    return city


@inline
def _ruin(problem: RoutingProblem, linked: LinkedTour, stream: Stream, pool: Ints) -> tuple[int, int]:
    """Take out strings of stops near a random city, and list them in `pool` with unvisited cities nearby.

    Returns the number of cities listed, and the city before the first string.
    """
    home, breadth, seed = len(linked.tour) - 1, problem.neighbours.shape[1], _seed(problem, linked, stream)
    widening = 1 + below(stream, _WIDENING) if uniform(stream) < _WIDE_SHARE else 1
    strings, outsiders = 1 + below(stream, _STRINGS), below(stream, widening * _OUTSIDERS + 1)
    count, gap = 0, linked.links[home].previous
    # A seed that is off the tour may lie far from it, and then brings its neighbours along.
    if not is_visited(linked, seed):
        outsiders += 1
    for slot in range(-1, breadth):
        city = seed if slot < 0 else at(problem.neighbours, seed * breadth + slot)
        if city == 0 or city == home or (slot >= 0 and city == seed):
            continue
        if is_visited(linked, city):
            if not strings:
                continue
            strings -= 1
            length = 1 + below(stream, widening * _STRING)
            for _ in range(below(stream, length)):
                city = linked.links[city].previous or city
            gap = linked.links[city].previous if slot < 0 or gap == linked.links[home].previous else gap
            while length and city != home:
                following = linked.links[city].next
                take_out(problem, linked, city)
                put(pool, count, city)
                city, count, length = following, count + 1, length - 1
        elif outsiders and not at(linked.is_changed, city) and _may_visit(problem, city):
            note(linked, city)
            put(pool, count, city)
            count, outsiders = count + 1, outsiders - 1
        if not strings and (not outsiders or slot > 2 * _OUTSIDERS * widening):
            break
    return count, gap


@subroutine
def ruin_and_recreate(
    problem: RoutingProblem, linked: LinkedTour, stream: Stream, pool: Ints, net_profits: Floats, unit: float
) -> None:
    """Ruin, and reinsert in random order. Cities may pay only together, so some go in at a loss, on trial."""
    count, gap = _ruin(problem, linked, stream, pool)
    draw = uniform(stream)
    tolerated = 0.0 if draw < _STRICT else np.inf if draw > 1 - _LENIENT else -unit * np.log(uniform(stream))
    price_scale = 1 + _PRICE_NOISE * (2 * uniform(stream) - 1) * below(stream, 2)
    inserted = 0
    for turn in range(count):
        other = turn + below(stream, count - turn)
        city = at(pool, other)
        put(pool, other, at(pool, turn))
        # A long leg may pass a city without ending near it.
        is_thorough = turn == 0 and below(stream, linked.figures.end) < 20
        bits = random_bits(stream)
        before, gain = best_place(
            problem, linked, net_profits, city, -1 if is_thorough else gap, price_scale, bits
        )
        if gain >= -tolerated or not at(problem.is_optional, city):
            insert(problem, linked, city, before)
            pack_city(problem, linked, city, price_scale, bits >> 40)
            put(pool, inserted, city)
            inserted += 1
    for _ in range(3):
        staying = 0
        for turn in range(inserted):
            city = at(pool, turn)
            if at(problem.is_optional, city) and gain_of_leaving(problem, linked, city) > 0:
                take_out(problem, linked, city)
            else:
                put(pool, staying, city)
                staying += 1
        if staying == inserted:
            break
        inserted = staying


@subroutine
def flip_items(problem: RoutingProblem, linked: LinkedTour, stream: Stream, net_profits: Floats) -> None:
    """Flip one to three items anywhere. A city joins the tour at its best place, or leaves it, with them."""
    for _ in range(1 + below(stream, 3)):
        city = _seed(problem, linked, stream)
        first, end = at(problem.item_starts, city), at(problem.item_starts, city + 1)
        if first == end:
            continue
        if not is_visited(linked, city):
            before, _gain = best_place(problem, linked, net_profits, city, 0, 1.0, random_bits(stream))
            insert(problem, linked, city, before)
        flip(problem, linked, at(problem.city_items, first + below(stream, end - first)))
        if at(problem.is_optional, city) and not linked.links[city].taken:
            remove(problem, linked, city)
