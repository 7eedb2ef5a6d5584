"""The thief's settings, chosen by measurement. Kernels take theirs as constants, so a change recompiles them."""

from typing import NamedTuple


class _Starts(NamedTuple):
    """First tours."""

    short_noise: float = 0.1  # the share by which a greedy tour misjudges each edge
    poor_noise: float = 2.0
    random_cities: int = 20  # a poor start is a random tour with the chance random_cities / cities
    kicks_per_city: int = 3  # of chained Lin-Kernighan, at most
    reserved_packings: int = 3  # the time that a first tour leaves for packing


class _Rungs(NamedTuple):
    """How an individual's time in a rung is divided."""

    most_annealed_cities: int = 800
    annealed_items: int = 130  # rungs get (annealed_items / items)² of a run, and evolution the rest,
    most_annealing_share: float = 0.85  # up to this
    hot_cities: int = 150  # a rung starts hot with the chance (hot_cities / cities)²,
    most_hot_share: float = 0.5  # up to this,
    heating: float = 2  # and by this factor
    most_cold_cities: int = 20  # up to here,
    cold_share: float = 0.8  # this share of rungs is cold throughout,
    chilling: float = 0.02  # by this factor
    polishing_share: float = 0.4  # of a rung that anneals, for the tour alone
    core_shares: tuple[float, float] = (0.01, 0.1)  # for dynamic programs: usually, and where packing rules
    packing_rules_cities: int = 30  # as it does up to here, and with no rent
    longest_core_rung_s: float = 4  # a longer rung gives them no more
    packing_reserve: float = 1.3  # times its expected length is kept for the last packing
    climbing_packings: tuple[int, int] = (2, 10)  # the time of hill climbing, and the least rung with any


class _Evolution(NamedTuple):
    """Effort is the thread-seconds for a thousand cities. Temperatures and gains are in rents of a leg."""

    least_cities: int = 40
    # Each of these is a factor, and the powers of the effort and of 1000 / cities that it is multiplied by.
    members: tuple[float, float, float] = (4.5, 0.75, 0.3)
    children: tuple[float, float, float] = (20, 0.8, 0.3)
    most_members: int = 100
    most_stops: int = 1_000_000  # of all members together, for the memory's sake
    shrinking: float = 2  # after a share p of the time there are members^(1 − p^shrinking)
    children_per_thread: int = 2  # at least, where there are several threads
    epochs: tuple[float, ...] = (0.3,)  # the shares of the time after which the surrogate is renewed
    tour_share: float = 0.2  # of a child's time, for a new member's chained Lin-Kernighan
    temperatures: tuple[float, float] = (2.2, 0.08)  # of a child
    time_exponent: float = 0.1  # the first grows with this power of a child's effort
    crowding: float = 0.7  # the share of children that compete with their parent, and not with the worst
    donors: int = 10  # members that a child takes legs from
    repairable_loss: float = 2  # an AB-cycle that loses more is not descended from
    least_gain: float = 1e-3
    merging_reach: int = 30  # a subtour is merged within so many cities of a segment's end
    repricing_changes: int = 5  # after more AB-cycles than this the prices are solved anew
    twin_tolerance: float = 0.02  # members this close in value count as one
    offer_pause: int = 25  # the best member is packed exactly after so many times as long as that takes
    closing_pricings: int = 4  # the time that the last child leaves for recombination


class _WideKicks(NamedTuple):
    """Kicks that reorder large parts of a tour."""

    share: float = 0.5  # of all kicks drawn; nearly all are dropped at once
    two_opt_share: float = 0.3  # the rest are splices
    least_width: int = 30  # positions between the cuts
    longest_of: int = 6  # a cut is the longest of 2^k legs, for k below this
    # It must seem to save so many rents of a leg, beyond this share of the length that it adds.
    least_gain: float = 2
    unrepaired_share: float = 0.25


class _IteratedSearch(NamedTuple):
    """Iterated local search. Temperatures are in rents of a leg."""

    # The share of kicks up to each kind: Or-opt, splice, 2-opt and 3-opt. The rest are double bridges.
    kick_shares: tuple[float, float, float, float] = (0.15, 0.8, 0.82, 0.9)
    far_share: float = 0.05  # of the last three kinds, with cuts far apart
    home_share: float = 0.2  # of those cuts, at the start or the end
    longest_segment: int = 30  # that an Or-opt kick moves
    longest_walk: int = 25  # on the neighbour lists, between the cuts of a kick
    splice_tries: int = 24
    # Where the last leg is less than so many times as slow as the first, good tours are nearly shortest ones.
    shortest_tour_contrast: float = 3.5
    chain_moves: tuple[int, int] = (2, 4)  # the depth of Lin-Kernighan in 3-opt moves: usually, and there
    shortest_tour_heat: float = 0.75  # a factor on the temperatures there
    longest_relocation: int = 5  # that a descent moves to another pass,
    least_contrast: float = 0.05  # whose pace differs by this share
    # A kick is descended from only if it would be accepted at screening_temperature, were repaired_share of
    # the length that it adds repaired.
    screening_temperature: float = 4.0
    repaired_share: float = 0.95
    # The cities that a move may repack, at temperature 1. A share 1/k of kicks gets k times that.
    reach: int = 400
    kept_packing_length: int = 4  # a segment keeps its items if it is so many times as long as it has moved
    # The share of the second derivative that a shift of the load costs: repacking will save the rest.
    curvature_share: float = 0.25
    pricing_pause: int = 25  # prices are solved anew after so many times as long as that takes


class _Annealing(NamedTuple):
    """Simulated annealing. Temperatures are in rents of a mean leg, travelled empty."""

    temperatures: tuple[float, float] = (1.0, 0.1)
    polishing_temperatures: tuple[float, float] = (2.0, 0.05)
    rentless_unit: int = 10  # with no rent, a mean profit is so many units of temperature
    # Of the work: 2-opt, Or-opt, exchange, flip, swap, and relocating a city with new items.
    move_shares: tuple[float, ...] = (0.25, 0.3, 0.15, 0.1, 0.1, 0.1)
    neighbours: tuple[int, int] = (14, 2)  # of a city, and of those from each quadrant
    least_relocation: int = 16  # a city gets new items only if it moves by the tour's length over this
    # It gets them at the prices times the first of these, plus 0 to 255 over the second.
    price_noise: tuple[float, int] = (0.7, 425)
    # The penalty for a unit of excess weight starts at mean profit / mean weight over the first of these,
    # and stays between that ratio over the second and times the third.
    penalty: tuple[int, int, int] = (2, 50, 1000)
    penalty_steps: tuple[float, float] = (1.01, 0.99)  # after an infeasible sweep, and after a feasible one
    least_excess: int = 100  # any excess is charged a mean weight over this, besides its own


class _Packing(NamedTuple):
    """The price rule, the dynamic program and hill climbing."""

    price_passes: int = 3  # with several scenarios
    price_precision: float = 2e-6  # of a bisection, as a share of the first price
    price_tolerance: float = 2e-3  # how far a price may be off and be kept
    # Small programs come first: each starts from the last one's packing, with a fresh tangent.
    core_shares: tuple[float, ...] = (0.02, 0.18, 0.8)
    rentless_core_shares: tuple[float, ...] = (0.02, 0.18, 0.6, 0.8)
    cells: tuple[float, float] = (2e4, 6e7)  # the least of one program, and the most of all
    buckets_per_item: int = 10
    most_buckets: int = 200_000
    gap_allowance: float = 1.5  # items stay in the core up to this multiple of the duality gap
    load_window: float = 2.5  # the load may change by so many of the core's heaviest item
    endings: int = 8  # that are scored exactly
    heaviest_endings: float = 0.02  # the share of the window that counts as the heaviest
    climbing_cells: int = 40_000  # moves × scenarios in a step
    climbing_scored: int = 8  # moves that are then scored exactly
    climbing_steps: int = 20
    climbing_flips: int = 5  # the most in a move
    climbing_items: int = 150
    climbing_loads: int = 1_000_000  # beyond so many scenarios × items there is no climbing


class _Knapsacks(NamedTuple):
    """Unordered scenarios, where the load does not slow the thief."""

    shares: tuple[float, float] = (0.9, 0.6)  # of a rung: with no rent, and with one
    temperatures: tuple[float, float] = (0.1, 0.03)  # in mean profits, less the part that is priced
    heating_items: int = 400  # a cooling is hotter by a random factor up to this over the items
    price_shares: tuple[float, float] = (0.5, 0.95)  # of the capacity's price, that is charged
    core_items: int = 120
    cooling_s: float = 0.1  # a longer time is divided into several coolings


STARTS = _Starts()
RUNGS = _Rungs()
EVOLUTION = _Evolution()
WIDE_KICKS = _WideKicks()
ITERATED_SEARCH = _IteratedSearch()
ANNEALING = _Annealing()
PACKING = _Packing()
KNAPSACKS = _Knapsacks()
