"""Builds the FastAPI application."""

from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.http import errors, spec
from app.http.desk import Desk
from app.routes import calibrate, evaluate, examples, health, imports, solve
from app.settings import Settings

_DESCRIPTION = """\
How many facings each fresh product gets, how much to order and how much to mark down, for the most
profit a day. Open **POST /solve**, then **Try it out** and **Execute**.

Time is in days, money in any one currency, and width in any one unit.
"""


def create_app(settings: Settings | None = None) -> FastAPI:
    app = FastAPIOffline(
        title="freshshelf",
        version=version("freshshelf"),
        description=_DESCRIPTION,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        # Swagger UI would otherwise send the spec's address to its makers' validator.
        swagger_ui_parameters={"validatorUrl": None, "displayRequestDuration": True},
    )
    app.state.desk = Desk(settings or Settings())
    for resource in (solve, evaluate, imports, calibrate, examples, health):
        app.include_router(resource.router)
    errors.install(app)
    spec.install(app)
    return app
