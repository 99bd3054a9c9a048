"""Prometheus metrics. Those of jobs are read from the database, so workers need no port of their own."""

from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from app.api.context import Context
from app.store.census import take_census
from app.store.database import UNAVAILABLE


class Metrics:
    def __init__(self, context: Context) -> None:
        self.registry = registry = CollectorRegistry()
        self._requests = Counter("planwell_requests", "Requests.", ["method", "route", "status"], registry=registry)
        self._seconds = Histogram("planwell_request_seconds", "Time to answer.", ["method", "route"], registry=registry)
        waiting = Gauge("planwell_waiting_callers", "Open event streams and waiting requests.", registry=registry)
        waiting.set_function(lambda: context.watcher.waiting)
        ProcessCollector(registry=registry)
        registry.register(_Jobs(context))

    def count_request(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)


class _Jobs(Collector):
    def __init__(self, context: Context) -> None:
        self._context = context

    def collect(self) -> Iterator[GaugeMetricFamily]:
        if (broker := self._context.broker) is not None:
            yield GaugeMetricFamily("planwell_broker_up", "Whether the broker answers.", broker.backlog() is not None)
        try:
            census = take_census(self._context.database)
        except UNAVAILABLE:
            return
        jobs = GaugeMetricFamily("planwell_jobs", "Stored jobs.", labels=["state"])
        for state, count in census.jobs.items():
            jobs.add_metric([state], count)
        yield jobs
        yield GaugeMetricFamily("planwell_queue_wait_seconds", "Age of the oldest queued job.", census.longest_wait)
        yield GaugeMetricFamily("planwell_webhooks_retrying", "Webhooks that await a retry.", census.webhooks_retrying)
