"""Local search around the new legs of a changed tour, and keeping or undoing the whole change."""

from ccttp.algorithms.anneal.thief.kernels.move_filter import MoveFilter
from ccttp.algorithms.anneal.thief.kernels.priced_tour import apply_segments
from ccttp.algorithms.anneal.thief.kernels.relocation import best_relocation
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.tours.kernels.chained import DESCENT_WORK, commit_or_undo
from ccttp.tours.kernels.lin_kernighan import (
    Candidates,
    Chain,
    Path,
    approves,
    dequeue,
    enqueue,
    improve_leg,
    mark_changed,
    reverse_all,
)


@subroutine
def rearrange(path: Path, chain: Chain, move_filter: MoveFilter) -> None:
    """Change the path from the kept tour to the filter's segments."""
    kept, segments = move_filter.priced.tour, move_filter.segments
    position = at(segments, 1) + 1
    for segment in range(1, move_filter.state.segments - 1):
        entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
        step = 1 if entry <= leaving else -1
        for offset in range(0 if entry == position and step > 0 else abs(leaving - entry) + 1):
            city = at(kept, entry + step * offset)
            put(path.tour, position + offset, city)
            put(path.positions, city, position + offset)
        position += abs(leaving - entry) + 1
    mark_changed(chain, at(segments, 1) + 1, position - 1)


@inline
def _is_new(move_filter: MoveFilter, cut: int) -> bool:
    """Whether the leg that leaves a position of the changed tour joins two segments."""
    segments, segment = move_filter.segments, 0
    while cut >= 0:
        cut -= abs(at(segments, 2 * segment + 1) - at(segments, 2 * segment)) + 1
        segment += 1
    return cut == -1 and segment < move_filter.state.segments


@inline
def _relocates(candidates: Candidates, path: Path, chain: Chain, move_filter: MoveFilter, city: int) -> bool:
    chain.counters.work += 200
    made, cuts = best_relocation(move_filter.priced, candidates, path, city, chain.reversals)
    if not (made and approves(move_filter, chain.reversals, made)):
        return False
    for cut in cuts:
        enqueue(chain, at(path.tour, cut))
        enqueue(chain, at(path.tour, cut + 1))
    reverse_all(path, chain, made)
    return True


@subroutine
def descend(candidates: Candidates, path: Path, chain: Chain, move_filter: MoveFilter) -> None:
    """Improve a changed tour by Lin-Kernighan from each new leg, and then by relocations from their cities.

    Most descents lead back to the kept tour, which is one segment and has been searched.
    """
    priced, counters, state = move_filter.priced, chain.counters, move_filter.state
    for end in range(1, 2 * state.segments - 1):
        enqueue(chain, at(priced.tour, at(move_filter.segments, end)))
    end = 1
    while end < 2 * state.segments - 1 and counters.work + state.work < DESCENT_WORK:
        if not counters.queued:
            city = at(priced.tour, at(move_filter.segments, end))
            end += not _relocates(candidates, path, chain, move_filter, city)
            continue
        city, saved = dequeue(chain), 0.0
        counters.work += 100
        position = at(path.positions, city)
        for cut in range(position, max(position - 2, -1), -1):
            if saved == 0 and _is_new(move_filter, cut):
                leg = city, at(path.tour, cut + (cut == position))
                saved = improve_leg(priced.geometry, candidates, path, chain, move_filter, leg, state.depth)
    while counters.queued:
        dequeue(chain)


@inline
def keep_or_undo(path: Path, chain: Chain, move_filter: MoveFilter, keeps: bool) -> None:
    priced = move_filter.priced
    commit_or_undo(path, priced.tour, chain, keeps)
    if keeps:
        apply_segments(priced, move_filter.segments, move_filter.state.segments)
        chain.counters.work += len(path.tour) - at(move_filter.segments, 1)
