"""freshshelf serve."""

import ipaddress
import socket
from argparse import Namespace

from app.commands.shared.common import AddParser, CommandError, load_settings


def register(add_parser: AddParser) -> None:
    parser = add_parser("serve", help="run the HTTP service")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (%(default)s)")
    parser.add_argument(
        "--no-worker", action="store_true", help="accept jobs, but leave them to `worker` processes"
    )
    parser.add_argument(
        "--allow-unauthenticated",
        action="store_true",
        help="listen beyond this machine even without FRESHSHELF_API_KEYS",
    )
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    settings = load_settings()
    if not (_is_loopback(options.host) or settings.keys or options.allow_unauthenticated):
        raise CommandError(
            f"On {options.host}, anyone on the network could use the service. Set "
            "FRESHSHELF_API_KEYS, or pass --allow-unauthenticated."
        )

    from app.commands.shared.starting import get_ready, leave
    from app.http.server.running import Server
    from app.logs import log
    from app.main import create_app

    is_open = bool(settings.keys or options.allow_unauthenticated)
    app = create_app(settings, worker=not options.no_worker, local_only=not is_open)
    get_ready(settings, app.state.job_service.database)
    listener = _listen(options.host, options.port)
    host = f"[{options.host}]" if ":" in options.host else options.host
    url = f"http://{host}:{listener.getsockname()[1]}"
    log(f"freshshelf is serving on {url} (Swagger UI at {url}/docs)")
    try:
        Server(app, settings).run([listener])
    except KeyboardInterrupt:
        leave(130)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}, port {port}: {error}.") from None
    # asyncio leaves Nagle's delay on for a socket that it did not make.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
