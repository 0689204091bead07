"""The API application, and its server."""

import contextlib
import logging
import socket
import threading
from collections.abc import AsyncIterator

import uvicorn
from fastapi import FastAPI

from shearscreen.errors import InputError
from shearscreen.version import __version__
from shearscreen_services.api.access import Gate, check_access
from shearscreen_services.api.inventories import inventory_routes
from shearscreen_services.api.jobs import job_routes
from shearscreen_services.api.operations import operation_routes
from shearscreen_services.api.pages import home_route
from shearscreen_services.api.problems import answer_with_problems
from shearscreen_services.api.results import result_routes
from shearscreen_workers.jobs.audit import Audit
from shearscreen_workers.jobs.broker import Broker
from shearscreen_workers.jobs.settings import ServiceSettings
from shearscreen_workers.jobs.store import JobStore
from shearscreen_workers.jobs.sweeper import sweep_in_background
from shearscreen_workers.logs import log_as_json

_log = logging.getLogger(__name__)


def create_app(settings: ServiceSettings) -> FastAPI:
    store, broker = JobStore(settings), Broker(settings)
    audit, gate = Audit(store.root), Gate(settings)

    @contextlib.asynccontextmanager
    async def sweeping(app: FastAPI) -> AsyncIterator[None]:
        """`beat` sweeps too; this way jobs also recover where there is none."""
        stop = threading.Event()
        sweep_in_background(store, broker, stop)
        yield
        stop.set()

    app = FastAPI(
        title="shearscreen",
        version=__version__,
        description="Screens concrete bridge girders for shear, and ranks those that need a closer look.",
        lifespan=sweeping,
        docs_url=None,  # those pages load their scripts from other sites
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.gate = gate
    answer_with_problems(app, store.root)
    for routes in (
        home_route(),
        job_routes(store, broker, audit),
        result_routes(store, audit),
        inventory_routes(store, broker, audit),
        operation_routes(store, broker, audit, gate),
    ):
        app.include_router(routes)
    return app


def listen(settings: ServiceSettings) -> socket.socket:
    check_access(settings)
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise InputError(
            f"The API cannot listen on {settings.host}:{settings.port}: choose another --port or --host."
        ) from error
    # Without this, each answer's body waits 40 ms for the client to acknowledge its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    return listener


def run_api(settings: ServiceSettings) -> None:
    log_as_json("api", settings.log_level)
    app, listener = create_app(settings), listen(settings)
    _log.info("Listening on %s port %d", settings.host, settings.port)
    uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=10)).run([listener])
