"""The figures behind /metrics."""

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)

from app.jobs.storage.counts import JobCounts

_BUCKETS = (0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    """This process's counters, and the page that shows them."""

    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        self._requests = Counter(
            "freshshelf_requests",
            "Requests answered.",
            ["method", "route", "status"],
            registry=self._registry,
        )
        self._seconds = Histogram(
            "freshshelf_request_seconds",
            "Time taken to answer.",
            ["method", "route"],
            buckets=_BUCKETS,
            registry=self._registry,
        )

    def count(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)

    def page(self, solves: int, booked: int, counts: JobCounts | None) -> bytes:
        """Without counts, the store's figures are left out and not shown stale."""
        now = CollectorRegistry()

        def gauge(name: str, text: str, *labels: str) -> Gauge:
            return Gauge(name, text, labels, namespace="freshshelf", registry=now)

        gauge("solves_in_progress", "Requests being solved or waiting for a thread.").set(solves)
        gauge("memory_booked_bytes", "The part of the memory budget that is taken.").set(booked)
        gauge("store_up", "Whether the job store answers.").set(counts is not None)
        if counts is not None:
            by_status = gauge("jobs", "Jobs in the store.", "status")
            for status, count in counts.jobs.items():
                by_status.labels(status).set(count)
            gauge("workers", "Workers with a recent heartbeat.").set(counts.workers)
            gauge("stored_bytes", "Requests and results in the store.").set(counts.stored_bytes)
            oldest = gauge("oldest_queued_job_seconds", "Age of the oldest job with waiting work.")
            oldest.set(counts.oldest_queued_seconds)
        return generate_latest(self._registry) + generate_latest(now)
