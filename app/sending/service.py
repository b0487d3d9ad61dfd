"""The few calls that a batch needs, each repeated until the service answers."""

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import httpx

_FIRST_CONTACT_SECONDS = 3.0
"""A service that has never answered is more likely a wrong address than a restart."""
_LONGEST_PAUSE = 5.0
_WAIT_SECONDS = 20
_TRY_AGAIN = (429, 500, 502, 503, 504, 507)
_BLAMES_THE_BODY = (400, 413, 422)


class ServiceError(Exception):
    """The service cannot be used any further."""


class BatchRefusedError(Exception):
    """Something in the body is at fault. `report` is a problem document, unless a proxy refused."""

    def __init__(self, status: int, report: dict[str, Any] | None) -> None:
        self.status, self.report = status, report


class _BusyError(Exception):
    pass


class Service:
    """`patience` is how long one call may keep failing, in seconds."""

    def __init__(self, http: httpx.Client, patience: float, say: Callable[[str], None]) -> None:
        self._http, self._patience, self._say = http, patience, say
        self._reached = False

    def submit(self, pieces: list[bytes]) -> str:
        """The job's id. Every try has the same key, so a lost answer makes no second job."""
        headers = {"Content-Type": "application/json", "Idempotency-Key": secrets.token_hex(16)}
        headers["Content-Length"] = str(sum(map(len, pieces)))
        try:
            answer = self._ask("POST", "batches", content=pieces, headers=headers)
        finally:
            pieces.clear()  # httpx keeps the list in a cycle, until the next collection.
        report = _json_of(answer)
        if answer.status_code in _BLAMES_THE_BODY:
            raise BatchRefusedError(answer.status_code, report if "errors" in report else None)
        if answer.status_code != 202 or "id" not in report:
            raise self._failure(answer)
        return str(report["id"])

    def results(self, job: str, count: int) -> Iterator[bytes]:
        """Each store's line once, even if the stream breaks off and is read again."""
        self._await(job)
        done, tries = 0, self._tries()
        while done < count:
            try:
                for number, line in enumerate(self._lines(job)):
                    if number == done:
                        yield line
                        done, tries = done + 1, self._tries()
                cause = "its results broke off"
            except (httpx.RequestError, _BusyError) as error:
                cause = _cause_of(error)
            if done < count:
                tries(cause)

    def forget(self, job: str) -> None:
        """One try. A job that stays behind expires."""
        with suppress(httpx.RequestError):
            self._http.delete(f"jobs/{job}", timeout=5)

    def _await(self, job: str) -> None:
        while True:
            answer = self._ask("GET", f"jobs/{job}", params={"wait": _WAIT_SECONDS})
            if answer.status_code != 200:
                raise self._failure(answer)
            status = _json_of(answer).get("status")
            if status == "queued":
                self._say("The batch is still queued. Is a worker running?")
            elif status != "running":
                return

    def _lines(self, job: str) -> Iterator[bytes]:
        with self._http.stream("GET", f"jobs/{job}/results") as answer:
            if answer.status_code != 200:
                answer.read()
                _raise_if_busy(answer)
                raise self._failure(answer)
            begun: list[bytes] = []
            for piece in answer.iter_bytes():
                *ends, rest = piece.split(b"\n")
                for end in ends:
                    yield b"".join([*begun, end, b"\n"])
                    begun = []
                begun.append(rest)

    def _ask(self, method: str, path: str, **options: Any) -> httpx.Response:
        tries = self._tries()
        while True:
            try:
                answer = self._http.request(method, path, **options)
                self._reached = True
                _raise_if_busy(answer)
                return answer
            except (httpx.RequestError, _BusyError) as error:
                tries(_cause_of(error))

    def _tries(self) -> Callable[[str], None]:
        """Call it after each failure. It pauses for longer each time, and in the end gives up."""
        pause, since = 0.25, None

        def failed(cause: str) -> None:
            nonlocal pause, since
            most = self._patience if self._reached else min(self._patience, _FIRST_CONTACT_SECONDS)
            if since is None and self._reached:
                self._say(f"Trying again for up to {most:g} s: {cause}.")
            since = since or time.monotonic()
            if time.monotonic() - since >= most:
                raise ServiceError(f"The service at {self._address} cannot be used: {cause}.")
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)

        return failed

    @property
    def _address(self) -> str:
        return str(self._http.base_url.copy_with(userinfo=b"")).rstrip("/")

    def _failure(self, answer: httpx.Response) -> ServiceError:
        advice = " Set FRESHSHELF_API_KEY." if answer.status_code == 401 else ""
        return ServiceError(f"The service at {self._address} {_said(answer)}.{advice}")


def _json_of(answer: httpx.Response) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(data := answer.json(), dict):
            return data
    return {}


def _said(answer: httpx.Response) -> str:
    detail = str(_json_of(answer).get("detail") or answer.reason_phrase).rstrip(".")
    return f"answered {answer.status_code}: {detail}"


def _raise_if_busy(answer: httpx.Response) -> None:
    if answer.status_code in _TRY_AGAIN or _json_of(answer).get("code") == "incomplete_body":
        raise _BusyError(f"it {_said(answer)}")


def _cause_of(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__
