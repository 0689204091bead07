"""`run` and `demo`, as separate processes."""

import hashlib
import math
import random
from collections import Counter

import duckdb
import pyarrow.parquet as pq
import pytest
from distributed import LocalCluster
from prometheus_client.parser import text_string_to_metric_families

from command_line import TABLES, latest, manifest, read_rows, shearscreen, table, write_rows
from girder_cases import REINFORCED
from shearscreen.results.schemas import SCHEMAS
from shearscreen_workers.partitions import partition_size

AWKWARD_IDS = ["=1+1", "@SUM(A1)", "[bold]x[/]", "../a", "Brücke 'Süd', \"2\"", "\x1b[2Jx"]


def test_demo(tmp_path):
    done = shearscreen("demo", cwd=tmp_path)
    store = tmp_path / "out"
    record, folder = manifest(store), latest(store)
    counts, statuses = record["counts"], Counter(table(store, "girders")["status"].to_pylist())
    assert counts["rows"] == statuses.total() == 142
    assert statuses == {status: counts[status] for status in ("pass", "flagged", "incomplete")}
    assert table(store, "checks").num_rows == 3 * 142
    assert all(table(store, name).num_rows for name in ("ratings", "estimates", "risk", "actions"))
    assert {"slab", "adjacent_box"} < set(table(store, "details")["cross_section"].to_pylist())
    assert record["figures"]["bridges_below_legal_loads"]

    on_disk = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    del on_disk["manifest.json"]
    hashes = {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in on_disk.items()}
    assert {file["name"]: file["sha256"] for file in record["files"]} == hashes
    assert record["format_version"] == 1
    assert record["profile"]["provisions"]["aashto_lrfd"]["phi"] == 0.9

    ranked = read_rows(folder / "flagged.csv")
    assert [row["girder_id"] for row in ranked] == table(store, "flagged")["girder_id"].to_pylist()
    assert {row["source"] for row in ranked} == {"synthetic"}
    for expected in (
        "synthetic",
        f"{counts['pass']}  pass",
        ranked[0]["girder_id"],
        f"{folder.name}/flagged.csv",
        f"{folder.name}/report.html",
    ):
        assert expected in done.stdout
    assert "142 of 142" in done.stderr

    families = {f.name: f for f in text_string_to_metric_families((folder / "metrics.prom").read_text())}
    assert {
        sample.labels["status"]: sample.value for sample in families["shearscreen_girders"].samples
    } == statuses


def test_runs_with_different_columns_read_as_one(tmp_path):
    store = tmp_path / "out [1]"
    first = write_rows(
        tmp_path / "a.csv", [REINFORCED | {"girder_id": "A", "owner": "North", "status": "open"}]
    )
    second = write_rows(tmp_path / "b.csv", [{"girder_id": "B", "h_mm": "x", "road": "N7"}])
    shearscreen("run", first, "--out", store, "--keep-sections", "--strict")
    assert table(store, "sections").num_rows > 100
    done = shearscreen("run", second, "--out", store, "--strict", code=3)
    assert "b.csv, row 2, column h_mm ('x'): It is not a number" in done.stdout

    runs = sorted(path.name for path in (store / "runs").iterdir())
    assert runs[1] == latest(store).name
    for name in SCHEMAS:
        for run in runs:
            assert pq.read_table(store / "runs" / run / name).schema.equals(SCHEMAS[name])
    assert table(store, "girders").schema.field("v_ed_kn").metadata[b"unit"] == b"kN"
    query = (
        f"select run_id, status, extra['status'] from read_parquet('{tmp_path}/*/runs/*/girders/*.parquet')"
    )
    assert duckdb.sql(query).fetchall() == [(runs[0], "pass", "open")]


def test_text_stays_text(tmp_path):
    rows = [
        REINFORCED | {"girder_id": name, "s_mm": 400, "=cmd": "+A1", "status": "-3"} for name in AWKWARD_IDS
    ]
    done = shearscreen("run", write_rows(tmp_path / "in.csv", rows), "--out", tmp_path)
    assert table(tmp_path, "girders")["girder_id"].to_pylist() == AWKWARD_IDS
    ranked = read_rows(latest(tmp_path) / "flagged.csv")
    assert {row["girder_id"] for row in ranked} == {"'=1+1", "'@SUM(A1)", *AWKWARD_IDS[2:]}
    assert (ranked[0]["'=cmd"], ranked[0]["input_status"], ranked[0]["status"]) == ("'+A1", "-3", "flagged")
    assert "[bold]x[/]" in done.stdout
    assert "\x1b" not in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv", "--out", "out"], "absent.csv cannot be opened"),
        ([".", "--out", "out"], ". is a folder without Parquet files"),
        (["in.csv", "--out", "in.csv"], "in.csv cannot hold results"),
        (["in.csv", "--out", "out", "--profile", "eurocod"], "There is no profile 'eurocod'"),
        (["in.csv", "--out", "out", "--scheduler", "nonsense://x"], "No Dask scheduler answers"),
    ],
)
def test_unusable_input_exits_with_2_and_one_line(tmp_path, arguments, message):
    write_rows(tmp_path / "in.csv", [REINFORCED | {"girder_id": "A"}])
    done = shearscreen("run", *arguments, cwd=tmp_path, code=2)
    assert done.stderr.splitlines()[-1].startswith(f"Error: {message}")
    assert not list(tmp_path.glob("out/runs/*"))


def test_results_do_not_depend_on_workers_partitions_or_order(tmp_path):
    shearscreen("generate", 60, "--seed", 4, "--out", tmp_path / "stock.csv")
    rows = read_rows(tmp_path / "stock.csv")
    rows += [rows[0] | {"s_mm": "100"}, rows[1] | {"girder_id": "bad", "h_mm": "x"}]
    write_rows(tmp_path / "stock.csv", rows)
    write_rows(tmp_path / "shuffled.csv", random.Random(1).sample(rows, len(rows)))

    def run(name, file, *options):
        shearscreen("run", file, "--out", name, "--keep-sections", *options, cwd=tmp_path)
        tables = {each: table(tmp_path / name, each) for each in TABLES}
        tables = {each: t.drop_columns({"run_id", "row"} & set(t.column_names)) for each, t in tables.items()}
        return {
            each: t if each in ("flagged", "bridges") else t.sort_by("girder_id")
            for each, t in tables.items()
        }

    expected = run("whole", "stock.csv")
    assert expected["rejected"].num_rows == 3
    assert run("one", "stock.csv", "--workers", 1, "--partition-rows", 50) == expected
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert (
            run("remote", "stock.csv", "--scheduler", cluster.scheduler_address, "--partition-rows", 31)
            == expected
        )
    shuffled = run("two", "shuffled.csv", "--workers", 2, "--partition-rows", 17)
    assert shuffled == expected


@pytest.mark.parametrize(
    ("rows", "workers", "partitions"),
    [(3000, 2, 1), (12_000, 2, 4), (100_000, 2, 12), (100_000, 32, 34), (1_000_000, 2, 112)],
)
def test_partitions_grow_only_where_every_worker_still_gets_several(rows, workers, partitions):
    assert math.ceil(rows / partition_size(rows, workers)) == partitions
