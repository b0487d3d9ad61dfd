"""API keys: who is asking."""

import hashlib
import hmac
from collections import Counter
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.http.errors import RefusalError
from app.http.server.observing import when_answered
from app.settings import Settings

_BEARER = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="One of `FRESHSHELF_API_KEYS`. A service without keys needs none.",
)


class Keys:
    """The API keys that the service knows."""

    def __init__(self, settings: Settings) -> None:
        self._most_open = settings.max_open_requests
        self._open: Counter[str] = Counter()
        self._owners = [(hashlib.sha256(key).digest(), _owner(key)) for key in settings.keys]

    def owner(self, key: str | None) -> str:
        """The name under which this key's jobs are stored. Refuses an unknown key."""
        if not self._owners:
            return ""
        # Digests have one length, and every one is compared, so the time taken tells nothing.
        offered = hashlib.sha256((key or "").encode("latin-1")).digest()
        found = [owner for digest, owner in self._owners if hmac.compare_digest(digest, offered)]
        if found:
            return found[0]
        cause = "needs an API key" if key is None else "does not know this API key"
        message = f"The service {cause}. Send one as `Authorization: Bearer KEY`."
        raise RefusalError(401, "unauthorized", message, {"WWW-Authenticate": "Bearer"})

    def count_open(self, request: Request, owner: str) -> None:
        """Polls and streams take no place among the solves, but each holds a connection."""
        if (count := self._open[owner]) >= self._most_open:
            message = f"This key has {count:,} open requests; the limit is {self._most_open:,}."
            raise RefusalError(429, "too_many_requests", message, {"Retry-After": "1"})
        self._open[owner] += 1
        when_answered(request, lambda: self._open.subtract([owner]))


def _owner(key: bytes) -> str:
    """Stored with each job, so this must never change. It is slow to make a stolen one useless."""
    return hashlib.pbkdf2_hmac("sha256", key, b"freshshelf job owner", 100_000, 16).hex()


async def authenticate(
    request: Request, offered: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> None:
    """Note the request's owner in `request.state`, or refuse it."""
    keys: Keys = request.app.state.keys
    request.state.owner = keys.owner(offered.credentials if offered else None)
    keys.count_open(request, request.state.owner)
