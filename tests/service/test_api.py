"""The routes, on the running service."""

import io
import json
import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import httpx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from browser import PHONE, chromium, fits_its_width, visit
from command_line import read_rows, shearscreen, write_rows
from girder_cases import REINFORCED
from live_service import LOOPBACK, SMALL, TOKEN, Service, assert_problem, eventually
from shearscreen_services.api.app import listen
from shearscreen_services.supervisor import free_ports
from shearscreen_workers.jobs.settings import ServiceSettings
from tools import tool


@pytest.fixture(scope="module", autouse=True)
def inputs(root):
    """Five girders that fail and one row that is invalid, and a file outside the root."""
    rows = [
        REINFORCED | {"girder_id": f"G{s}", "s_mm": s, "owner": "<b>"}
        for s in (200, 300, 350, 400, 450, 500, "x")
    ]
    write_rows(root / "stock.csv", rows)
    (root.parent / "private.csv").write_bytes(SMALL)
    if not (root / "link.csv").exists():
        (root / "link.csv").symlink_to(root.parent / "private.csv")


@pytest.fixture(scope="module")
def finished(service):
    answer = service.http.post("/v1/jobs", json={"inventory": "stock.csv", "name": "api"})
    assert (answer.status_code, answer.headers["location"]) == (202, f"/v1/jobs/{answer.json()['id']}")
    return service.ended(answer.json()["id"])


def test_results(service, finished):
    assert (finished["counts"]["flagged"], finished["counts"]["invalid"], finished["error"]) == (5, 1, None)
    job = f"/v1/jobs/{finished['id']}"
    page = service.http.get(f"{job}/flagged", params={"offset": 1, "limit": 2}).json()
    assert [(row["rank"], row["girder_id"]) for row in page["items"]] == [(2, "G450"), (3, "G400")]
    assert (page["total"], page["items"][0]["extra"]) == (5, {"owner": "<b>"})
    assert service.http.get(f"{job}/flagged", params={"offset": 10**30}).json()["items"] == []

    manifest = service.http.get(f"{job}/files/manifest.json").json()
    assert manifest["inputs"][0]["name"] == "stock.csv"
    for name in (file["name"] for file in manifest["files"]):
        stored = service.store / "runs" / finished["run_id"] / name
        assert service.http.get(f"{job}/files/{name}").content == stored.read_bytes()
    for name in ("..%2F..%2FLATEST", "girders", "absent"):
        assert_problem(service.http.get(f"{job}/files/{name}"), 404, "no such file")
    assert_problem(service.http.get("/v1/jobs/%2E%2E"), 404, "no such job")
    assert finished in service.http.get("/v1/jobs", params={"state": "succeeded"}).json()["items"]


@pytest.mark.parametrize("header", [{}, {"Authorization": "Bearer wrong"}, {"Authorization": b"Bearer \xe9"}])
def test_the_token(service, finished, header):
    with httpx.Client(base_url=service.url, headers=header, **LOOPBACK) as stranger:
        assert_problem(stranger.post("/v1/jobs", json={"inventory": "stock.csv"}), 401, "token")
        assert_problem(stranger.get(f"/v1/jobs/{finished['id']}/files/flagged.csv"), 401, "token")
        assert {
            stranger.get(path).status_code for path in ("/healthz", "/readyz", "/metrics", "/openapi.json")
        } == {200}


def test_without_a_token_only_this_machine_is_served(tmp_path, broker):
    refused = shearscreen("serve", "--store", tmp_path, "--host", "0.0.0.0", code=2)
    assert "set SHEARSCREEN_API_TOKEN" in refused.stderr
    with Service(tmp_path, "api", redis_url=f"{broker.url[:-1]}1") as open_api:
        assert open_api.http.get("/v1/jobs", headers={"Origin": open_api.url}).status_code == 200
        for header in ({"Host": "bridges.example"}, {"Origin": "https://bridges.example"}):
            assert_problem(open_api.http.get("/v1/jobs", headers=header), 403, "localhost")
        in_use = shearscreen("serve", "--store", tmp_path, "--port", open_api.settings["port"], code=2)
        assert "choose another --port" in in_use.stderr


def test_an_answer_is_sent_without_waiting_for_an_acknowledgement(tmp_path):
    with (
        listen(ServiceSettings(store=tmp_path, port=free_ports(1)[0])) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as connection,
    ):
        assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_named_files_must_be_under_a_root(service, root):
    for name in (
        "../private.csv",
        str(root.parent / "private.csv"),
        "link.csv",
        f"{service.url}/healthz",
        "a\0b",
    ):
        assert_problem(
            service.http.post("/v1/jobs", json={"inventory": name}), 403, "not under an input root"
        )
    assert_problem(
        service.http.post("/v1/jobs", json={"inventory": "stock.csv", "profile": "../x.toml"}), 403, "x.toml"
    )
    assert_problem(
        service.http.post("/v1/jobs", json={"inventory": "absent.csv"}), 422, "no file 'absent.csv'"
    )


def many_rows_in_parquet():
    file = io.BytesIO()
    pq.write_table(pa.table({"girder_id": ["A"] * 1001}), file)
    return file.getvalue()


BAD_UPLOADS = {
    "empty": (b"", {}, 422, "stock.csv is empty"),
    "no id": (b"a,b\n1,2\n", {}, 422, "stock.csv has no column girder_id"),
    "damaged": (b"PAR1...", {}, 422, "stock.csv is damaged"),
    "profile": (SMALL, {"profile": "pyproject.toml"}, 422, "no profile 'pyproject.toml'"),
    "misspelt": (SMALL, {"keep_section": "true"}, 422, "did you mean keep_sections"),
    "fe": (SMALL, {"fe": "some"}, 422, "fe: input should be 'off', 'flagged' or 'all'"),
    "rows": (SMALL + b"B,1,\n" * 1000, {}, 413, "more than 1,000 rows"),
    "parquet rows": (many_rows_in_parquet(), {}, 413, "more than 1,000 rows"),
    "bytes": (SMALL + b" " * 1_100_000, {}, 413, "larger than 1 MB"),
    "far more bytes": (SMALL + b" " * 3_000_000, {}, 413, "larger than 1 MB"),
}


@pytest.mark.parametrize("case", BAD_UPLOADS)
def test_a_bad_upload_is_refused_before_it_is_queued(service, case):
    content, fields, status, words = BAD_UPLOADS[case]
    before = service.http.get("/v1/jobs").json()["total"]
    assert_problem(service.post(content, **fields), status, words)
    assert service.http.get("/v1/jobs").json()["total"] == before
    assert list(service.store.glob(".unfinished/*")) == []


def test_other_bad_bodies(service):
    files = {"inventory": ("a.csv", SMALL), "profile": ("own.toml", b'extends = "eurocode"\nmargin = 1')}
    assert_problem(service.http.post("/v1/jobs", files=files), 422, "Profile own.toml: the key margin")
    assert_problem(service.http.post("/v1/jobs", content=SMALL), 415, "multipart")
    endless = (b" " * 10_000 for _ in range(20))  # no length is declared
    assert_problem(
        service.http.post("/v1/jobs", content=endless, headers={"Content-Type": "application/json"}),
        413,
        "JSON",
    )


def test_one_key_gives_one_job(service):
    with ThreadPoolExecutor(10) as pool:
        answers = list(pool.map(lambda _: service.post(SMALL, key="night-1"), range(10)))
    (job_id,) = {answer.json()["id"] for answer in answers}
    assert {answer.status_code for answer in answers} == {202}
    job = service.ended(job_id)
    assert service.post(SMALL, key="night-1").json() == job
    assert_problem(service.post(SMALL + b"B,9,\n", key="night-1"), 409, job_id)
    assert_problem(service.post(SMALL, key="night-1", profile="aashto"), 409, job_id)
    assert service.submit(SMALL, key="night-2") != job_id


def test_with_redis_down_jobs_are_kept_up_to_the_limit(service, broker):
    eventually(lambda: service.samples()["shearscreen_queue_depth",] == 0)
    broker.__exit__()
    try:
        assert_problem(service.http.get("/readyz"), 503, "Redis")
        assert service.http.get("/healthz").status_code == 200
        jobs = [service.submit(SMALL, key=f"down-{n}") for n in range(12)]
        assert_problem(service.post(SMALL), 429, "12 jobs are waiting")
        assert service.submit(SMALL, key="down-0") == jobs[0]
        now = service.samples()
        assert (now["shearscreen_queue_depth",], now["shearscreen_redis_up",]) == (12, 0)
        assert now["shearscreen_queue_oldest_wait_seconds",] > 0
    finally:
        broker.__enter__()
    assert {service.ended(job_id)["state"] for job_id in jobs} == {"succeeded"}


def test_metrics_follow_the_store_and_survive_a_restart(service, finished):
    def samples():
        return {key: value for key, value in service.samples().items() if "free_bytes" not in key[0]}

    ended = [service.ended(job["id"]) for job in service.http.get("/v1/jobs?limit=1000").json()["items"]]
    jobs, before = [job for job in ended if job["run_id"]], samples()
    assert (
        before["shearscreen_jobs", "succeeded"]
        == before["shearscreen_job_stage_duration_seconds_count", "assess"]
        == len(jobs)
    )
    assert before["shearscreen_girders_screened_total", "flagged"] == sum(
        job["counts"]["flagged"] for job in jobs
    )
    assert before["shearscreen_rows_rejected_total", "invalid"] == sum(
        job["counts"]["invalid"] for job in jobs
    )
    service.kill("api")
    assert eventually(samples) == before


def test_promtool_accepts_the_metrics(service, finished):
    promtool = tool("promtool")
    for path in ("/metrics", f"/v1/jobs/{finished['id']}/files/metrics.prom"):
        checked = subprocess.run(
            [promtool, "check", "metrics"], input=service.http.get(path).content, capture_output=True
        )
        assert checked.returncode == 0, checked.stderr


def test_submit(service, root, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "aashto"\n')
    command = ("submit", root / "stock.csv", "--url", service.url)
    with_token = os.environ | {"SHEARSCREEN_API_TOKEN": TOKEN}
    done = shearscreen(*command, "--wait", "--profile", tmp_path / "own.toml", env=with_token)
    job = service.job(done.stdout.splitlines()[0])
    assert (job["state"], job["profile"]) == ("succeeded", "own")
    assert "1  rejected as invalid" in done.stdout
    assert "7 of 7" in done.stderr
    assert "SHEARSCREEN_API_TOKEN" in shearscreen(*command, code=2).stderr
    assert "no profile 'x'" in shearscreen(*command, "--profile", "x", code=2, env=with_token).stderr


def test_a_calculation_sheet(service, finished):
    sheet = f"/v1/jobs/{finished['id']}/sheet"
    answer = service.http.get(sheet, params={"girder_id": "G400"})
    assert answer.headers["content-type"].startswith("text/html")
    assert "<h1>G400</h1>" in answer.text
    assert_problem(service.http.get(sheet, params={"girder_id": "Gx"}), 404, "was not assessed")
    assert_problem(service.http.get(sheet), 422, "girder_id")
    assert_problem(httpx.get(f"{service.url}{sheet}?girder_id=G400", **LOOPBACK), 401, "token")


def test_the_page_from_the_token_to_a_calculation_sheet(service, tmp_path):
    rows = [REINFORCED | {"girder_id": name, "s_mm": 400} for name in ("../a", "Brücke 'Süd' & <b>x</b>")]
    rows.append({"girder_id": "thin", "spans_m": 12})
    inventory = write_rows(tmp_path / "<b>Süd.csv", rows)
    (empty := tmp_path / "empty.csv").touch()
    with chromium() as browser, visit(browser, f"{service.url}/", PHONE) as page:
        from playwright.sync_api import expect

        def opened_by(button):
            with page.context.expect_page() as new:
                button.click()
            new.value.wait_for_url("blob:**")
            return new.value

        for token, answer in (("wrong", "That token was refused."), (TOKEN, "Screen an inventory")):
            page.get_by_label("API token").fill(token)
            page.get_by_role("button", name="Continue").click()
            expect(page.get_by_text(answer)).to_be_visible()
        page.locator("[name=name]").fill("Süd")
        for option, value in {"ratings": "true", "estimate": "us", "risk": "true", "fresh": "true"}.items():
            page.locator(f"[name={option}]").select_option(value)
        for upload, place, answer in ((empty, "#refusal", "empty.csv"), (inventory, "#jobs", "<b>Süd.csv")):
            page.locator("[name=inventory]").set_input_files(upload)
            page.get_by_role("button", name="Start screening").click()
            expect(page.locator(place)).to_contain_text(answer)
        job = page.locator("#jobs tr", has_text="<b>Süd.csv")
        expect(job).to_contain_text("2 flagged")
        assert fits_its_width(page)
        (sent,) = service.http.get("/v1/jobs", params={"name": "Süd"}).json()["items"]
        assert [sent[option] for option in ("ratings", "estimate", "risk", "fresh")] == [
            True,
            "us",
            True,
            True,
        ]

        with page.expect_download() as download:
            job.get_by_role("button", name="CSV").click()
        assert {row["girder_id"] for row in read_rows(download.value.path())} == {
            row["girder_id"] for row in rows
        }
        job.get_by_label("Girder id").fill("../a")
        expect(opened_by(job.get_by_role("button", name="Calculation sheet")).locator("h1")).to_have_text(
            "../a"
        )

        report = opened_by(job.get_by_role("button", name="Open report"))
        report.get_by_role("link", name="Ranked list").click()
        report.get_by_role("button", name="Brücke").click()
        sheet = opened_by(report.get_by_role("button", name="Open the calculation sheet"))
        expect(sheet.locator("h1")).to_have_text(rows[1]["girder_id"])
    assert TOKEN not in "".join(service.log_lines())


def test_schemathesis_finds_no_fault(service, finished, tmp_path):
    # Every other request names a real job or inventory, so that the routes behind it are reached too.
    # Ids from earlier answers are not used, and DELETE has jobs of its own, so the finished one lasts.
    spare = [service.add_cancelled_job() for _ in range(3)]
    (tmp_path / "schemathesis.toml").write_text(
        "phases.coverage.extra-data-sources.responses = false\n"
        "phases.fuzzing.extra-data-sources.responses = false\n"
        f"[dictionaries.jobs]\nvalues = {json.dumps([finished['id']])}\n"
        f"[dictionaries.spare]\nvalues = {json.dumps(spare)}\n"
        '[dictionaries.names]\nvalues = ["api", "flagged.csv"]\n'
        '[[operations]]\ninclude-method = "DELETE"\n'
        'parameters."path.id" = { dictionary = "spare", probability = 0.5 }\n'
        '[[operations]]\nexclude-method = "DELETE"\n'
        '[operations.parameters]\n"path.id" = { dictionary = "jobs", probability = 0.5 }\n'
        '"path.name" = { dictionary = "names", probability = 0.5 }\n'
    )
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = ["--checks", checks, "--max-examples", "20", "--seed", "1", "--phases", "coverage,fuzzing"]
    command = [tool("schemathesis"), "run", f"{service.url}/openapi.json", *options]
    done = subprocess.run(
        [*command, "-H", f"Authorization: Bearer {TOKEN}"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-4000:]
    assert service.job(finished["id"]) == finished
