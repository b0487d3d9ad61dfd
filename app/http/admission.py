"""Admits a bounded number of requests, and does their work away from the event loop."""

from collections.abc import Callable
from typing import TypeVar

import anyio
from fastapi import Request

from app.http.bodies import read_body
from app.http.errors import RefusalError
from app.settings import Settings

Result = TypeVar("Result")


class Admission:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.admitted = 0
        self._threads = anyio.CapacityLimiter(settings.solve_threads)

    async def handle(self, request: Request, work: Callable[[bytes], Result]) -> Result:
        """Call `work` with the request's body, in a thread. Parsing belongs in there too."""
        most = self.settings.max_solves
        if self.admitted >= most:
            message = f"{self.admitted} requests are being solved; the limit is {most}."
            raise RefusalError(429, "too_many_solves", message, {"Retry-After": "1"})
        self.admitted += 1
        try:
            body = await read_body(request, self.settings.max_body_bytes)
            return await anyio.to_thread.run_sync(work, body, limiter=self._threads)
        finally:
            self.admitted -= 1


def admission_of(request: Request) -> Admission:
    admission: Admission = request.app.state.admission
    return admission
