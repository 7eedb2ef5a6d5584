"""Random changes of a tour for Lin-Kernighan to repair, each as a list of reversals.

A cut is a position, and stands for the leg that leaves it.
"""

from typing import TypeAlias

from ccttp.algorithms.anneal.thief.tuning import ITERATED_SEARCH, WIDE_KICKS
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.randomness import Stream, below, uniform
from ccttp.model.arrays import Floats, Longs
from ccttp.tours.kernels.chained import in_order, walk
from ccttp.tours.kernels.lin_kernighan import Candidates, Path

# A kick's cuts in ascending order, with the last repeated where there are fewer than four.
Cuts: TypeAlias = tuple[int, int, int, int]

_OR_OPT, _SPLICE, _TWO_OPT, _THREE_OPT = ITERATED_SEARCH.kick_shares
_FAR, _HOME = ITERATED_SEARCH.far_share, ITERATED_SEARCH.home_share
_LONGEST_SEGMENT, _LONGEST_WALK = ITERATED_SEARCH.longest_segment, ITERATED_SEARCH.longest_walk
_SPLICE_TRIES = ITERATED_SEARCH.splice_tries
_LEAST_WIDTH, _WIDE_TWO_OPT = WIDE_KICKS.least_width, WIDE_KICKS.two_opt_share
_LONGEST_OF = WIDE_KICKS.longest_of


@inline
def _longest_of(legs: Floats, stream: Stream, first: int, end: int, count: int) -> int:
    """The position of the longest of `count` random legs among first..end − 1."""
    cut = first + below(stream, end - first)
    for _ in range(count - 1):
        other = first + below(stream, end - first)
        cut = other if at(legs, other) > at(legs, cut) else cut
    return cut


@inline
def _far_cut(legs: Floats, stream: Stream) -> int:
    """A cut at the first leg, the last, or the longest of a few: these cost the least to lead far away."""
    last = len(legs) - 2
    if uniform(stream) < _HOME:
        return last if below(stream, 3) == 0 else 0
    return _longest_of(legs, stream, 0, last + 1, 1 + (1 << below(stream, 8)))


@inline
def _or_opt_cuts(candidates: Candidates, path: Path, stream: Stream) -> Cuts:
    """Cuts for an Or-opt move: around a short segment, and beside a neighbour of one of its ends."""
    last = len(path.tour) - 2
    a = below(stream, last)
    b = min(a + 1 + below(stream, 1 + below(stream, _LONGEST_SEGMENT)), last)
    c = walk(candidates, path, stream, a + 1 if below(stream, 2) else b, 1 + below(stream, 2))
    c = max(c - below(stream, 2), 0)
    return (a, a, a, a) if a <= c <= b else in_order(a, b, c, max(b, c))


@inline
def _splice_cuts(candidates: Candidates, path: Path, stream: Stream) -> Cuts:
    """Two cuts close together, which free a loop, and two close together elsewhere, which splice it in."""
    a = below(stream, len(path.tour) - 1)
    c = walk(candidates, path, stream, a, 3)
    a, c = min(a, c), max(a, c)
    for _ in range(_SPLICE_TRIES if c - a > 3 else 0):
        b = a + 1 + below(stream, c - a - 1)
        d = walk(candidates, path, stream, b, 1)
        if d < a or d > c:
            return in_order(a, b, c, d)
    return a, a, a, a


@inline
def _random_cuts(candidates: Candidates, path: Path, legs: Floats, stream: Stream, count: int) -> Cuts:
    """`count` random cuts that lie close together, except that now and then some are far away."""
    is_far = uniform(stream) < _FAR
    a = b = c = d = below(stream, len(path.tour) - 1)
    start, steps = a, 1 + below(stream, _LONGEST_WALK)
    for index in range(count):
        if is_far and (index == 0 or below(stream, 2)):
            cut = start = _far_cut(legs, stream)
            start += below(stream, 2)
        else:
            cut = walk(candidates, path, stream, start, steps if index else 0)
        a, b, c, d = (cut, cut, cut, cut) if index == 0 else (cut, a, b, c)
    a, b, c, d = in_order(a, b, c, d)
    # The first cut drawn has filled the places left over; move the repeats to the end.
    if b == a:
        b, c = c, d
    if b == a:
        b = d
    return (a, b, d, d) if c == b else (a, b, c, d)


@inline
def _long_leg_and_neighbour(
    candidates: Candidates, path: Path, legs: Floats, stream: Stream, first: int, end: int
) -> tuple[int, int]:
    """Two cuts: the longest of a few legs in a range, and a leg close to it."""
    cut = _longest_of(legs, stream, first, end, 1 << below(stream, _LONGEST_OF))
    near = walk(candidates, path, stream, cut + below(stream, 2), 1 + below(stream, 3))
    return cut, max(near - below(stream, 2), 0)


@inline
def _wide_cuts(candidates: Candidates, path: Path, legs: Floats, stream: Stream) -> Cuts:
    a, c = _long_leg_and_neighbour(candidates, path, legs, stream, 0, len(legs) - 1)
    a, c = min(a, c), max(a, c)
    if c - a < _LEAST_WIDTH:
        return a, a, a, a
    for _ in range(_SPLICE_TRIES if uniform(stream) >= _WIDE_TWO_OPT else 0):
        b, d = _long_leg_and_neighbour(candidates, path, legs, stream, a + 1, c)
        if d < a or d > c:
            return in_order(a, b, c, d)
    return a, c, c, c


@subroutine
def reversals_of(cuts: Cuts, turns: int, reversals: Longs) -> int:
    """Fill in the reversals that reconnect the tour at these cuts, and return their number.

    Two cuts give a 2-opt move, and four a double bridge. With three, `turns` leaves one segment reversed.
    """
    first, last = cuts[0], cuts[3]
    put(reversals, 0, first + 1)
    put(reversals, 1, last)
    count = 1
    for segment in range(3 if cuts[1] < last else 0):
        if cuts[segment] < cuts[segment + 1] and (cuts[2] < last or turns != segment):
            put(reversals, 2 * count, first + last + 1 - cuts[segment + 1])
            put(reversals, 2 * count + 1, first + last - cuts[segment])
            count += 1
    return count if first + 1 < last else 0


@subroutine
def draw_kick(
    candidates: Candidates, path: Path, legs: Floats, stream: Stream, reversals: Longs
) -> tuple[int, Cuts]:
    """Draw a kick and fill in its reversals. Returns their number, which may be 0, and the cuts."""
    draw = uniform(stream)
    if draw < _OR_OPT:
        cuts = _or_opt_cuts(candidates, path, stream)
    elif draw < _SPLICE:
        cuts = _splice_cuts(candidates, path, stream)
    else:
        count = 2 + (draw >= _TWO_OPT) + (draw >= _THREE_OPT)
        cuts = _random_cuts(candidates, path, legs, stream, count)
    return reversals_of(cuts, below(stream, 3), reversals), cuts


@subroutine
def draw_wide_kick(
    candidates: Candidates, path: Path, legs: Floats, stream: Stream, reversals: Longs
) -> tuple[int, Cuts]:
    """As `draw_kick`: a 2-opt move or a splice at long legs, between neighbours far apart on the tour."""
    cuts = _wide_cuts(candidates, path, legs, stream)
    return reversals_of(cuts, 0, reversals), cuts
