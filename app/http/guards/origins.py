"""Keeps other sites' pages away from a service that has no keys and listens on loopback.

A browser lets any page post a form there, and a name that is rebound to 127.0.0.1 lets it read too.
"""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.http.errors import error_response
from solver import Fault
from solver.internal import shown


class LocalOnly:
    """Refuses a foreign `Host` or `Origin`. `allowed` has further names, separated by commas."""

    def __init__(self, app: ASGIApp, allowed: str) -> None:
        self._app = app
        self._allowed = {_name_in(f"//{name.strip()}") for name in allowed.split(",")} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        foreign = self._foreign(Headers(scope=scope)) if scope["type"] == "http" else None
        if foreign is None:
            await self._app(scope, receive, send)
            return
        message = (
            f"Without API keys, the service answers only its own page and this machine, not the "
            f"{foreign}. Set FRESHSHELF_API_KEYS, or add the name to FRESHSHELF_ALLOWED_HOSTS."
        )
        await error_response(403, [Fault("foreign_origin", "", message)])(scope, receive, send)

    def _foreign(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "localhost"), headers.get("origin")
        name = _name_in(f"//{host}")
        if name not in self._allowed and not _is_local(name):
            return f"Host {shown(host)}"
        if origin is None or origin.partition("://")[2].lower() == host.lower():
            return None
        return None if _name_in(origin) in self._allowed else f"Origin {shown(origin)}"


def _name_in(url: str) -> str:
    with suppress(ValueError):
        return (urlsplit(url).hostname or "").removesuffix(".")
    return ""


def _is_local(name: str) -> bool:
    if name in ("127.0.0.1", "localhost") or name.endswith(".localhost"):
        return True
    with suppress(ValueError):
        address = ipaddress.ip_address(name)
        return address.is_loopback or address.is_unspecified
    return False
