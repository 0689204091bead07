"""A run appears whole or not at all."""

import os
import resource
import shutil
import signal
import time

import psutil
import pytest

from command_line import latest, shearscreen, write_rows
from girder_cases import REINFORCED
from processes import start


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    small = write_rows(folder / "small.csv", [REINFORCED | {"girder_id": "A"}])
    shearscreen("run", small, "--out", folder / "out")
    shearscreen("generate", 900, "--out", folder / "stock.parquet")
    return folder


@pytest.fixture
def store(original, tmp_path):
    """A store with one good run in it, beside a small and a large inventory."""
    return shutil.copytree(original, tmp_path / "copy") / "out"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopped_in_mid_run(store, stop):
    stock = store.parent / "stock.parquet"
    before = files_in(store)
    arguments = ["run", stock, "--out", store, "--workers", "2", "--partition-rows", "30"]
    (errors := store.parent / "errors").touch()
    process = start(arguments, (os.devnull, os.devnull, errors), anew=stop == signal.SIGINT)
    while not list(store.glob(".unfinished/*/run/girders/*.parquet")):
        assert process.poll() is None
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    # A terminal signals the whole group; a supervisor asks only the process that it started.
    (os.kill if stop == signal.SIGTERM else os.killpg)(process.pid, stop)

    assert process.wait(120) == (-stop if stop == signal.SIGKILL else 128 + stop)
    assert "Traceback" not in errors.read_text()
    assert [path.name for path in (store / "runs").iterdir()] == [latest(store).name]
    if stop != signal.SIGKILL:
        assert files_in(store) == before
        _, left = psutil.wait_procs(children, timeout=20)
        assert [child for child in left if child.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.parametrize(("limit", "options"), [(500, []), (20_000, []), (20_000, ["--workers", "1"])])
def test_a_write_that_fails_as_on_a_full_disk(store, limit, options):
    """The operating system refuses to let a file grow: while staging, and in a result part."""
    before = files_in(store)

    def small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    done = shearscreen(
        "run", store.parent / "small.csv", "--out", store, *options, code=1, preexec_fn=small_files_only
    )
    assert "File too large" in done.stderr.splitlines()[-1]
    assert files_in(store) == before
