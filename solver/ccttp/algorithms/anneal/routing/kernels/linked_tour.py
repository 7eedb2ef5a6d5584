"""A tour through some of the cities as a linked list, with running sums, and a journal to undo a change by.

Each item has one weight. The kept tour is the last one accepted. While a change is under way the sums are
still the kept tour's, so they give only estimates of the rent of a leg and of the price of carrying.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.kernels.margin import Moments, add_moments, copy_moments, margin_load
from ccttp.algorithms.kernels.pace import pace_and_slope
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.records import Record, Rows, Short
from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.vehicle import Speeds
from ccttp.tours.kernels.geometry import Geometry, distance


class Link(Record):
    next: Short  # −1 for a city that is off the tour
    previous: Short
    taken: Short  # how many of its items are packed, not counting pinned ones
    position: Short


class City(Record):
    """What a change may alter about a city, and so what the journal keeps."""

    leg: float  # to the next city
    back_leg: float  # from the next city back to this one
    pickup: float  # the weight taken here
    rate: float  # the leg's rent for a unit of distance
    leg_slope: float  # the derivative of `rate` by the load
    slope: float  # the derivative, by the load, of the rent of all earlier legs


class Sums(Record):
    load: float  # on leaving a city
    rent: float  # of all earlier legs
    back_length: float  # of all earlier legs, when driven backwards
    haul: float  # Σ back_leg × load over all earlier legs


class Figures(Record):
    profit: float
    kept_profit: float
    capacity_price: float
    price_step: float  # the rise of the capacity's price at the limit
    price_slope: float  # the rise of the capacity's price for each unit of load beyond the limit
    deviations: float  # the margin's k
    work: float
    end: int  # the position of the tour's end
    cities_changed: int  # the entries in the two journals
    items_changed: int


@bundle
class RoutingProblem(NamedTuple):
    geometry: Geometry
    table: Floats  # [stop·stops + stop], or empty where distances are computed
    speeds: Speeds
    rent: float
    load_limit: float
    is_one_way: bool
    neighbours: Ints  # [stop, k], nearest first
    is_optional: Flags  # [stop]
    item_starts: Ints  # [stop]: the index in `city_items` of its first item
    city_items: Ints  # the items that are not pinned, city by city
    item_cities: Ints
    profits: Floats
    weights: Floats  # [item]: the expected weight, which sets the speed
    moments: Rows[Moments]  # [item]: its terms in the margin, which must fit the capacity


@bundle
class LinkedTour(NamedTuple):
    links: Rows[Link]  # [city]
    cities: Rows[City]
    sums: Rows[Sums]  # [city]
    tour: Ints  # [position]: the kept tour
    packed: Flags
    moments: Moments  # of the packed items
    figures: Figures
    # The journals of cities and of items: which have changed, and their state in the kept tour.
    changed_cities: Ints
    is_changed: Flags
    kept_links: Rows[Link]  # [entry]
    kept_cities: Rows[City]  # [entry]
    kept_moments: Moments
    changed_items: Ints
    kept_packed: Ints  # [item]: 0 or 1, or −1 if the item is not in the journal


def new_linked_tour(stops: int, items: int) -> LinkedTour:
    return LinkedTour(
        Rows(Link, np.full((stops, 4), -1, dtype=np.int32)),
        Rows(City, stops),
        Rows(Sums, stops),
        np.zeros(stops, dtype=np.int32),
        np.zeros(items, dtype=np.bool_),
        Moments(),
        Figures(),
        np.zeros(stops, dtype=np.int32),
        np.zeros(stops, dtype=np.bool_),
        Rows(Link, stops),
        Rows(City, stops),
        Moments(),
        np.zeros(items, dtype=np.int32),
        np.full(items, -1, dtype=np.int32),
    )


@inline
def leg(problem: RoutingProblem, origin: int, destination: int) -> float:
    if len(problem.table):
        return float(at(problem.table, origin * len(problem.is_optional) + destination))
    return distance(problem.geometry, origin, destination)


@inline
def is_visited(linked: LinkedTour, city: int) -> bool:
    return linked.links[city].next >= 0


@inline
def price_at(linked: LinkedTour, city: int) -> float:
    """The rent for each unit of weight that is carried home from a city."""
    return linked.cities[len(linked.tour) - 1].slope - linked.cities[city].slope


@inline
def load_of(linked: LinkedTour, mean: float, own: float, shared: float) -> float:
    """The load by the margin, once these moments are added to those of the packed items."""
    return margin_load(linked.moments, linked.figures.deviations, (mean, own, shared))


@inline
def capacity_cost(problem: RoutingProblem, linked: LinkedTour, load: float) -> float:
    """The penalty for a load: an augmented Lagrangian with a kink at the limit, and no negative slope."""
    excess, step, slope = load - problem.load_limit, linked.figures.price_step, linked.figures.price_slope
    if excess > 0:
        return float(excess * (linked.figures.capacity_price + step + 0.5 * slope * excess))
    price = max(linked.figures.capacity_price - step, 0.0)
    if price + slope * excess < 0:
        excess = -price / slope
    return float(excess * (price + 0.5 * slope * excess))


@inline
def present_capacity_cost(problem: RoutingProblem, linked: LinkedTour) -> float:
    return capacity_cost(problem, linked, load_of(linked, 0.0, 0.0, 0.0))


@subroutine
def _enter(linked: LinkedTour, city: int) -> None:
    entry = linked.figures.cities_changed
    linked.figures.cities_changed += 1
    put(linked.changed_cities, entry, city)
    put(linked.is_changed, city, True)
    linked.kept_links[entry], linked.kept_cities[entry] = linked.links[city], linked.cities[city]
    linked.figures.work += 6


@inline
def note(linked: LinkedTour, city: int) -> None:
    """Save a city in the journal, unless it is there already. Call this before changing the city."""
    if not at(linked.is_changed, city):
        _enter(linked, city)


@inline
def join(linked: LinkedTour, origin: int, destination: int, length: float) -> None:
    note(linked, origin)
    note(linked, destination)
    linked.links[origin].next = destination
    linked.links[destination].previous = origin
    linked.cities[origin].leg = length


@subroutine
def remove(problem: RoutingProblem, linked: LinkedTour, city: int) -> None:
    before, after = linked.links[city].previous, linked.links[city].next
    note(linked, city)
    join(linked, before, after, leg(problem, before, after))
    linked.links[city].next = -1


@subroutine
def insert(problem: RoutingProblem, linked: LinkedTour, city: int, before: int) -> None:
    after = linked.links[before].next
    onward, leg_slope = leg(problem, city, after), linked.cities[before].leg_slope
    join(linked, before, city, leg(problem, before, city))
    join(linked, city, after, onward)
    linked.cities[city].rate = linked.cities[before].rate
    linked.cities[city].leg_slope = leg_slope
    linked.cities[city].slope = linked.cities[after].slope - onward * leg_slope


@subroutine
def flip(problem: RoutingProblem, linked: LinkedTour, item: int) -> None:
    was_packed, city = at(linked.packed, item), at(problem.item_cities, item)
    if at(linked.kept_packed, item) < 0:
        put(linked.kept_packed, item, was_packed)
        put(linked.changed_items, linked.figures.items_changed, item)
        linked.figures.items_changed += 1
    note(linked, city)
    sign = -1 if was_packed else 1
    put(linked.packed, item, not was_packed)
    linked.links[city].taken += sign
    linked.cities[city].pickup += sign * at(problem.weights, item)
    linked.figures.profit += sign * at(problem.profits, item)
    add_moments(linked.moments, problem.moments[item], float(sign))
    linked.figures.work += 3


@subroutine
def add_up(problem: RoutingProblem, linked: LinkedTour, first: int) -> None:
    """Renew the sums and positions from `first` on, in O(length). The tour before it must be unchanged."""
    city, home, position = at(linked.tour, first), len(linked.tour) - 1, first
    load = linked.sums[linked.links[city].previous].load if first else 0.0
    rent, slope = linked.sums[city].rent, linked.cities[city].slope
    back_length, haul = linked.sums[city].back_length, linked.sums[city].haul
    rate, leg_slope = problem.rent / problem.speeds.greatest, 0.0
    while True:
        here, sums = linked.cities[city], linked.sums[city]
        put(linked.tour, position, city)
        linked.links[city].position = position
        sums.rent, sums.back_length = rent, back_length
        if problem.speeds.slowdown > 0:
            load += here.pickup
            rate, leg_slope = pace_and_slope(problem.speeds, load)
            rate, leg_slope = problem.rent * rate, problem.rent * leg_slope
            sums.load, sums.haul, here.leg_slope, here.slope = load, haul, leg_slope, slope
            slope += here.leg * leg_slope
            haul += here.back_leg * load
        here.rate = rate
        if city == home:
            break
        rent += here.leg * rate
        back_length += here.back_leg
        city, position = linked.links[city].next, position + 1
    linked.figures.end = position
    linked.figures.work += 5 + position - first


@inline
def estimated_rent(linked: LinkedTour) -> tuple[float, float]:
    """Estimate what the pending change adds to the rent. Also returns the old rent of the legs it touches."""
    added, touched, end = 0.0, 0.0, linked.cities[len(linked.tour) - 1].slope
    for entry in range(linked.figures.cities_changed):
        city, kept = at(linked.changed_cities, entry), linked.kept_cities[entry]
        if is_visited(linked, city):
            added += linked.cities[city].leg * linked.cities[city].rate
            added += linked.cities[city].pickup * price_at(linked, city)
        if linked.kept_links[entry].next >= 0:
            rent = kept.leg * kept.rate
            added -= rent + kept.pickup * (end - kept.slope)
            touched += rent
    return added, touched


@inline
def first_change(problem: RoutingProblem, linked: LinkedTour) -> int:
    """The first kept position whose leg or items differ, or −1 if none does."""
    first = len(linked.tour)
    for entry in range(linked.figures.cities_changed):
        city, following = at(linked.changed_cities, entry), linked.kept_links[entry].next
        if following >= 0 and following != linked.links[city].next:
            first = min(first, linked.links[city].position)
    for entry in range(linked.figures.items_changed):
        item = at(linked.changed_items, entry)
        city = at(problem.item_cities, item)
        position = linked.links[city].position
        is_kept = 0 <= position <= linked.figures.end and at(linked.tour, position) == city
        if is_kept and at(linked.packed, item) != at(linked.kept_packed, item):
            first = min(first, position)
    return first if first < len(linked.tour) else -1


@inline
def add_up_change(problem: RoutingProblem, linked: LinkedTour, first: int) -> None:
    """Replace the pending change's estimates with exact sums. The change can still be undone."""
    home = len(linked.tour) - 1
    for entry in range(linked.figures.cities_changed):
        city = at(linked.changed_cities, entry)
        here, kept = linked.cities[city], linked.kept_cities[entry]
        here.rate, here.leg_slope, here.slope = kept.rate, kept.leg_slope, kept.slope
        if is_visited(linked, city) and city != home:
            back = (
                leg(problem, linked.links[city].next, city) if problem.is_one_way else linked.cities[city].leg
            )
            linked.cities[city].back_leg = back
    add_up(problem, linked, first)


@subroutine
def close_journal(linked: LinkedTour, undoes: bool) -> None:
    """Keep or undo the pending change. Undoing after `add_up_change` leaves the sums stale until `add_up`."""
    for entry in range(linked.figures.cities_changed):
        city = at(linked.changed_cities, entry)
        put(linked.is_changed, city, False)
        if undoes:
            linked.links[city], linked.cities[city] = linked.kept_links[entry], linked.kept_cities[entry]
    for entry in range(linked.figures.items_changed):
        item = at(linked.changed_items, entry)
        if undoes:
            put(linked.packed, item, at(linked.kept_packed, item) > 0)
        put(linked.kept_packed, item, -1)
    if undoes:
        linked.figures.profit = linked.figures.kept_profit
        copy_moments(linked.moments, linked.kept_moments)
    else:
        linked.figures.kept_profit = linked.figures.profit
        copy_moments(linked.kept_moments, linked.moments)
    linked.figures.cities_changed = linked.figures.items_changed = 0
