"""Or-opt between two passes through one place: a few cities move to where the load and the prices differ.

Such a move may lengthen the tour, so Lin-Kernighan never tries it.
"""

from ccttp.algorithms.anneal.thief.kernels.kicks import Cuts, reversals_of
from ccttp.algorithms.anneal.thief.kernels.priced_tour import PricedTour, pickup_at, rate_at
from ccttp.algorithms.anneal.thief.tuning import ITERATED_SEARCH
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline, subroutine
from ccttp.model.arrays import Longs
from ccttp.tours.kernels.geometry import distance
from ccttp.tours.kernels.lin_kernighan import Candidates, Path

_LONGEST, _LEAST_CONTRAST = ITERATED_SEARCH.longest_relocation, ITERATED_SEARCH.least_contrast


@inline
def _surplus(priced: PricedTour, city: int, position: int) -> float:
    """What a city's items are worth above the price at a position."""
    price = at(priced.prices, position)
    pickup = pickup_at(priced, city, price)
    return float(pickup.profit - price * pickup.weight)


@inline
def _best_string(priced: PricedTour, path: Path, start: int, target: int) -> tuple[float, Cuts, int]:
    """The gain, cuts and turns of the best move of a string that begins at `start` to beside `target`."""
    tour, geometry, last = path.tour, priced.geometry, len(path.tour) - 1
    best, cuts, turns = 0.0, (0, 0, 0, 0), 0
    old_rate, new_rate, city = rate_at(priced, start), rate_at(priced, target), at(tour, target)
    for step in range(-1, 2 if 0 < start < last else -1, 2):
        before = at(tour, start - step)
        gain = old_rate * distance(geometry, before, at(tour, start))
        gain -= new_rate * distance(geometry, city, at(tour, start))
        for end in range(start, min(max(start + step * _LONGEST, 0), last), step):
            final, after = at(tour, end), at(tour, end + step)
            leg = distance(geometry, final, after)
            gain += _surplus(priced, final, target) - _surplus(priced, final, start)
            removed = gain + old_rate * (leg - distance(geometry, before, after))
            for cut in range(max(target - 1, 0), min(target + 1, last)):
                side = 1 if cut == target else -1
                beside = at(tour, target + side)
                detour = distance(geometry, final, beside) - distance(geometry, city, beside)
                if removed - new_rate * detour > best:
                    best, low, high = removed - new_rate * detour, min(start, end) - 1, max(start, end)
                    cuts = (low, high, cut, cut) if cut > high else (cut, low, high, high)
                    turns = 2 if step == side else 0 if cut > high else 1
            gain += (old_rate - new_rate) * leg
    return best, cuts, turns


@subroutine
def best_relocation(
    priced: PricedTour, candidates: Candidates, path: Path, city: int, reversals: Longs
) -> tuple[int, Cuts]:
    """Find the move of a string from a city to a neighbour, or the other way, that seems to gain the most.

    Fills in the reversals, and returns their number and the cuts. The path may have changed since it was
    priced, and the load changes with the move, so the gain is an estimate.
    """
    position, breadth = at(path.positions, city), candidates.cities.shape[1]
    best, cuts, turns, rate = 0.0, (0, 0, 0, 0), 0, rate_at(priced, position)
    for slot in range(city * breadth, (city + 1) * breadth):
        start, target = position, at(path.positions, at(candidates.cities, slot))
        if (
            abs(start - target) > _LONGEST + 1
            and abs(rate - rate_at(priced, target)) > _LEAST_CONTRAST * rate
        ):
            for _ in range(2):
                gain, its_cuts, its_turns = _best_string(priced, path, start, target)
                if gain > best:
                    best, cuts, turns = gain, its_cuts, its_turns
                start, target = target, start
    return reversals_of(cuts, turns, reversals), cuts
