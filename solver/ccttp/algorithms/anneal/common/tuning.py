"""Settings of both heuristic engines, chosen by measurement. None can make a result wrong, only poorer."""

from typing import NamedTuple


class _Costs(NamedTuple):
    """Seconds that steps are taken to cost, where a plan needs them before they are measured."""

    move: float = 1.5e-7  # one move examined; it is the clock of a run that `max_iterations` ends
    work: float = 4e-9  # a unit of a kernel's work
    kick: float = 5e-5  # of chained Lin-Kernighan
    cell: float = 3e-9  # of the dynamic program
    packing: tuple[float, float, float] = (1.5e-3, 4e-7, 2e-7)  # in any case, for a city, and for an item
    scenario_packing: tuple[float, float] = (4, 6e-8)  # several scenarios: a factor on that, and for a weight
    pricing: tuple[float, float, float] = (3e-4, 3e-7, 8e-8)  # in any case, for a city, and for an item


class _Halving(NamedTuple):
    """Successive halving: how many individuals there are, and how their rungs share the time."""

    # There are (threads × seconds / (cities × city_s + packings × a packing))^growth individuals.
    city_s: float = 6e-4
    packings: int = 4
    growth: float = 0.85
    most_individuals: int = 512
    start_share: float = 0.15  # of the time, for their first tours
    reduction: int = 2  # one in so many goes on to the next rung
    cooling: float = 0.65  # the next rung's temperatures over this one's
    last_rung: float = 1.5  # so many times as long as another
    # A small instance gains more from many individuals than from long rungs. So each rung is
    # (cities / taper_cities)^taper_exponent times as long as the one before, from least_taper to 1.
    taper_cities: int = 300
    taper_exponent: float = 0.45
    least_taper: float = 0.25
    regime_share: float = 0.1  # of the time, or of a rung, for trying other regimes
    regime_lag: float = 2  # a regime is dropped that is behind by so many times profit / √cities
    other_regime_every: int = 3  # one in so many individuals starts outside the best regime
    rentless_regimes: int = 4  # the regimes that are searched where the tour does not matter
    poor_cities: int = 150  # a start is poor with the chance poor_cities / cities,
    most_poor_share: float = 0.9  # up to this
    offer_interval_s: float = 0.2  # annealing scores its best solution exactly at most this often


class _Regimes(NamedTuple):
    """Which sets of scenarios are tried."""

    few_scenarios: int = 10  # up to here every set is considered,
    most_sets: int = 16  # if no more than these are feasible
    levels: int = 5  # otherwise, so many probabilities from α to 1
    leeway: float = 0.015  # no packing hits such a probability exactly; this much more may fit
    sampling_error: float = 0.1  # under a rule, the lowest is so far below α


COSTS = _Costs()
HALVING = _Halving()
REGIMES = _Regimes()
