"""Simulated annealing of a tour, under a price for the capacity that follows the load."""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling, next_kind, temperature_after
from ccttp.algorithms.anneal.common.kernels.moves import span
from ccttp.algorithms.anneal.routing.kernels.linked_tour import (
    LinkedTour,
    RoutingProblem,
    add_up,
    add_up_change,
    close_journal,
    estimated_rent,
    first_change,
    load_of,
    present_capacity_cost,
)
from ccttp.algorithms.anneal.routing.kernels.ruin_and_recreate import flip_items, ruin_and_recreate
from ccttp.algorithms.anneal.routing.kernels.segment_moves import bound_of, drawn_move, relink
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.algorithms.kernels.margin import margin_load
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.compiling.randomness import Stream, uniform
from ccttp.compiling.records import Record
from ccttp.model.arrays import Flags, Floats, Ints

# The kinds of move, and their shares of the work.
SEGMENTS, RUIN, FLIPS = range(3)
SHARES = np.array(ROUTING.move_shares)
_BATCHES = ROUTING.batches
_PRICE_SWEEPS = ROUTING.price_sweeps


class Admission(Record):
    """What a tour must meet to count as feasible."""

    most_load: float  # the greatest load allowed, by the margin
    deviations: float  # the k of the margin that `most_load` limits
    least_probability: float  # of the scenarios that fit


@bundle
class Incumbent(NamedTuple):
    """The best feasible solution so far, with the scenarios and the limits that decide what is feasible."""

    rows: Floats  # [item, scenario]: weights; empty where the margin alone decides
    probabilities: Floats
    totals: Floats  # [scenario]: the weight of the present packing
    admission: Admission
    best: Best  # the best solution's profit less rent
    tour: Ints  # up to the depot's copy
    packed: Flags


@bundle
class Scratch(NamedTuple):
    stream: Stream
    pool: Ints  # [stop]
    net_profits: Floats  # [item]
    spent: Floats  # [kind of move]: the work done, divided by that kind's share


@inline
def net_profit(linked: LinkedTour) -> float:
    return float(linked.figures.profit - linked.sums[len(linked.tour) - 1].rent)


@subroutine
def _keep_if_best(problem: RoutingProblem, linked: LinkedTour, incumbent: Incumbent) -> None:
    admission = incumbent.admission
    if net_profit(linked) <= incumbent.best.value:
        return
    if margin_load(linked.moments, admission.deviations, (0.0, 0.0, 0.0)) > admission.most_load:
        return
    share = 0.0
    for scenario in range(len(incumbent.totals)):
        share += at(incumbent.probabilities, scenario) * (
            at(incumbent.totals, scenario) <= problem.load_limit
        )
    if share < admission.least_probability:
        return
    incumbent.best.value = net_profit(linked)
    for position in range(linked.figures.end + 1):
        put(incumbent.tour, position, at(linked.tour, position))
    for item in range(len(linked.packed)):
        put(incumbent.packed, item, at(linked.packed, item))
    linked.figures.work += linked.figures.end // 16 + len(linked.packed) // 64


@subroutine
def _settle(
    problem: RoutingProblem, linked: LinkedTour, incumbent: Incumbent, least: float, is_bounded: bool
) -> None:
    """Keep the pending change if net profit less the capacity's cost is at least `least`; else undo it."""
    least += present_capacity_cost(problem, linked)
    first = first_change(problem, linked)
    if first >= 0 and not is_bounded:
        added, touched = estimated_rent(linked)
        # The estimate leaves out how a change of the load alters the rent of the changed legs.
        doubt = touched * min(30 / linked.figures.end, 1.0) if problem.speeds.slowdown > 0 else 0.0
        first = first if net_profit(linked) - added + doubt >= least else -1
    if first < 0:
        close_journal(linked, True)
        return
    add_up_change(problem, linked, first)
    if net_profit(linked) < least:
        close_journal(linked, True)
        add_up(problem, linked, first)
        return
    scenarios = len(incumbent.totals)
    for entry in range(linked.figures.items_changed if scenarios else 0):
        item = at(linked.changed_items, entry)
        if at(linked.packed, item) != at(linked.kept_packed, item):
            sign = 1.0 if at(linked.packed, item) else -1.0
            for scenario in range(scenarios):
                total = at(incumbent.totals, scenario) + sign * at(
                    incumbent.rows, item * scenarios + scenario
                )
                put(incumbent.totals, scenario, total)
            linked.figures.work += scenarios // 8
    close_journal(linked, False)
    _keep_if_best(problem, linked, incumbent)


@inline
def _follow_load(problem: RoutingProblem, linked: LinkedTour, work: float) -> None:
    """Move the capacity's price towards the slope of its cost, as the method of multipliers does."""
    figures, excess = linked.figures, load_of(linked, 0.0, 0.0, 0.0) - problem.load_limit
    push = (1 if excess > 0 else -1) * figures.price_step + figures.price_slope * excess
    share = min(work / (_PRICE_SWEEPS * (linked.figures.end + 20)), 0.5)
    figures.capacity_price = max(figures.capacity_price + share * push, 0.0)


@kernel
def anneal_routing(
    problem: RoutingProblem,
    linked: LinkedTour,
    incumbent: Incumbent,
    scratch: Scratch,
    cooling: Cooling,
    unit: float,
) -> int:
    """Anneal for one slice, and return the number of moves examined. `unit` is a typical leg's rent."""
    figures, stream, moves = linked.figures, scratch.stream, 0
    figures.work = 0
    add_up(problem, linked, 0)
    close_journal(linked, False)
    _keep_if_best(problem, linked, incumbent)
    while figures.work < cooling.work:
        before = figures.work
        temperature, kind = temperature_after(cooling, before), next_kind(scratch.spent)
        for _ in range(_BATCHES[kind]):
            if kind == SEGMENTS:
                move = drawn_move(problem, linked, stream)
                first, last = span(move)
                if first <= 0 or last >= linked.figures.end:
                    continue
                bound = bound_of(problem, linked, move)
                # The logarithm is seldom needed.
                allowance = -temperature * np.log(uniform(stream)) if bound < 12 * temperature else 0.0
                if bound > allowance:
                    continue
                least = net_profit(linked) - present_capacity_cost(problem, linked) - allowance
                relink(problem, linked, move)
            else:
                least = net_profit(linked) - present_capacity_cost(problem, linked)
                least += temperature * np.log(uniform(stream))
                if kind == RUIN:
                    ruin_and_recreate(problem, linked, stream, scratch.pool, scratch.net_profits, unit)
                else:
                    flip_items(problem, linked, stream, scratch.net_profits)
            _settle(problem, linked, incumbent, least, kind == SEGMENTS)
        moves += _BATCHES[kind]
        figures.work += 12 * _BATCHES[kind]
        scratch.spent[kind] += (figures.work - before) / at(SHARES, kind)
        _follow_load(problem, linked, figures.work - before)
    return moves
