"""Runs each command in a fork of one process that has its imports done, which are most of a short command.

The Pythons that a command starts, such as Dask's workers and the service's parts, are forks too. It reads a
request on each line of its standard input, and answers with the process's id. The exit code goes to a file.
"""

import atexit
import gc
import importlib
import json
import multiprocessing.util
import os
import runpy
import signal
import subprocess
import sys
import threading
import traceback
from pathlib import Path
from types import SimpleNamespace

import dask.config
import psutil
from distributed.config import initialize_logging

from shearscreen_services import supervisor

IMPORTED = (
    "celery.apps.worker",
    "celery.bin.celery",
    "celery.concurrency.prefork",
    "distributed.cli.dask_scheduler",
    "distributed.cli.dask_worker",
    "scipy.stats",
    "shearscreen.reports.sheet.page",
    "shearscreen.results.s3",
    "shearscreen_services.api.app",
    "shearscreen_services.cli.summary",
    "shearscreen_workers.jobs.processes",
    "shearscreen_workers.warm",
)


def run_python(flag, target, *arguments, environment):
    """What `python -m` or `python -c` does."""
    os.environ.clear()
    os.environ.update(environment)
    dask.config.refresh()
    initialize_logging(dask.config.config)
    sys.argv = [target, *arguments]
    if flag == "-m":
        runpy.run_module(target, run_name="__main__", alter_sys=True)
    else:
        exec(target, {})


def forked(arguments, environment, prepare):
    """The child never returns into its parent's code, and ends without taking its modules apart."""
    if child := os.fork():
        return child
    code = 0
    try:
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        prepare()
        run_python(*arguments, environment=environment)
    except SystemExit as stop:
        code = stop.code or 0
    except BaseException:
        traceback.print_exc()
        code = 1
    finally:
        threading._shutdown()
        atexit._run_exitfuncs()
        sys.stdout.flush()
        os._exit(code)


class ForkedPart:
    """As much of `Popen` as the supervisor uses."""

    def __init__(self, command, env, preexec_fn, **_):
        def prepare():
            os.setsid()
            if preexec_fn:
                preexec_fn()
            atexit._clear()

        self.pid, self.returncode = forked(command[1:], env, prepare), None
        self._process = psutil.Process(self.pid)
        Path(f"{request['exit_code']}.parts").write_text(json.dumps(env))

    def wait(self, timeout=None):
        try:
            self.returncode = int(self._process.wait(timeout))
        except psutil.TimeoutExpired:
            return None
        return self.returncode

    def poll(self):
        return self.wait(0)

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def start_part(command, **options):
    return (ForkedPart if command[0] == sys.executable else subprocess.Popen)(command, **options)


def start_fork_server(program, arguments, shared_files, spawn=multiprocessing.util.spawnv_passfds):
    if "forkserver" not in arguments[-1] or threading.active_count() > 1:
        return spawn(program, arguments, shared_files)

    def close_other_files():
        atexit._clear()
        kept = sorted({2, *shared_files})
        for low, high in zip(kept, [*kept[1:], 4096], strict=True):
            os.closerange(low + 1, high)

    return forked(arguments[-2:], dict(os.environ), close_other_files)


gc.disable()  # until `warm`, the last of them, has set aside all that they made
for name in IMPORTED:
    importlib.import_module(name)
supervisor.subprocess = SimpleNamespace(**vars(subprocess) | {"Popen": start_part})
multiprocessing.util.spawnv_passfds = start_fork_server


def take_over_streams():
    os.setsid()
    os.chdir(request["cwd"])
    for number, path in enumerate(request["streams"]):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND if number else os.O_RDONLY), number)
    sys.stdin = os.fdopen(0, closefd=False)


signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the watchers
for line in sys.stdin:
    if not os.fork():  # a watcher
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        request = json.loads(line)
        command = forked(request["arguments"], request["env"], take_over_streams)
        print(command, flush=True)
        ended = os.waitstatus_to_exitcode(os.waitpid(command, 0)[1])
        Path(request["exit_code"]).write_text(f"{ended}\n")
        os._exit(0)
