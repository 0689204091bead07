"""The chart's own commands, variables, files and probes, against the program."""

import json
import re

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from command_line import write_rows
from girder_cases import REINFORCED
from live_service import ENDED, LOOPBACK, QUICK_PROFILE, Redis, eventually
from local_pods import CHART, Cluster
from s3_server import S3Server
from shearscreen_services.tokens import hashed

READER = f'[[tokens]]\nname = "reader"\nrole = "read"\nsha256 = "{hashed(b"synthetic-reader")}"'
TOKEN = {"shearscreen-token": {"token": "synthetic-token\n"}, "teams": {"tokens.toml": READER}}
VALUES = {
    "tokens": {"existingSecret": "teams"},
    "inputs": {"existingClaim": "register"},
    "schedules": [
        {"name": "nightly", "cron": "0 0 1 1 *", "inventory": "/inputs/stock.csv", "profile": "quick"}
    ],
    "profiles": {"quick": QUICK_PROFILE.decode()},
    "settings": {"max_attempts": 1, "max_rows": 3_000_000, "log_level": "INFO"},
    "api": {"service": {"port": 80}},
}


def client_of(cluster, port):
    url = f"http://{cluster.services[f'test-shearscreen-api:{port}']}"
    headers = {"Authorization": "Bearer synthetic-token"}
    return httpx.Client(base_url=url, headers=headers, timeout=120, **LOOPBACK)


def ended(http, job_id):
    return eventually(lambda: (job := http.get(f"/v1/jobs/{job_id}").json())["state"] in ENDED and job)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, register = tmp_path_factory.mktemp("pods"), tmp_path_factory.mktemp("register")
    write_rows(
        register / "stock.csv", [REINFORCED | {"girder_id": f"G{s}", "s_mm": s} for s in (200, 400, "x")]
    )
    with Cluster(folder, VALUES, TOKEN, {"register": register}) as running:
        assert not any(pod.passes("readinessProbe") for pod in running.pods.values())
        running.start("redis", "dask-scheduler", "api", "beat", "worker")
        yield running


@pytest.fixture(scope="module")
def night(cluster):
    """The scheduled job. With no Dask worker yet, it is sure to be running when its worker is stopped."""
    http = client_of(cluster, 80)
    (job,) = eventually(lambda: http.get("/v1/jobs", params={"state": "running"}).json()["items"])
    cluster.pods["worker"].terminate()
    assert http.get(f"/v1/jobs/{job['id']}").json()["state"] == "queued"
    cluster.start("worker", "dask-worker")
    return ended(http, job["id"])


def test_the_night_survives_a_termination_at_no_cost(cluster, night):
    assert (night["state"], night["schedule"], night["profile"]) == ("succeeded", "nightly", "quick")
    assert night["attempts"] == 2
    assert [night["counts"][name] for name in ("pass", "flagged", "invalid")] == [1, 1, 1]
    assert (cluster.claims["test-shearscreen-store"] / "store" / "LATEST").read_text() == night["run_id"]


def test_a_request_names_an_input_and_a_profile(cluster, night):
    http, request = client_of(cluster, 80), {"inventory": "stock.csv", "profile": "quick.toml"}
    for token, status in (("x", 401), ("synthetic-reader", 403)):
        assert (
            http.post("/v1/jobs", json=request, headers={"Authorization": f"Bearer {token}"}).status_code
            == status
        )
    assert ended(http, http.post("/v1/jobs", json=request).json()["id"])["counts"] == night["counts"]


def test_alerts_and_panels_use_only_what_is_scraped(cluster, night):
    scraped = {}
    for family in text_string_to_metric_families(client_of(cluster, 80).get("/metrics").text):
        for sample in family.samples:
            scraped.setdefault(sample.name, set()).update(sample.labels.items())
    (group,) = yaml.safe_load((CHART / "files/alerts.yml").read_text())["groups"]
    board = json.loads((CHART / "files/dashboard.json").read_text())
    queries = [rule["expr"] for rule in group["rules"]]
    queries += [target["expr"] for panel in board["panels"] for target in panel["targets"]]
    queries += [variable["query"] for variable in board["templating"]["list"] if variable["type"] == "query"]
    for query in queries:
        used = re.findall(r"(shearscreen_\w+)(\{.*?\})?", query)
        assert used, query
        for name, selector in used:
            assert name in scraped
            wanted = {
                (k, v) for k, values in re.findall(r'(\w+)=~?"(.*?)"', selector) for v in values.split("|")
            }
            grouped = {label for labels in re.findall(r"by \((.*?)\)", query) for label in labels.split(", ")}
            assert {pair for pair in wanted if pair[0] not in ("job", "namespace")} <= scraped[name], query
            assert grouped - {"job", "namespace"} <= {label for label, _ in scraped[name]}, query


def test_downloads_outlast_redis_and_the_worker_is_ready_again_after_it(cluster, night):
    api, worker = cluster.pods["api"], cluster.pods["worker"]
    cluster.pods["redis"].terminate()
    http = client_of(cluster, 80)
    assert (api.passes("readinessProbe"), http.get("/readyz").status_code) == (True, 503)
    assert http.get(f"/v1/jobs/{night['id']}/files/flagged.csv").is_success
    eventually(lambda: "Connection to broker lost" in worker.log.read_text())
    (cluster.folder / "worker" / "tmp" / "heartbeat").unlink()
    assert not worker.passes("readinessProbe")
    cluster.start("redis")
    for pod in (api, worker):
        pod.ready()


def test_every_part_ends_when_told_to(cluster, night):
    for name in ("api", "beat", "dask-worker", "dask-scheduler"):
        cluster.pods[name].terminate()
        assert "Traceback" not in cluster.pods[name].log.read_text()


def test_s3_and_an_external_redis(tmp_path):
    with S3Server() as s3, Redis() as redis:
        store = {"url": s3.new_store(), "endpoint": s3.url, "region": "us-east-1", "existingSecret": "keys"}
        values = {
            "storage": {"type": "s3", "s3": store},
            "redis": {"bundled": False, "external": {"existingSecret": "redis"}},
        }
        keys = {name: value for name, value in s3.environment.items() if name != "AWS_ENDPOINT_URL_S3"}
        with Cluster(tmp_path, values, TOKEN | {"keys": keys, "redis": {"url": redis.url}}) as cluster:
            cluster.start("api")
            upload = {"inventory": ("stock.csv", b"girder_id,spans_m\nA,20\n")}
            job = client_of(cluster, 8000).post("/v1/jobs", files=upload).json()
        bucket = store["url"].split("/")[2]
        assert f"jobs/{job['id']}/job.json" in httpx.get(f"{s3.url}/{bucket}", **LOOPBACK).text
