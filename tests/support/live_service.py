"""The service as real processes on loopback, and ways to watch and break it."""

import contextlib
import json
import os
import signal
import time

import httpx
import psutil
import redis
from prometheus_client.parser import text_string_to_metric_families

from command_line import TABLES
from processes import environment_of_part, start
from shearscreen.results.files import location, names_in
from shearscreen.results.store import read_table
from shearscreen_services.supervisor import free_ports, redis_part
from shearscreen_workers.jobs.ids import job_id_for
from shearscreen_workers.jobs.records import Outcome, Request, now

# Without cross-checks a job is over sooner.
QUICK_PROFILE = b'extends = "eurocode"\ncross_checks = []\n'
ENDED = ("succeeded", "failed", "cancelled")
SMALL = b"girder_id,spans_m,design_load\nA,20,HS20\n"
TOKEN = "synthetic-token"
LOOPBACK = {"trust_env": False, "verify": False}  # plain HTTP needs no certificates, which are slow to load
WEBHOOK_SECRET = (
    "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"  # the example of the Standard Webhooks specification
)


def eventually(condition, patience_s=240):
    """The patience only ends a test that hangs; nothing is measured by it."""
    deadline, pause = time.monotonic() + patience_s, 0.02
    while True:
        with contextlib.suppress(httpx.TransportError, redis.ConnectionError):
            if found := condition():
                return found
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause := min(1.3 * pause, 0.25))


def assert_problem(answer, status, words):
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    assert answer.json()["status"] == status
    assert words in answer.json()["detail"]


def results_in(run):
    return {name: read_table(run, name).drop_columns("run_id") for name in TABLES}


class Redis:
    def __init__(self):
        (port,) = free_ports(1)
        self.url, self._part = f"redis://127.0.0.1:{port}/0", redis_part(port)

    def __enter__(self):
        self._part.start(dict(os.environ))
        eventually(redis.Redis.from_url(self.url).ping)
        return self

    def __exit__(self, *error):
        self._part.kill()


class Service:
    """`shearscreen serve`, or another part, with SHEARSCREEN_* settings given in lower case.

    With `anew`, every process is a new interpreter, as for a user.
    """

    def __init__(self, folder, command="serve", anew=False, **settings):
        (port,) = free_ports(1)
        self.folder, self.url = folder, f"http://127.0.0.1:{port}"
        self._command, self._log = command, folder / f"{command}-{port}.log"
        self.anew = anew
        self.settings = {"store": folder / "store", "port": port, "lease_s": 6, "dask_workers": 2} | settings
        self.store = location(self.settings["store"])
        token = {"Authorization": f"Bearer {settings['api_token']}"} if "api_token" in settings else {}
        self.http = httpx.Client(base_url=self.url, headers=token, timeout=120, **LOOPBACK)

    def __enter__(self):
        variables = {f"SHEARSCREEN_{name.upper()}": str(value) for name, value in self.settings.items()}
        self._log.touch()
        self._earlier, streams = self._log.stat().st_size, (os.devnull, os.devnull, self._log)
        self.process = start([self._command], streams, env=os.environ | variables, anew=self.anew)
        try:
            if self._command in ("serve", "api"):
                eventually(self._is_ready)
        except BaseException:
            self.__exit__()
            raise
        return self

    def _is_ready(self):
        said = self._log.read_bytes()[self._earlier :].decode()
        assert self.process.poll() is None, said
        assert "api ended with code" not in said, said
        return self.http.get("/readyz").is_success

    def __exit__(self, *error):
        self.process.terminate()
        self.process.wait(90)

    def log_lines(self):
        """Whole lines only: the last may still be in the writing."""
        return self._log.read_text().split("\n")[:-1]

    def logged(self, job_id=None):
        lines = (json.loads(line) for line in self.log_lines() if line.startswith("{"))
        return [line for line in lines if job_id in (None, line.get("job_id"))]

    def samples(self):
        """The metrics, by their name and the values of their labels."""
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}

    def part(self, name):
        """The process that the supervisor started last under this name."""
        starts = [
            line["message"] for line in self.logged() if line["message"].startswith(f"Started {name} as")
        ]
        return psutil.Process(int(starts[-1].split()[-1]))

    def backing(self):
        """The settings by which another part joins this service."""
        variables = environment_of_part(self.process, self.part("worker"))
        return {name: variables[f"SHEARSCREEN_{name.upper()}"] for name in ("redis_url", "dask_scheduler")}

    def kill(self, name):
        os.killpg(self.part(name).pid, signal.SIGKILL)

    @contextlib.contextmanager
    def frozen(self, name):
        (process := self.part(name)).suspend()
        try:
            yield
        finally:
            process.resume()

    def post(self, content, key=None, headers=(), **fields):
        files = {"inventory": ("stock.csv", content)}
        if "profile" not in fields:
            files["profile"] = ("quick.toml", QUICK_PROFILE)
        headers = dict(headers) | ({"Idempotency-Key": key} if key else {})
        return self.http.post("/v1/jobs", files=files, data=fields, headers=headers)

    def submit(self, content, **fields):
        answer = self.post(content, **fields)
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def job(self, job_id):
        return self.http.get(f"/v1/jobs/{job_id}").json()

    def in_mid_job(self, job_id):
        job = eventually(lambda: (job := self.job(job_id))["progress"]["done"] and job)
        assert job["state"] == "running"

    def ended(self, job_id):
        return eventually(lambda: (job := self.job(job_id))["state"] in ENDED and job)

    def closed(self, job_id):
        """Ended, with nothing left to announce."""
        eventually((self.store / "jobs" / job_id / "closed").exists)
        return self.job(job_id)

    def add_cancelled_job(self, name=None, emptied=None, looped=None):
        """Straight into a store on disk, which takes no worker's time.

        One of its records may be empty, or be a link to itself, which even root cannot open.
        """
        request = Request(id=job_id_for(None), created=now(), inventory="stock.csv", profile={}, name=name)
        outcome = Outcome(state="cancelled", finished=now())
        records = {"job.json": request.as_bytes(), "outcome.json": outcome.as_bytes(), "closed": b""}
        (folder := self.folder / request.id).mkdir()
        for record, content in (records | ({emptied: b""} if emptied else {})).items():
            (folder / record).write_bytes(content)
        if looped:
            (folder / looped).symlink_to(looped)
        folder.rename(self.store / "jobs" / request.id)
        return request.id

    def runs(self):
        return set(names_in(self.store / "runs"))
