"""The store's promises on S3, against moto on loopback."""

import hashlib
import io
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import duckdb
import pyarrow as pa
import pytest

from command_line import latest, shearscreen, write_rows
from girder_cases import REINFORCED
from live_service import QUICK_PROFILE, SMALL, Service, eventually, results_in
from s3_server import LOSES_ANSWERS, UNCONDITIONAL, S3Server
from shearscreen import load_profile
from shearscreen.errors import InputError, RunError
from shearscreen.results import store as runs
from shearscreen.results.files import create_once, files_under, local_copies, location, names_in, whole_file
from shearscreen_services.supervisor import free_ports
from shearscreen_workers.jobs.closing import close
from shearscreen_workers.jobs.ids import job_id_for
from shearscreen_workers.jobs.intake import KeyConflictError, Submission, take_in
from shearscreen_workers.jobs.records import Outcome, now
from shearscreen_workers.jobs.settings import ServiceSettings
from shearscreen_workers.jobs.store import JobStore
from tools import CHECKOUT

ROWS = 120


@pytest.fixture(scope="module")
def s3():
    """Sets the variables for this process and for all that it starts."""
    with S3Server() as server, pytest.MonkeyPatch.context() as patch:
        for name, value in server.environment.items():
            patch.setenv(name, value)
        yield server


@pytest.fixture
def store(s3):
    return location(s3.new_store())


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    """A folder with an inventory, and the tables that a run on disk makes of it."""
    folder = tmp_path_factory.mktemp("s3")
    rows = [REINFORCED | {"girder_id": f"G{n}", "s_mm": 200 + 2 * n if n else "x"} for n in range(ROWS)]
    write_rows(folder / "stock.csv", rows)
    (folder / "quick.toml").write_bytes(QUICK_PROFILE)
    shearscreen("run", "stock.csv", "--out", "direct", "--profile", "quick.toml", cwd=folder)
    return folder, results_in(latest(folder / "direct"))


def uploaded(s3, folder):
    inputs = location(s3.new_store())
    for name in ("stock.csv", "quick.toml"):
        (inputs / name).write_bytes((folder / name).read_bytes())
    return inputs


def with_a_part(store, value):
    run_id = runs.new_run_id()
    draft = runs.draft_in(store, run_id, store / ".unfinished" / run_id)
    draft.prepare()
    draft.write_part("girders", 0, pa.table({"run_id": [run_id], "girder_id": [value]}))
    return draft


@pytest.mark.parametrize(
    "text", ["s3://", "s3://b/../c", "s3://b//c", "s3://b c/d", "s3://b/c::d", "gs://b/c"]
)
def test_urls_that_cannot_be_used(text):
    with pytest.raises(InputError, match="s3://BUCKET/PREFIX"):
        location(text)


def test_a_local_run_loads_nothing_for_s3(stock):
    timed = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = shearscreen(
        "run", "stock.csv", "--out", "again", "--profile", "quick.toml", cwd=stock[0], env=timed
    )
    assert "shearscreen.results.store" in done.stderr
    assert not re.findall(r"\| +(fsspec|upath|s3fs|botocore)$", done.stderr, re.MULTILINE)


@pytest.mark.parametrize("kind", ["sound", LOSES_ANSWERS])
def test_of_many_writers_one_creates_a_file(s3, kind):
    path = location(s3.new_store(kind)) / "once"
    with ThreadPoolExecutor(8) as pool:
        won = list(pool.map(lambda n: create_once(path, b"%d" % n), range(8)))
    assert [n for n in range(8) if won[n]] == [int(path.read_bytes())]


def test_a_server_without_conditional_writes_is_refused(s3):
    with pytest.raises(InputError, match="ignores If-None-Match"):
        JobStore(ServiceSettings(store=s3.new_store(UNCONDITIONAL)))


def test_a_write_that_is_cut_short_leaves_no_file(store):
    with pytest.raises(KeyError), whole_file(store / "file") as file:  # noqa: PT012
        file.write(b"half")
        raise KeyError
    assert files_under(store) == []


def test_a_folder_is_fetched_with_all_its_parts(store):
    for name in ("a=1/part 0.parquet", "b[2].parquet"):
        (store / "stock" / name).write_bytes(name.encode())
    with local_copies() as fetch:
        copy = fetch(store / "stock")
        assert {name: (copy / name).read_text() for name in files_under(copy)} == {
            name: name for name in ("a=1/part 0.parquet", "b[2].parquet")
        }
    assert not copy.exists()


def test_the_documented_query_leaves_out_an_abandoned_attempt(store):
    good, abandoned = with_a_part(store, "good"), with_a_part(store, "abandoned")
    for draft in (good, abandoned):
        draft.seal({})
    good.publish()
    assert (runs.complete_runs(store), latest(store).name) == ([good.run_id], good.run_id)

    query = re.search(r"```sql\n(.*?)```", (CHECKOUT / "docs/operations.md").read_text(), re.DOTALL)[1]
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        database.register_filesystem(store.fs)
        everything = database.sql(f"SELECT * FROM read_parquet('{store}/runs/*/girders/*.parquet')")
        assert len(everything.fetchall()) == 2
        found = database.sql(query.replace("s3://BUCKET/PREFIX", str(store))).fetchall()
    assert found == [(good.run_id, "good")]


def test_a_late_worker_changes_no_sealed_run_and_revives_no_discarded_one(store):
    sealed, discarded = with_a_part(store, "first"), with_a_part(store, "first")
    sealed.write_part("girders", 0, pa.table({"girder_id": ["rewritten"]}))
    sealed.seal({})
    discarded.discard()
    for draft in (sealed, discarded):
        with pytest.raises(RunError, match="has ended"):
            draft.write_part("girders", 0, pa.table({"girder_id": ["late"]}))
    assert runs.read_table(sealed.publish(), "girders")["girder_id"].to_pylist() == ["rewritten"]
    assert names_in(store / "runs") == [sealed.run_id]


def test_what_a_killed_run_left_is_cleared_after_a_week(store, monkeypatch):
    published, killed = with_a_part(store, "kept"), with_a_part(store, "lost")
    published.seal({})
    published.publish()  # and killed before it could tidy up
    runs.unfinished_folder(store)
    assert names_in(store / "runs") == [published.run_id, killed.run_id]
    monkeypatch.setattr(runs, "_ABANDONED_AFTER_S", -60)
    runs.unfinished_folder(store)
    run = f"runs/{published.run_id}"
    assert files_under(store) == ["LATEST", f"{run}/girders/part-00000.parquet", f"{run}/manifest.json"]


def test_rivals_for_one_key_cannot_swap_inventories(store):
    jobs, job_id = JobStore(ServiceSettings(store=store)), job_id_for("key")
    contents = [b"girder_id,spans_m\nG%d,20\n" % n for n in range(6)]

    def submit(content):
        try:
            return take_in(jobs, job_id, Submission(io.BytesIO(content), "stock", load_profile()))
        except KeyConflictError:
            return False

    with ThreadPoolExecutor(6) as pool:
        (winner,) = [
            content for content, new in zip(contents, pool.map(submit, contents), strict=True) if new
        ]
    assert (jobs.inputs(jobs.get(job_id).request) / "inventory").read_bytes() == winner
    assert len(files_under(store / "jobs")) == 2


def test_polling_costs_one_listing_however_many_jobs_have_ended(store, monkeypatch):
    jobs, listed, listing = JobStore(ServiceSettings(store=store)), [], type(store).listing
    for job_id in map(job_id_for, "abc"):
        take_in(jobs, job_id, Submission(io.BytesIO(SMALL), "stock", load_profile()))
        jobs.decide(job_id, Outcome(state="cancelled", finished=now()))
        close(jobs, job_id)
    jobs.delete(jobs.get(job_id))
    assert (files_under(jobs.folder(job_id)), jobs.unsettled()) == ([], [])
    monkeypatch.setattr(type(store), "listing", lambda path: listed.append(path.name) or listing(path))
    assert (jobs.unsettled(), listed) == ([], ["recent"])


def test_the_commands_read_and_write_s3(s3, store, stock):
    inputs = uploaded(s3, stock[0])
    done = shearscreen("run", inputs / "stock.csv", "--out", store, "--profile", inputs / "quick.toml")
    run = latest(store)
    assert f"{run}/flagged.csv" in done.stdout.replace("\n", "")
    assert results_in(run) == stock[1]
    manifest = json.loads((run / "manifest.json").read_bytes())
    assert (
        manifest["inputs"]
        == json.loads((latest(stock[0] / "direct") / "manifest.json").read_text())["inputs"]
    )
    stored = {name: hashlib.sha256((run / name).read_bytes()).hexdigest() for name in files_under(run)}
    del stored["manifest.json"]
    assert stored == {file["name"]: file["sha256"] for file in manifest["files"]}
    assert names_in(store) == ["LATEST", "runs"]

    shearscreen("run", stock[0] / "stock.csv", "--out", store, "--profile", stock[0] / "quick.toml")
    with_a_part(store, "abandoned")
    count = shearscreen("query", store, "SELECT count(*) AS n FROM history.girders", "--format", "csv")
    assert count.stdout.split() == ["n", str(2 * (ROWS - 1))]
    assert run.name in shearscreen("diff", store).stdout
    assert "G7" in shearscreen("explain", store, "G7").stdout


def test_faults_of_the_storage_are_explained(s3, stock):
    inventory, (closed_port,) = stock[0] / "stock.csv", free_ports(1)
    absent = shearscreen("run", f"{s3.new_store()}/absent.csv", "--out", stock[0] / "unused", code=2)
    assert "There is no file s3://" in absent.stderr
    assert "bucket does not exist" in shearscreen("run", inventory, "--out", "s3://absent/x", code=2).stderr
    away = os.environ | {"AWS_ENDPOINT_URL_S3": f"http://127.0.0.1:{closed_port}"}
    assert (
        "S3 is not available" in shearscreen("run", inventory, "--out", "s3://b/x", code=1, env=away).stderr
    )


@pytest.fixture(scope="module")
def service(s3, stock):
    folder, inputs = stock[0], uploaded(s3, stock[0])
    (folder / "schedules.toml").touch()
    settings = {"input_roots": f"{folder / 'absent'}:{inputs}", "schedules": folder / "schedules.toml"}
    with Service(folder, store=s3.new_store(), partition_rows=30, dask_workers=1, **settings) as running:
        running.inputs = inputs
        yield running


def test_a_job_killed_in_mid_write_publishes_one_run(service, stock):
    answer = service.http.post("/v1/jobs", json={"inventory": "stock.csv", "profile": "quick.toml"})
    job_id = answer.json()["id"]
    (first,) = eventually(service.runs)
    for part in ("worker", "dask-worker-1"):
        service.kill(part)
    assert files_under(service.store / "runs" / first)
    assert runs.complete_runs(service.store) == []

    job = service.ended(job_id)
    assert (job["state"], job["counts"]["rows"]) == ("succeeded", ROWS)
    assert job["attempts"] > 1
    eventually(lambda: (service.store / "jobs" / job_id / "closed").exists())
    assert service.runs() == {job["run_id"]} == {latest(service.store).name} != {first}
    assert results_in(latest(service.store)) == stock[1]
    assert not [name for name in names_in(service.store / "jobs" / job_id) if name.startswith("work-")]
    listed = service.http.get(f"/v1/jobs/{job_id}/files/flagged.csv")
    assert listed.content == (latest(service.store) / "flagged.csv").read_bytes()
    assert service.http.get(f"/v1/jobs/{job_id}/flagged").json()["items"][0]["girder_id"] == f"G{ROWS - 1}"
    events = service.http.get("/v1/audit").json()["items"]
    assert [event["action"] for event in events] == ["submit", "download", "download"]


def test_named_files_stay_under_their_root(service):
    for name, status in (("../store/stock.csv", 403), (f"{service.inputs}/stock.csv", 403), ("absent", 422)):
        assert service.http.post("/v1/jobs", json={"inventory": name}).status_code == status


def test_a_schedule_reads_from_s3_and_keeps_its_last_run(service, tmp_path):
    before, night = service.runs(), service.inputs / "night.csv"

    def nightly():
        return [job for job in JobStore(ServiceSettings(store=service.store)).all() if job.schedule]

    # One that fires twice a day is told apart by its time, so a later one makes another job at once.
    for count, spacing in enumerate((200, 500), 1):
        rows = [REINFORCED | {"girder_id": "A", "s_mm": spacing}]
        night.write_bytes(write_rows(tmp_path / "night.csv", rows).read_bytes())
        hour = datetime.now(UTC).hour
        with whole_file(service.settings["schedules"]) as file:
            cron = f"{count} {(hour + 6) % 24},{(hour + 18) % 24} * * *"
            file.write(f'[[schedules]]\nname="n"\ncron="{cron}"\ninventory="{night}"\nkeep_runs=1\n'.encode())
        eventually(lambda: sum(job.closed for job in nightly()) == count)  # noqa: B023
    old, new = nightly()
    eventually(
        lambda: not [name for name in files_under(service.store / "jobs" / old.id) if "inputs" in name]
    )
    assert service.runs() - before == {new.outcome.run_id}
    assert service.http.get(f"/v1/jobs/{old.id}/flagged").status_code == 410
    assert service.http.get("/readyz?only=store").is_success
    assert 'shearscreen_schedule_newly_flagged_girders{schedule="n"} 1.0' in service.http.get("/metrics").text
