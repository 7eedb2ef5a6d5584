"""Drives a fleet's tours on many days, for the risk check."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs
from ccttp.model.schedule import Schedule


class Tally(NamedTuple):
    days: int
    fitting: Longs  # [trip]: the number of days on which it fits
    mean_loads: Floats  # [trip]
    on_time: int  # the number of days on which all shifts and windows are kept
    scores: Floats  # profit less all costs, on each day on which all trips fit


class FleetDays:
    """A batch holds weights [day, item], for the `items` in their order."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, trips = schedule, schedule.trips
        self.items: Longs = np.concatenate([np.zeros(0, dtype=np.int64), *(trip.items for trip in trips)])
        self._firsts = np.cumsum([0, *(len(trip.items) for trip in trips)])  # [trip]: its first column
        self._limits = np.array([trip.vehicle.limit for trip in trips])
        # Tours at a constant speed take the same time on every day.
        self._slowed, self._steady_cost, self._is_steady_late, first = [], 0.0, False, 0
        for tour in schedule.tours:
            if tour.vehicle.speeds.slowdown:
                self._slowed.append((tour, slice(first, first + len(tour.items))))
            else:
                self._steady_cost += tour.cost(tour.duration)
                self._is_steady_late |= bool(tour.breaks_times(tour.expected))
            first += len(tour.items)

    def tally(self, batches: Iterable[Floats]) -> Tally:
        days, on_time, scores = 0, 0, []
        fitting, totals = np.zeros(len(self._limits), dtype=np.int64), np.zeros(len(self._limits))
        for batch in batches:
            loads, (costs, is_late) = self._loads(batch), self._costs_and_delays(batch)
            fits = loads <= self._limits
            days, on_time = days + len(batch), on_time + int(np.count_nonzero(~is_late))
            fitting, totals = fitting + fits.sum(axis=0), totals + loads.sum(axis=0)
            scores.append(self._schedule.profit - costs[fits.all(axis=1)])
        return Tally(days, fitting, totals / days, on_time, np.concatenate(scores))

    def loads_of(self, trip: int, batches: Iterable[Floats]) -> Floats:
        """One trip's load on each day."""
        columns = slice(*self._firsts[trip : trip + 2])
        return np.concatenate([batch[:, columns].sum(axis=1) for batch in batches])

    def _loads(self, batch: Floats) -> Floats:
        """[day, trip]"""
        loads, takes_any = np.zeros((len(batch), len(self._limits))), np.diff(self._firsts) > 0
        if takes_any.any():
            loads[:, takes_any] = np.add.reduceat(batch, self._firsts[:-1][takes_any], axis=1)
        return loads

    def _costs_and_delays(self, batch: Floats) -> tuple[Floats, Flags]:
        costs, is_late = np.full(len(batch), self._steady_cost), np.full(len(batch), self._is_steady_late)
        for tour, columns in self._slowed:
            timetable = tour.timetable(batch[:, columns])
            costs += tour.cost(tour.durations(timetable))
            is_late |= tour.breaks_times(timetable)
        return costs, is_late
