"""Every number of `anneal` that was chosen by measurement. None can make a result wrong, only poorer.

Kernels take theirs as constants, so a change here compiles them again.
"""

from typing import NamedTuple


class Costs(NamedTuple):
    """Seconds that steps are taken to cost, where a plan needs them before they are measured."""

    move: float = 1.5e-7  # one move examined; it is the clock of a run that `max_iterations` ends
    work: float = 4e-9  # a unit of a kernel's work
    kick: float = 5e-5  # of chained Lin-Kernighan
    cell: float = 3e-9  # of the dynamic program
    packing: tuple[float, float, float] = (1.5e-3, 4e-7, 2e-7)  # in any case, for a city, and for an item
    scenario_packing: tuple[float, float] = (4, 6e-8)  # several scenarios: a factor on that, and for a weight
    pricing: tuple[float, float, float] = (3e-4, 3e-7, 8e-8)  # in any case, for a city, and for an item


class Halving(NamedTuple):
    """Successive halving: how many individuals there are, and how their rounds share the time."""

    # There are (threads × seconds / (cities × city_s + packings × a packing))^growth individuals.
    city_s: float = 6e-4
    packings: int = 4
    growth: float = 0.85
    most_individuals: int = 512
    start_share: float = 0.15  # of the time, for their first tours
    reduction: int = 2  # one in so many goes on to the next round
    cooling: float = 0.65  # the next round's temperatures over this one's
    last_round: float = 1.5  # so many times as long as another
    # A small instance gains more from many individuals than from long rounds. So each round is
    # (cities / taper_cities)^taper_exponent times as long as the one before, from least_taper to 1.
    taper_cities: int = 300
    taper_exponent: float = 0.45
    least_taper: float = 0.25
    regime_share: float = 0.1  # of the time, or of a round, for trying other regimes
    regime_margin: float = 2  # a regime is dropped that is behind by so many times profit / √cities
    other_regime_every: int = 3  # one in so many individuals starts outside the best regime
    rentless_regimes: int = 4  # the regimes that are searched where the tour does not matter


class Starts(NamedTuple):
    """First tours."""

    short_noise: float = 0.1  # the share by which a greedy tour misjudges each edge
    poor_noise: float = 2.0
    poor_cities: int = 150  # a start is poor with the chance poor_cities / cities,
    most_poor_share: float = 0.9  # up to this
    random_cities: int = 20  # and such a start is a random tour with the chance random_cities / cities
    kicks_per_city: int = 3  # of chained Lin-Kernighan, at most
    reserved_packings: int = 3  # the time that a first tour leaves for packing


class Rounds(NamedTuple):
    """How an individual's time in a round is divided."""

    most_annealed_cities: int = 800
    annealed_items: int = 130  # rounds get (annealed_items / items)² of a run, and evolution the rest,
    most_annealing_share: float = 0.85  # up to this
    hot_cities: int = 150  # a round starts hot with the chance (hot_cities / cities)²,
    most_hot_share: float = 0.5  # up to this,
    heating: float = 2  # and by this factor
    most_cold_cities: int = 20  # up to here,
    cold_share: float = 0.8  # this share of rounds is cold throughout,
    chilling: float = 0.02  # by this factor
    polishing_share: float = 0.4  # of a round that anneals, for the tour alone
    core_shares: tuple[float, float] = (0.01, 0.1)  # for dynamic programs: usually, and where packing rules
    packing_rules_cities: int = 30  # as it does up to here, and with no rent
    longest_core_round_s: float = 4  # a longer round gives them no more
    packing_reserve: float = 1.3  # times its expected length is kept for the last packing
    climbing_packings: tuple[int, int] = (2, 10)  # the time of hill climbing, and the least round with any


class Evolution(NamedTuple):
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
    twin_margin: float = 0.02  # members this close in value count as one
    offer_pause: int = 25  # the best member is packed exactly after so many times as long as that takes
    closing_pricings: int = 4  # the time that the last child leaves for recombination


class WideKicks(NamedTuple):
    """Kicks that reorder large parts of a tour."""

    share: float = 0.5  # of all kicks drawn; nearly all are dropped at once
    two_opt_share: float = 0.3  # the rest are splices
    least_width: int = 30  # positions between the cuts
    longest_of: int = 6  # a cut is the longest of 2^k legs, for k below this
    # It must seem to save so many rents of a leg, beyond this share of the length that it adds.
    least_gain: float = 2
    unrepaired_share: float = 0.25


class IteratedSearch(NamedTuple):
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


class Annealing(NamedTuple):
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
    offer_interval_s: float = 0.2


class Packing(NamedTuple):
    """The price rule, the dynamic program and hill climbing."""

    price_rounds: int = 3  # with several scenarios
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


class Knapsacks(NamedTuple):
    """Unordered scenarios, where the load does not slow the thief."""

    shares: tuple[float, float] = (0.9, 0.6)  # of a round: with no rent, and with one
    temperatures: tuple[float, float] = (0.1, 0.03)  # in mean profits, less the part that is priced
    heating_items: int = 400  # a cooling is hotter by a random factor up to this over the items
    price_shares: tuple[float, float] = (0.5, 0.95)  # of the capacity's price, that is charged
    core_items: int = 120
    cooling_s: float = 0.1  # a longer time is divided into several coolings


class Regimes(NamedTuple):
    """Which sets of scenarios are tried."""

    few_scenarios: int = 10  # up to here every set is considered,
    most_sets: int = 16  # if no more than these are feasible
    levels: int = 5  # otherwise, so many probabilities from α to 1
    leeway: float = 0.015  # no packing hits such a probability exactly; this much more may fit
    sampling_error: float = 0.1  # under a rule, the lowest is so far below α


class Routing(NamedTuple):
    """With optional stops or one-way distances. Temperatures are in rents of a typical leg."""

    temperatures: tuple[float, float] = (0.6, 0.03)  # the first, for a millisecond a stop, and the last
    time_exponent: float = 0.25  # the first grows with this power of the time,
    most_heating: float = 2  # up to this factor
    # With a chance of so many stops over its own, a route is annealed up to this much hotter and sharper.
    wild_rounds: tuple[int, float] = (12, 12)
    city_s: float = 2.5e-4  # in place of that of successive halving
    first_share: float = 0.05  # of the time, for the first route's chained Lin-Kernighan
    least_unit: float = 0.03  # a temperature of 1 is at least this share of a mean profit
    focus: float = 0.4  # how strongly a start favours the items around one place, on average
    move_shares: tuple[float, float, float] = (0.25, 0.6, 0.15)  # of the work: segments, ruin, and flips
    batches: tuple[int, int, int] = (64, 2, 8)  # moves of each kind between two changes of the price
    neighbours: tuple[int, int] = (40, 2)  # of a city, and of those from each quadrant
    near_places: int = 4  # a city is inserted beside one of so many visited neighbours,
    short_route: int = 10  # or anywhere, up to so many stops
    longest_string: int = 6
    most_strings: int = 3
    most_outsiders: int = 5  # cities off the route that are tried with the strings
    wide_ruins: tuple[float, int] = (0.05, 8)  # this share of ruins is up to so many times as large
    leniency_shares: tuple[float, float] = (0.3, 0.3)  # of recreations that insert no city at a loss, and any
    price_noise: float = 0.4
    # At the limit the capacity's price steps up by a temperature of between these, for each mean weight.
    sharpness: tuple[float, float] = (0.015, 0.3)
    price_slope: float = 0.3  # beyond it, by this share of that step for each mean weight
    price_sweeps: int = 2000  # the price follows the load within so much work for each stop
    most_tabulated_cities: int = 700  # beyond it, distances are computed when they are needed


class Tuning(NamedTuple):
    costs: Costs = Costs()
    halving: Halving = Halving()
    starts: Starts = Starts()
    rounds: Rounds = Rounds()
    evolution: Evolution = Evolution()
    iterated_search: IteratedSearch = IteratedSearch()
    wide_kicks: WideKicks = WideKicks()
    annealing: Annealing = Annealing()
    packing: Packing = Packing()
    knapsacks: Knapsacks = Knapsacks()
    regimes: Regimes = Regimes()
    routing: Routing = Routing()


TUNING = Tuning()
