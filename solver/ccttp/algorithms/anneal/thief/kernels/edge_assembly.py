"""Edge assembly (Nagata and Kobayashi, 2013): exchange the legs of an AB-cycle, and merge the subtours.

Position i of the kept tour has the ports 2i, towards the position before, and 2i + 1. A leg joins two ports.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.thief.kernels.priced_tour import PricedTour
from ccttp.algorithms.anneal.thief.kernels.segments import MAX_SEGMENTS
from ccttp.algorithms.anneal.thief.tuning import EVOLUTION
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.records import Record
from ccttp.model.arrays import Ints, Longs
from ccttp.tours.kernels.geometry import distance
from ccttp.tours.kernels.lin_kernighan import Candidates, Path

_MERGING_REACH = EVOLUTION.merging_reach


class AssemblyCounts(Record):
    cuts: int
    subtour: int  # the number of the subtour at hand
    work: int


@bundle
class Assembly(NamedTuple):
    links: Ints  # [port]: the port at the other end of its leg
    cuts: Ints  # in order: the positions after which the kept tour's leg has been removed
    ranks: Ints  # [position]: its index in `cuts`, or −1
    is_traced: Ints  # [segment]
    subtours: Longs  # [position]: the number of the last subtour that it was found in
    counts: AssemblyCounts


def new_assembly(stops: int) -> Assembly:
    links = np.arange(2 * stops, dtype=np.int32) + np.tile(np.array([-1, 1], dtype=np.int32), stops)
    cuts, is_traced = np.zeros((2, MAX_SEGMENTS), dtype=np.int32)
    ranks, subtours = np.full(stops, -1, dtype=np.int32), np.zeros(stops, dtype=np.int64)
    return Assembly(links, cuts, ranks, is_traced, subtours, AssemblyCounts())


@subroutine
def _join(assembly: Assembly, port: int, other: int) -> None:
    """Link two ports, and note the first one's leg of the kept tour as cut."""
    put(assembly.links, port, other)
    put(assembly.links, other, port)
    cut, slot = (port - 1) >> 1, assembly.counts.cuts
    if at(assembly.ranks, cut) < 0:
        put(assembly.ranks, cut, 0)
        assembly.counts.cuts += 1
        while slot and at(assembly.cuts, slot - 1) > cut:
            put(assembly.cuts, slot, at(assembly.cuts, slot - 1))
            slot -= 1
        put(assembly.cuts, slot, cut)


@inline
def _trace(assembly: Assembly, segments: Longs) -> tuple[int, int]:
    """List the segments of the path and of each subtour. Returns the index range of the smallest of these."""
    cuts, last = assembly.cuts, assembly.counts.cuts
    put(cuts, last, len(assembly.ranks) - 1)
    for segment in range(last + 1):
        put(assembly.is_traced, segment, 0)
        put(assembly.ranks, at(cuts, segment), segment)
    count, least, smallest = 0, len(assembly.ranks) + 1, (0, 0)
    for start in range(last + 1):
        segment, is_forwards, first, size = start, True, count, 0
        while not at(assembly.is_traced, segment):
            put(assembly.is_traced, segment, 1)
            low, high = at(cuts, segment - 1) + 1 if segment else 0, at(cuts, segment)
            put(segments, 2 * count, low if is_forwards else high)
            put(segments, 2 * count + 1, high if is_forwards else low)
            count, size = count + 1, size + high - low + 1
            if segment < last:
                port = at(assembly.links, 2 * high + 1 if is_forwards else 2 * low)
                is_forwards = port & 1 == 0
                segment = at(assembly.ranks, (port - 1) >> 1) + is_forwards
        if 0 < size < least:
            least, smallest = size, (first, count)
    return smallest


@inline
def _far_end(assembly: Assembly, priced: PricedTour, port: int) -> tuple[int, float]:
    """The city that a port's leg leads to, and the leg's length."""
    city = at(priced.tour, at(assembly.links, port) >> 1)
    if at(assembly.ranks, (port - 1) >> 1) < 0:
        return city, at(priced.legs, (port - 1) >> 1)
    return city, distance(priced.geometry, at(priced.tour, port >> 1), city)


@inline
def _cheapest_exchange(
    assembly: Assembly, priced: PricedTour, candidates: Candidates, path: Path, position: int
) -> tuple[float, int, int]:
    """The least added length of joining a position of the subtour to a neighbour outside, and their ports."""
    city, breadth, ports = at(path.tour, position), candidates.cities.shape[1], 2 * len(path.tour) - 1
    least, inner, outer = np.inf, 0, 0
    for slot in range(city * breadth, (city + 1) * breadth):
        other = at(path.positions, at(candidates.cities, slot))
        if at(assembly.subtours, other) == assembly.counts.subtour:
            continue
        for port in range(max(2 * position, 1), min(2 * position + 2, ports)):
            end, leg = _far_end(assembly, priced, port)
            for other_port in range(max(2 * other, 1), min(2 * other + 2, ports)):
                other_end, other_leg = _far_end(assembly, priced, other_port)
                added = at(candidates.distances, slot) + distance(priced.geometry, end, other_end)
                if added - leg - other_leg < least:
                    least, inner, outer = added - leg - other_leg, port, other_port
    return least, inner, outer


@subroutine
def assemble(
    assembly: Assembly,
    priced: PricedTour,
    candidates: Candidates,
    path: Path,
    cycle: Ints,
    length: int,
    segments: Longs,
) -> int:
    """Put in `segments` the tour that exchanging the legs of an AB-cycle gives, and return their number.

    Returns 0 if the tour has lost a leg of the cycle, the segments are too many, or a subtour cannot merge.
    """
    counts, links = assembly.counts, assembly.links
    for slot in range(counts.cuts):
        cut = at(assembly.cuts, slot)
        put(assembly.ranks, cut, -1)
        put(links, 2 * cut + 1, 2 * cut + 2)
        put(links, 2 * cut + 2, 2 * cut + 1)
    counts.cuts = 0
    for slot in range(0, length if length < MAX_SEGMENTS else 0, 2):
        one, other = at(path.positions, at(cycle, slot)), at(path.positions, at(cycle, slot + 1))
        if abs(one - other) != 1:
            return 0
        put(segments, slot, 2 * one + (other > one))
        put(segments, slot + 1, 2 * other + (one > other))
    for slot in range(1, length if length < MAX_SEGMENTS else 0, 2):
        _join(assembly, at(segments, slot), at(segments, (slot + 1) % length))

    while 0 < counts.cuts < MAX_SEGMENTS - 3:
        first, end = _trace(assembly, segments)
        counts.work += 10 * counts.cuts
        if end - first > counts.cuts:
            return int(end)
        counts.subtour += 1
        for segment in range(first, end):
            entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
            for position in range(min(entry, leaving), max(entry, leaving) + 1):
                put(assembly.subtours, position, counts.subtour)
            counts.work += abs(leaving - entry) // 8
        least, port, other_port = np.inf, 0, 0
        for segment in range(first, end):
            entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
            size = abs(leaving - entry) + 1
            for offset in range(min(size, 2 * _MERGING_REACH)):
                skipped = max(size - 2 * _MERGING_REACH, 0) if offset >= _MERGING_REACH else 0
                position = min(entry, leaving) + offset + skipped
                added, inner, outer = _cheapest_exchange(assembly, priced, candidates, path, position)
                counts.work += 20
                if added < least:
                    least, port, other_port = added, inner, outer
        if least == np.inf:
            return 0
        far, other_far = at(links, port), at(links, other_port)
        _join(assembly, port, other_port)
        _join(assembly, other_far, far)
    return 0
