"""Where a city goes best on a tour, and which of its items are worth taking there."""

import numpy as np

from ccttp.algorithms.anneal.routing.kernels.linked_tour import (
    LinkedTour,
    RoutingProblem,
    capacity_cost,
    flip,
    is_visited,
    leg,
    load_of,
    present_capacity_cost,
    price_at,
    remove,
)
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.model.arrays import Floats

_PLACES, _SHORT_ROUTE = ROUTING.near_places, ROUTING.short_route


@inline
def net_profit_of(problem: RoutingProblem, linked: LinkedTour, item: int, present_cost: float) -> float:
    """An item's profit, less what it would cost in capacity."""
    moments = problem.moments[item]
    load = load_of(linked, moments.mean, moments.own_variance, moments.shared_deviation)
    return float(at(problem.profits, item) - capacity_cost(problem, linked, load) + present_cost)


@inline
def _gain_after(
    problem: RoutingProblem,
    linked: LinkedTour,
    net_profits: Floats,
    city: int,
    before: int,
    price_scale: float,
) -> float:
    """The gain of inserting `city` after `before` with the items that pay; if optional, at least its best."""
    after = linked.links[before].next
    onward = leg(problem, city, after)
    gain = linked.cities[before].rate * (linked.cities[before].leg - leg(problem, before, city) - onward)
    price = price_scale * (price_at(linked, after) + onward * linked.cities[before].leg_slope)
    taken, best = 0.0, -np.inf
    for index in range(at(problem.item_starts, city), at(problem.item_starts, city + 1)):
        item = at(problem.city_items, index)
        value = at(net_profits, item) - price * at(problem.weights, item)
        taken, best = taken + max(value, 0.0), max(best, value)
    if at(problem.is_optional, city):
        return gain + (taken if best > 0 else best)
    return gain + taken - price * linked.cities[city].pickup


@subroutine
def best_place(
    problem: RoutingProblem,
    linked: LinkedTour,
    net_profits: Floats,
    city: int,
    gap: int,
    price_scale: float,
    blinks: int,
) -> tuple[int, float]:
    """The best city to insert `city` after, and the gain. `city` must have its unpinned items unpacked.

    It tries after `gap` and beside the nearest visited neighbours; everywhere if they are few, the tour is
    short or `gap` is −1. The random bits of `blinks` make it overlook one place in 32.
    """
    present_cost, home = present_capacity_cost(problem, linked), len(linked.tour) - 1
    first, end = at(problem.item_starts, city), at(problem.item_starts, city + 1)
    for index in range(first, end):
        item = at(problem.city_items, index)
        put(net_profits, item, net_profit_of(problem, linked, item, present_cost))
    best, best_gain, found, places = 0, -np.inf, 0, 0
    breadth = problem.neighbours.shape[1] if gap >= 0 and linked.figures.end > _SHORT_ROUTE else 0
    slot, before, waiting = 0, -1, gap if breadth and is_visited(linked, gap) and gap != home else -1
    while True:
        if waiting >= 0:
            before, waiting = waiting, -1
        elif slot < breadth and found < _PLACES:
            near = at(problem.neighbours, city * breadth + slot)
            slot += 1
            if not is_visited(linked, near):
                continue
            found += 1
            before = linked.links[near].previous if near else 0
            waiting = near if 0 < near < home else -1
        elif found >= 2:
            break
        else:
            before = linked.links[before].next if found < 0 else 0
            found = -1
            slot = breadth
            if before == home:
                break
        places += 1
        gain = _gain_after(problem, linked, net_profits, city, before, price_scale)
        if gain > best_gain and (blinks >> places % 58 & 31 or best_gain == -np.inf):
            best, best_gain = before, gain
    linked.figures.work += 5 + slot // 4 + places * (2 + (end - first) // 3)
    return best, best_gain


@subroutine
def pack_city(
    problem: RoutingProblem, linked: LinkedTour, city: int, price_scale: float, shuffle: int
) -> None:
    """Pack the items that pay in a visited city; in an optional city, at least the best one."""
    first, end = at(problem.item_starts, city), at(problem.item_starts, city + 1)
    price, best, best_value = price_scale * price_at(linked, city), -1, -np.inf
    for turn in range(end - first):
        item = at(problem.city_items, first + (turn + shuffle) % (end - first))
        value = net_profit_of(problem, linked, item, present_capacity_cost(problem, linked))
        value -= price * at(problem.weights, item)
        if value > 0:
            flip(problem, linked, item)
        elif value > best_value or best < 0:
            best, best_value = item, value
    if at(problem.is_optional, city) and not linked.links[city].taken:
        flip(problem, linked, best)


@subroutine
def take_out(problem: RoutingProblem, linked: LinkedTour, city: int) -> None:
    """Remove a city from the tour, and unpack its unpinned items."""
    for index in range(at(problem.item_starts, city), at(problem.item_starts, city + 1)):
        if at(linked.packed, at(problem.city_items, index)):
            flip(problem, linked, at(problem.city_items, index))
    remove(problem, linked, city)


@inline
def gain_of_leaving(problem: RoutingProblem, linked: LinkedTour, city: int) -> float:
    """What taking an optional city out would gain."""
    before, after = linked.links[city].previous, linked.links[city].next
    detour = linked.cities[before].leg + linked.cities[city].leg - leg(problem, before, after)
    gain = detour * linked.cities[before].rate + linked.cities[city].pickup * price_at(linked, city)
    mean = own = shared = 0.0
    for index in range(at(problem.item_starts, city), at(problem.item_starts, city + 1)):
        item = at(problem.city_items, index)
        if at(linked.packed, item):
            gain -= at(problem.profits, item)
            mean -= problem.moments[item].mean
            own -= problem.moments[item].own_variance
            shared -= problem.moments[item].shared_deviation
    linked.figures.work += 4
    lighter = capacity_cost(problem, linked, load_of(linked, mean, own, shared))
    return gain + present_capacity_cost(problem, linked) - lighter
