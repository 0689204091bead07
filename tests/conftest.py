"""How the tests share the processor's cores."""

import gc
import os

import pytest

# The tests keep every core busy already, and a waiting thread of BLAS spins. Child processes inherit it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)

# These take long or wait much, so they start early and none is left to run alone at the end.
FIRST = (
    "service/test_faults",
    "service/",
    "deployment/",
    "acceleration/",
    "commands/",
    "reports/",
    "results/",
)
WITH_OWN_SERVICES = ("service/test_faults.py", "service/test_stalls.py")


def pytest_xdist_auto_num_workers():
    """One more than the cores, since the service's tests spend much of their time waiting."""
    return os.cpu_count() + 1


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays in one process, and so do all that use the shared service, which then starts once."""

    def file_of(item):
        return item.nodeid.partition("::")[0].removeprefix("tests/")

    items.sort(key=lambda item: next((n for n, of in enumerate(FIRST) if file_of(item).startswith(of)), 99))
    for item in items:
        shares = file_of(item).startswith("service/") and file_of(item) not in WITH_OWN_SERVICES
        item.add_marker(pytest.mark.xdist_group("service" if shares else file_of(item)))


def pytest_collection_finish():
    gc.freeze()
