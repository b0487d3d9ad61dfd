"""freshshelf serve."""

from argparse import Namespace

from app.commands.common import AddParser, load_settings
from solver.warmup import warm_up


def register(add_parser: AddParser) -> None:
    parser = add_parser("serve", help="run the HTTP service")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (%(default)s)")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    import uvicorn

    from app.main import create_app

    settings = load_settings()
    warm_up()
    uvicorn.run(create_app(settings), host=options.host, port=options.port)
