"""Whatever dies in mid-job, there is exactly one run, and it is right."""

import contextlib
import io
import json
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import Client

from command_line import latest, shearscreen, write_rows
from girder_cases import REINFORCED
from live_service import QUICK_PROFILE, SMALL, Service, eventually, results_in
from shearscreen import load_profile
from shearscreen_workers.jobs.broker import Broker
from shearscreen_workers.jobs.ids import job_id_for
from shearscreen_workers.jobs.intake import Submission, take_in
from shearscreen_workers.jobs.records import Slot, now
from shearscreen_workers.jobs.settings import ServiceSettings
from shearscreen_workers.jobs.store import JobStore

ROWS = 120


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("faults")


@pytest.fixture(scope="module")
def stock(folder):
    """An inventory, and the tables that `shearscreen run` makes of it."""
    (folder / "quick.toml").write_bytes(QUICK_PROFILE)
    rows = [REINFORCED | {"girder_id": f"G{n}", "s_mm": 200 + 2 * n if n else "x"} for n in range(ROWS)]
    write_rows(folder / "stock.csv", rows)
    shearscreen("run", "stock.csv", "--out", "direct", "--profile", "quick.toml", cwd=folder)
    return (folder / "stock.csv").read_bytes(), results_in(latest(folder / "direct"))


@pytest.fixture(scope="module")
def service(folder, stock):
    with Service(folder, partition_rows=20, lease_s=4) as running:
        yield running


@pytest.fixture
def gate(service):
    """While this file exists, the Dask workers halt at a job's third partition, so no fault is too late."""

    def install(gate):
        import time

        from shearscreen.results.store import Draft

        write = getattr(Draft.write_part, "ungated", Draft.write_part)

        def gated(draft, name, number, table):
            while name == "girders" and number >= 2 and gate.exists():
                time.sleep(0.02)
            write(draft, name, number, table)

        gated.ungated, Draft.write_part = write, gated

    (gate := service.folder / "gate").touch()
    with Client(service.backing()["dask_scheduler"], timeout=240, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=240)
        client.run(install, gate)
    yield gate
    gate.unlink(missing_ok=True)


def deliver_twice(service, job_id, gate):
    assert Broker(ServiceSettings(store=service.store, **service.backing())).send(job_id)
    eventually(lambda: any("Nothing" in line["message"] for line in service.logged(job_id)))


def freeze_a_dask_worker(service, job_id, gate):
    (worker := service.part("dask-worker-2")).suspend()
    try:
        gate.unlink()
        service.ended(job_id)
    finally:
        worker.kill()  # thawed, it would take half a minute to leave and be replaced


def freeze_the_worker_past_its_lease(service, job_id, gate):
    """The first attempt wakes up while the second is at work."""
    drivers = service.part("worker").children()
    for driver in drivers:
        driver.suspend()
    eventually(lambda: service.job(job_id)["state"] == "queued")
    with Service(service.folder, "worker", **service.backing()):
        eventually(lambda: service.job(job_id)["attempts"] == 2)
        for driver in drivers:
            driver.resume()
        gate.unlink()
        service.ended(job_id)


def killed(part):
    return lambda service, job_id, gate: service.kill(part)


FAULTS = {
    "task delivered twice": deliver_twice,
    "Dask worker killed": killed("dask-worker-1"),
    "Dask worker frozen": freeze_a_dask_worker,
    "Dask scheduler killed": killed("dask-scheduler"),
    "Celery worker killed": killed("worker"),
    "API killed": killed("api"),
    "Redis restarted empty": killed("redis"),
    "Celery worker frozen": freeze_the_worker_past_its_lease,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_one_correct_run(service, stock, gate, fault):
    inventory, expected = stock
    before = service.runs()
    job_id = service.submit(inventory, fresh=True)
    service.in_mid_job(job_id)
    FAULTS[fault](service, job_id, gate)
    gate.unlink(missing_ok=True)
    job = service.ended(job_id)
    assert (job["state"], job["progress"]) == ("succeeded", {"done": ROWS, "total": ROWS})
    assert job["attempts"] > 1 or not fault.startswith(("Celery", "Dask scheduler"))
    eventually(lambda: not list(service.store.glob(f"jobs/{job_id}/work-*")))
    assert service.runs() - before == {job["run_id"]} == {latest(service.store).name}
    assert results_in(latest(service.store)) == expected


def test_a_scheduler_that_freezes_in_mid_job_is_noticed(service, stock, gate):
    """The service's own worker would wait a minute for it, so a less patient one takes the job."""
    impatient = Service(
        service.folder, "worker", stall_s=10, lease_s=2, partition_rows=20, **service.backing()
    )
    with contextlib.ExitStack() as stack:
        with service.frozen("worker"):
            stack.enter_context(impatient)
            job_id = service.submit(stock[0], fresh=True)
            service.in_mid_job(job_id)
        with service.frozen("dask-scheduler"):
            gate.unlink()
            eventually(lambda: "make no progress" in service.http.get("/readyz").text)
            eventually(lambda: "its process ends" in "".join(impatient.log_lines()))
            assert "no progress for 10 s" in (service.store / "jobs" / job_id / "attempt-1.json").read_text()
            impatient.process.send_signal(signal.SIGQUIT)
    job = service.ended(job_id)
    assert (job["state"], results_in(service.store / "runs" / job["run_id"])) == ("succeeded", stock[1])


def test_jobs_that_waited_in_a_lost_queue_are_run(service):
    worker = service.part("worker")
    worker.suspend()
    jobs = [service.submit(SMALL) for _ in range(4)]
    service.kill("redis")
    worker.resume()
    assert {service.ended(job_id)["state"] for job_id in jobs} == {"succeeded"}


def test_a_job_whose_worker_always_dies_is_given_up(service, stock, gate):
    job_id, before = service.submit(stock[0], fresh=True), service.runs()
    for attempt in (1, 2, 3):
        eventually(lambda: service.job(job_id)["attempts"] == attempt)  # noqa: B023
        for driver in service.part("worker").children():
            driver.kill()
    job = service.ended(job_id)
    assert (job["state"], job["attempts"], service.runs()) == ("failed", 3, before)
    assert "given up after 3 attempts. Its worker died" in job["error"]
    gate.unlink()
    assert service.ended(service.submit(SMALL))["state"] == "succeeded"


def test_cancelling_one_job_leaves_another_untouched(service, stock, gate):
    inventory, expected = stock
    before = service.runs()
    doomed = service.submit(inventory, fresh=True)
    service.in_mid_job(doomed)
    other, waiting = service.submit(inventory, fresh=True), service.submit(SMALL)
    eventually(lambda: service.job(other)["state"] == "running")
    for job_id in (waiting, doomed, doomed):
        assert service.http.post(f"/v1/jobs/{job_id}/cancel").json()["state"] == "cancelled"
    gate.unlink()
    job = service.ended(other)
    assert (job["attempts"], service.runs() - before) == (1, {job["run_id"]})
    assert results_in(latest(service.store)) == expected
    assert service.job(waiting)["attempts"] == 0
    assert service.job(doomed)["progress"]["done"] < ROWS
    assert service.http.post(f"/v1/jobs/{other}/cancel").status_code == 409
    assert service.http.get(f"/v1/jobs/{doomed}/flagged").status_code == 409


def test_submissions_at_once_and_a_night_that_goes_before_them(service):
    contents = [SMALL + b"".join(b"%d,9,\n" % k for k in range(n)) for n in range(10)]
    settings, night = ServiceSettings(store=service.store, **service.backing()), job_id_for(None)
    with service.frozen("worker"), ThreadPoolExecutor(10) as pool:
        ids = list(pool.map(service.submit, contents))
        slot = Slot(name="nightly", due=now(), keep_runs=1)
        take_in(
            JobStore(settings), night, Submission(io.BytesIO(SMALL), "stock", load_profile(), schedule=slot)
        )
        eventually(lambda: night in Broker(settings).waiting())  # sent by a sweeper
    jobs = [service.ended(job_id) for job_id in ids]
    assert [job["counts"]["rows"] for job in jobs] == list(range(1, 11))
    assert len({job["run_id"] for job in jobs} & service.runs()) == 10
    assert sum(job["started"] < service.ended(night)["started"] for job in jobs) <= 3


def test_stopping_leaves_no_process_and_the_job_goes_on_after_a_restart(service, stock, gate):
    job_id = service.submit(stock[0], fresh=True)
    service.in_mid_job(job_id)
    parts = psutil.Process(service.process.pid).children(recursive=True)
    service.process.send_signal(signal.SIGINT)
    lease = service.store / "jobs" / job_id / "attempt-1.json"
    eventually(lambda: json.loads(lease.read_text())["interrupted"])
    gate.unlink()
    assert service.process.wait(90) == 0
    assert [part for part in parts if part.is_running() and part.status() != psutil.STATUS_ZOMBIE] == []

    # The stop must not count as the job's one attempt.
    service.settings |= {"max_attempts": 1, "dask_workers": 1}
    service.__enter__()
    assert service.ended(job_id)["state"] == "succeeded"
    lines = [json.loads(line) for line in service.log_lines()]
    assert {line["part"] for line in lines if line.get("job_id") == job_id} >= {"api", "worker"}
