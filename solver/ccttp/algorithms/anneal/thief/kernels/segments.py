"""A changed tour as a list of segments of the kept one.

A segment is two numbers, the kept positions at which it is entered and left; a segment that runs backwards is
entered at the higher one. The first segment starts at 0, and the last ends at n.
"""

from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.model.arrays import Longs

MAX_SEGMENTS = 256


@inline
def _split(segments: Longs, count: int, position: int) -> tuple[int, int]:
    """Make a segment start at `position` of the changed tour. Returns its index and the new count."""
    segment = 0
    while position > abs(at(segments, 2 * segment + 1) - at(segments, 2 * segment)):
        position -= abs(at(segments, 2 * segment + 1) - at(segments, 2 * segment)) + 1
        segment += 1
    if position == 0:
        return segment, count
    for slot in range(2 * count - 1, 2 * segment, -1):
        put(segments, slot + 2, at(segments, slot))
    entry = at(segments, 2 * segment)
    step = 1 if at(segments, 2 * segment + 1) > entry else -1
    put(segments, 2 * segment + 1, entry + step * (position - 1))
    put(segments, 2 * segment + 2, entry + step * position)
    return segment + 1, count + 1


@subroutine
def reversed_segments(segments: Longs, count: int, reversals: Longs, made: int, result: Longs) -> int:
    """Put in `result` the fewest segments that give the tour after some reversals, and return their number.

    Returns 0 where they might be more than MAX_SEGMENTS.
    """
    if count + 2 * made > MAX_SEGMENTS:
        return 0
    for slot in range(2 * count):
        put(result, slot, at(segments, slot))
    for reversal in range(made):
        first, last = at(reversals, 2 * reversal), at(reversals, 2 * reversal + 1)
        if first < last:
            low, count = _split(result, count, first)
            high, count = _split(result, count, last + 1)
            for offset in range(high - low):
                one, other = at(result, 2 * low + offset), at(result, 2 * high - 1 - offset)
                put(result, 2 * low + offset, other)
                put(result, 2 * high - 1 - offset, one)
    joined = 1
    for segment in range(1, count):
        if abs(at(result, 2 * segment) - at(result, 2 * joined - 1)) != 1:
            put(result, 2 * joined, at(result, 2 * segment))
            joined += 1
        put(result, 2 * joined - 1, at(result, 2 * segment + 1))
    return joined
