"""Routing's settings, chosen by measurement. Kernels take them as constants, so a change recompiles."""

from typing import NamedTuple


class _Routing(NamedTuple):
    """Temperatures are in rents of a typical leg."""

    temperatures: tuple[float, float] = (0.6, 0.03)  # a rung's first (given 1 ms for each stop) and last
    time_exponent: float = 0.25  # the first temperature grows with this power of the time for each stop
    most_heating: float = 2  # the greatest factor by which a long rung raises the first temperature
    # (a, b): with the chance a / stops, a rung is up to b times as hot, and up to b² times as sharp.
    wild_rungs: tuple[int, float] = (12, 12)
    city_s: float = 2.5e-4  # seconds for each city that an individual needs; replaces `HALVING.city_s`
    first_share: float = 0.05  # the share of the time for the first tour's chained Lin-Kernighan
    least_unit: float = 0.03  # the unit of temperature is at least this share of a mean profit
    focus: float = 0.4  # how strongly a start favours the items around one place, on average
    move_shares: tuple[float, float, float] = (0.25, 0.6, 0.15)  # of the work: segments, ruin, and flips
    batches: tuple[int, int, int] = (64, 2, 8)  # moves of each kind between updates of the capacity's price
    neighbours: tuple[int, int] = (40, 2)  # a city's neighbours: in all, and from each quadrant
    near_places: int = 4  # a city is inserted beside one of this many nearest visited neighbours
    short_route: int = 10  # in a tour of at most this many stops, every place is tried for an insertion
    longest_string: int = 6  # the most consecutive stops that a ruin takes out as one string
    most_strings: int = 3  # the most strings that a ruin takes out
    most_outsiders: int = 5  # the most unvisited cities that are tried along with the strings
    wide_ruins: tuple[float, int] = (0.05, 8)  # the share of ruins that are enlarged, and the greatest factor
    # The shares of recreations that insert no optional city at a loss, and that insert cities at any loss.
    leniency_shares: tuple[float, float] = (0.3, 0.3)
    price_noise: float = 0.4  # half of the recreations misjudge the price of carrying by up to this share
    # The range of sharpness: the step in the capacity's price at the limit, in leg rents per mean weight.
    sharpness: tuple[float, float] = (0.015, 0.3)
    price_slope: float = 0.3  # each mean weight beyond the limit raises the price by this share of its step
    price_sweeps: int = 2000  # the work, for each stop, in which the capacity's price moves by one step
    most_tabulated_cities: int = 700  # with more cities, distances are computed and not kept in a table


ROUTING = _Routing()
