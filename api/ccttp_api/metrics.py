"""Prometheus metrics. They are read from the database and the broker, so all APIs agree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import Engine, RowMapping

from ccttp_store import jobs, tallies
from ccttp_store.broker import BROKER_DOWN, Broker
from ccttp_store.tables import Status


@dataclass
class ServiceMetrics(Collector):
    engine: Engine
    broker: Broker

    def collect(self) -> Iterator[Metric]:
        yield from self._present()
        yield from self._past()

    def _present(self) -> Iterator[Metric]:
        with self.engine.connect() as connection:
            counts = {status: jobs.count(connection, status) for status in Status if not status.ended}
        for status, count in counts.items():
            yield GaugeMetricFamily(f"ccttp_jobs_{status}", f"Jobs that are {status} now.", count)
        try:
            workers, up = self.broker.live_workers(), True
        except BROKER_DOWN:
            workers, up = [], False
        yield GaugeMetricFamily("ccttp_broker_up", "Whether the broker answers.", up)
        yield GaugeMetricFamily("ccttp_workers", "Live workers.", len(workers))
        yield GaugeMetricFamily("ccttp_worker_slots", "Jobs that workers can run at once.", sum(workers))

    def _past(self) -> Iterator[Metric]:
        buckets = tallies.read(self.engine)
        ended = CounterMetricFamily("ccttp_jobs_ended", "Jobs that have ended.", labels=["status"])
        running = HistogramMetricFamily(
            "ccttp_job_running_seconds", "The search time of jobs that have ended.", labels=["status"]
        )
        for status in Status:
            if status.ended:
                ended.add_metric([status], _count(buckets[status]))
                running.add_metric([status], *_histogram(buckets[status]))
        waiting = HistogramMetricFamily(
            "ccttp_job_waiting_seconds", "The time from a job's submission to its first start."
        )
        waiting.add_metric([], *_histogram(buckets[tallies.STARTED]))
        lost = _count(buckets[tallies.LOST])
        yield from (ended, running, waiting)
        yield CounterMetricFamily("ccttp_attempts_lost", "Attempts whose worker died or fell silent.", lost)


def _count(buckets: list[RowMapping], upper_s: float = math.inf) -> int:
    return sum(bucket["events"] for bucket in buckets if bucket["upper_s"] <= upper_s)


def _histogram(buckets: list[RowMapping]) -> tuple[list[tuple[str, int]], float]:
    counts = [(str(bound), _count(buckets, bound)) for bound in tallies.BOUNDS_S]
    return [*counts, ("+Inf", _count(buckets))], sum(bucket["total_s"] for bucket in buckets)
