"""The settings of routing, chosen by measurement. Kernels take theirs as constants, so a change recompiles them."""

from typing import NamedTuple


class _Routing(NamedTuple):
    """With optional stops or one-way distances. Temperatures are in rents of a typical leg."""

    temperatures: tuple[float, float] = (0.6, 0.03)  # the first, for a millisecond a stop, and the last
    time_exponent: float = 0.25  # the first grows with this power of the time,
    most_heating: float = 2  # up to this factor
    # With a chance of so many stops over its own, a tour is annealed up to this much hotter and sharper.
    wild_rungs: tuple[int, float] = (12, 12)
    city_s: float = 2.5e-4  # in place of that of successive halving
    first_share: float = 0.05  # of the time, for the first tour's chained Lin-Kernighan
    least_unit: float = 0.03  # a temperature of 1 is at least this share of a mean profit
    focus: float = 0.4  # how strongly a start favours the items around one place, on average
    move_shares: tuple[float, float, float] = (0.25, 0.6, 0.15)  # of the work: segments, ruin, and flips
    batches: tuple[int, int, int] = (64, 2, 8)  # moves of each kind between two changes of the price
    neighbours: tuple[int, int] = (40, 2)  # of a city, and of those from each quadrant
    near_places: int = 4  # a city is inserted beside one of so many visited neighbours,
    short_route: int = 10  # or anywhere, up to so many stops
    longest_string: int = 6
    most_strings: int = 3
    most_outsiders: int = 5  # cities off the tour that are tried with the strings
    wide_ruins: tuple[float, int] = (0.05, 8)  # this share of ruins is up to so many times as large
    leniency_shares: tuple[float, float] = (0.3, 0.3)  # of recreations that insert no city at a loss, and any
    price_noise: float = 0.4
    # At the limit the capacity's price steps up by a temperature of between these, for each mean weight.
    sharpness: tuple[float, float] = (0.015, 0.3)
    price_slope: float = 0.3  # beyond it, by this share of that step for each mean weight
    price_sweeps: int = 2000  # the price follows the load within so much work for each stop
    most_tabulated_cities: int = 700  # beyond it, distances are computed when they are needed


ROUTING = _Routing()
