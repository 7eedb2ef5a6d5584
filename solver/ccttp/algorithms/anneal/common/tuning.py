"""Settings of both heuristic engines, chosen by measurement. None can make a result wrong, only poorer."""

from typing import NamedTuple


class _Costs(NamedTuple):
    """Estimated seconds for each kind of step, to plan by where nothing has been measured."""

    move: float = 1.5e-7  # one move examined; it is the clock of a run that `max_iterations` ends
    work: float = 4e-9  # one unit of the work that a kernel counts
    kick: float = 5e-5  # one kick of chained Lin-Kernighan
    cell: float = 3e-9  # one cell of the dynamic program's table
    packing: tuple[float, float, float] = (1.5e-3, 4e-7, 2e-7)  # packing a tour: fixed, per city, per item
    # Packing a tour under uncertain weights: a factor on `packing`, and seconds for each weight in the table.
    scenario_packing: tuple[float, float] = (4, 6e-8)
    pricing: tuple[float, float, float] = (3e-4, 3e-7, 8e-8)  # solving prices: fixed, per city, per item


class _Halving(NamedTuple):
    """Successive halving: how many individuals there are, and how their rungs share the time."""

    # There are (threads × seconds / (cities × city_s + packings × seconds to pack))^growth individuals.
    city_s: float = 6e-4
    packings: int = 4
    growth: float = 0.85
    most_individuals: int = 512
    start_share: float = 0.15  # the share of the time that goes to the individuals' first tours
    reduction: int = 2  # each rung divides the population by this
    cooling: float = 0.65  # each rung multiplies the temperatures by this
    last_rung: float = 1.5  # the last rung is this many times as long as it would otherwise be
    # A small instance gains more from many individuals than from long rungs. So each rung is
    # (cities / taper_cities)^taper_exponent times as long as the one before, from least_taper to 1.
    taper_cities: int = 300
    taper_exponent: float = 0.45
    least_taper: float = 0.25
    regime_share: float = 0.1  # the share of the time, or of a rung, for trying a tour in other regimes
    regime_lag: float = 2  # a regime is dropped if it trails the best by regime_lag × profit / √cities
    other_regime_every: int = 3  # one individual in this many takes the regimes in turn, not the best one
    rentless_regimes: int = 4  # with no rent, where the tour does not matter, this many regimes are searched
    poor_cities: int = 150  # an individual starts from a poor tour with the chance poor_cities / cities
    most_poor_share: float = 0.9  # the greatest chance of starting from a poor tour
    offer_interval_s: float = 0.2  # annealing scores its best solution exactly at most this often


class _Regimes(NamedTuple):
    """Which sets of scenarios are tried."""

    few_scenarios: int = 10  # with at most this many scenarios, every set of them is considered as a regime
    most_sets: int = 16  # if more sets than this are feasible, regimes are levels of probability instead
    levels: int = 5  # the number of levels of probability, evenly spaced from about α to 1
    leeway: float = 0.015  # no packing hits a level exactly, so this much more probability may fit
    sampling_error: float = 0.1  # where the table is only a sample, the lowest level is this far below α


COSTS = _Costs()
HALVING = _Halving()
REGIMES = _Regimes()
