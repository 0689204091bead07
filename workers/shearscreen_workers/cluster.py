"""Where tasks run: in this process, on a local Dask cluster, or on someone else's."""

import contextlib
import logging
import os
import queue
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from shearscreen.build import build_id
from shearscreen.errors import InputError, RunError

if TYPE_CHECKING:
    from distributed import Client, Future, LocalCluster

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECT_TIMEOUT_S = 10
_ANSWER_TIMEOUT_S = 60
_WORKER_TIMEOUT_S = 120
_SCHEDULER_LOST = "The Dask scheduler went away or cancelled the work: check that it is running."
# With no dashboard to show them, Dask's samples of itself only cost a twentieth of a core in each process.
WITHOUT_DASHBOARD = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
}


class SchedulerUnreachableError(InputError):
    """To a command that is a wrong argument; to the service, a fault that may pass."""


class SchedulerSilentError(RunError):
    """It holds the connection, and answers nothing."""


class Cluster(contextlib.ExitStack):
    """Workers that are started, or connected to, when the first tasks need them.

    `moved` is called whenever a task has finished on the cluster.
    """

    def __init__(
        self, workers: int | None, scheduler: str | None, moved: Callable[[], None] = lambda: None
    ) -> None:
        super().__init__()
        self._workers, self._scheduler, self._moved = workers, scheduler, moved
        self._client: Client | None = None
        self._had_workers = 0.0
        self._tasks: set[Any] = set()  # that workers held at the last look, of any client

    def map(
        self,
        task: Callable[[Shared, Item], Result],
        shared: Shared,
        items: Sequence[Item],
        waiting: Callable[[], None] = lambda: None,
        if_fatal: Callable[[Item], Result] | None = None,
    ) -> Iterator[Result]:
        """Yields `task(shared, item)` for every item as they finish. Earlier items start first.

        `waiting` is called every second in which nothing finishes, and may raise to stop. `if_fatal` gives
        the result for an item on which worker after worker has died.
        """
        # A cluster would take longer to start than a single task takes to do.
        if not items or (
            len(items) == 1 and not (self._client or self._scheduler or self._workers or if_fatal)
        ):
            yield from (task(shared, item) for item in items)
            return
        client = self._connected(len(items), waiting)

        def start(item: Item, place: int) -> "Future[Result]":
            call = _on_this_build(task, shared, item) if self._scheduler else (task, shared, item)
            return client.submit(*call, pure=False, priority=-place)

        # Dask blames every task that a worker held when it stopped, so each gets another try, alone.
        for item in (yield from self._results(client, start, items, waiting)):
            if (yield from self._results(client, start, [item], waiting)):
                if if_fatal is None:
                    raise RunError("Dask workers died repeatedly on one partition: give them more memory.")
                yield if_fatal(item)

    def _results(
        self,
        client: "Client",
        start: Callable[[Item, int], "Future[Result]"],
        items: Sequence[Item],
        waiting: Callable[[], None],
    ) -> Generator[Result, None, list[Item]]:
        """Returns the items that Dask gave up on."""
        from distributed import KilledWorker
        from distributed.client import FutureCancelledError
        from distributed.comm.core import CommClosedError

        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        pending, blamed = {}, []
        for place, item in enumerate(items):
            future = start(item, place)
            pending[future] = item
            future.add_done_callback(finished.put)
        while pending:
            try:
                future = finished.get(timeout=1)
                item = pending.pop(future)
                result = future.result()
            except queue.Empty:
                waiting()
                self._has_workers(client)
                continue
            except KilledWorker:
                blamed.append(item)
                continue
            except ImportError as error:
                raise RunError(f"{error}: install one build of shearscreen on every Dask worker.") from error
            except (FutureCancelledError, CommClosedError) as error:
                raise RunError(_SCHEDULER_LOST) from error
            self._had_workers = time.monotonic()
            self._moved()
            yield result
        return blamed

    def _connected(self, tasks: int, waiting: Callable[[], None]) -> "Client":
        self._client = self._client or self.enter_context(_client(tasks, self._workers, self._scheduler))
        self._had_workers = time.monotonic()
        while not self._has_workers(self._client):
            waiting()
            time.sleep(0.2)
        return self._client

    def _has_workers(self, client: "Client") -> bool:
        """Raises if the scheduler is gone or frozen, or has long been without any."""
        from asyncio import CancelledError

        if client.status != "running" or not (scheduler := client.scheduler):
            raise RunError(_SCHEDULER_LOST)
        try:
            # A local scheduler shares this process, so it is silent only while the machine sleeps.
            patience = _ANSWER_TIMEOUT_S if self._scheduler else None
            tasks_by_worker = client.sync(scheduler.processing, callback_timeout=patience)
        except TimeoutError as error:
            raise SchedulerSilentError(
                f"The Dask scheduler has not answered for {_ANSWER_TIMEOUT_S} s: restart it."
            ) from error
        except (OSError, RuntimeError, CancelledError) as error:
            raise RunError(_SCHEDULER_LOST) from error
        tasks = {key for keys in tasks_by_worker.values() for key in keys}
        if tasks and self._tasks - tasks:  # waiting behind another job's tasks is no stall
            self._moved()
        self._tasks = tasks
        if tasks_by_worker:
            self._had_workers = time.monotonic()
        elif time.monotonic() - self._had_workers > _WORKER_TIMEOUT_S:
            raise RunError(f"The Dask scheduler at {scheduler.address} has no workers: start some.")
        return bool(tasks_by_worker)


def _on_this_build(*call: Any) -> tuple[Any, ...]:
    """A task that makes the call on a worker with this build, and raises ImportError on any other.

    Another build may be unable even to unpickle the call, and Dask would then wait for ever. So the call
    travels as bytes, and the check as a nested function, which is pickled with its code.
    """
    from distributed.protocol.pickle import dumps

    def checked(build: str, pickled: bytes) -> Any:
        import pickle

        try:
            from shearscreen.build import build_id
        except ImportError:
            raise ImportError("A worker has an older shearscreen, or none") from None
        if build != build_id():
            raise ImportError(f"A worker has build {build_id()}, not {build}")
        task, *arguments = pickle.loads(pickled)
        return task(*arguments)

    return checked, build_id(), dumps(call)


@contextlib.contextmanager
def _client(tasks: int, workers: int | None, scheduler: str | None) -> Iterator["Client"]:
    import dask
    from distributed import Client, LocalCluster
    from distributed.comm.addressing import resolve_address

    with contextlib.ExitStack() as stack:
        if scheduler is None:
            start = {"distributed.worker.multiprocessing-method": prepare_local_workers()}
            stack.enter_context(dask.config.set(WITHOUT_DASHBOARD | start))
            with _children_deaf_to_ctrl_c():
                cluster = LocalCluster(
                    n_workers=workers or min(local_workers(None), tasks),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                )
                stack.callback(_close_quietly, cluster)
            yield stack.enter_context(Client(cluster, set_as_default=False))
            return
        try:
            resolve_address(scheduler)  # Client would log a traceback and retry a malformed one
            client = Client(scheduler, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise SchedulerUnreachableError(
                f"No Dask scheduler answers at {scheduler}: check the address, and that it is running."
            ) from error
        try:
            yield client
        finally:
            with contextlib.suppress(OSError):  # a frozen scheduler does not answer the farewell either
                client.close(_CONNECT_TIMEOUT_S)


def _close_quietly(cluster: "LocalCluster") -> None:
    """Dask can fail to close a worker that is restarting just then. That ends with this process anyway."""
    with contextlib.suppress(Exception):
        cluster.close()


def local_workers(asked: int | None) -> int:
    """By default, one for each core that this process may use."""
    from dask.system import CPU_COUNT

    return asked or CPU_COUNT


def prepare_local_workers() -> str:
    """Returns how they will be started. Called early, it has their imports done while the input is read."""
    if sys.platform != "linux":
        return "spawn"
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["shearscreen_workers.warm"])
    with _children_deaf_to_ctrl_c():
        forkserver.ensure_running()
    return "forkserver"


@contextlib.contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal interrupts the whole process group. Only this process should react, and close the rest."""
    if os.name != "posix":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # it would lift the block when it starts
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
