"""Starts the command as a process: a fork of `command_server.py` where that behaves alike, else anew."""

import contextlib
import functools
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

COMMAND = [sys.executable, "-m", "shearscreen_services.cli.main"]


def _read_at_start(environment):
    """The variables that a new interpreter would obey, and a fork would not."""
    return {
        name: text for name, text in environment.items() if name.startswith(("PYTHON", "NUMBA", "TZ", "L"))
    }


_AT_START = dict(os.environ)


@functools.cache
def _server():
    command = [sys.executable, "-P", Path(__file__).with_name("command_server.py")]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=_AT_START)


class Forked:
    """As much of `Popen` as the tests use."""

    def __init__(self, request):
        self._folder = tempfile.TemporaryDirectory()
        self._exit_code, self.returncode = Path(self._folder.name, "exit"), None
        self._exit_code.touch()
        request |= {"exit_code": self._exit_code}
        print(json.dumps(request, default=str), file=_server().stdin, flush=True)
        self.pid = int(_server().stdout.readline())

    def poll(self):
        if (text := self._exit_code.read_text()).endswith("\n"):
            self.returncode = int(text)
        return self.returncode

    def wait(self, timeout):
        deadline = time.monotonic() + timeout
        while self.poll() is None:
            if time.monotonic() > deadline:
                self.send_signal(signal.SIGKILL)
                raise TimeoutError(f"process {self.pid} did not end")
            time.sleep(0.02)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)


def start(arguments, streams, cwd=".", env=None, anew=False):
    """In a session of its own. `streams` are the files of its input, output and errors, which must exist."""
    command, env = [*COMMAND, *map(str, arguments)], dict(env or os.environ)
    # A benchmark must count the imports.
    if (
        anew
        or not hasattr(os, "fork")
        or "PYTEST_VERSION" not in env
        or _read_at_start(env) != _read_at_start(_AT_START)
    ):
        with (
            Path(streams[0]).open() as given,
            Path(streams[1]).open("a") as out,
            Path(streams[2]).open("a") as err,
        ):
            return subprocess.Popen(
                command, stdin=given, stdout=out, stderr=err, cwd=cwd, env=env, start_new_session=True
            )
    return Forked({"arguments": command[1:], "cwd": Path(cwd).resolve(), "env": env, "streams": streams})


def environment_of_part(supervisor, part):
    """The system shows a fork's environment as it was before the fork."""
    if isinstance(supervisor, Forked):
        return json.loads(supervisor._exit_code.with_suffix(".parts").read_text())
    return psutil.Process(part.pid).environ()
