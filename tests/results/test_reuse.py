"""A run that reuses results must equal `screen`, which computes every row."""

import json
import random
import shutil
import warnings
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from command_line import latest, manifest, shearscreen, table, write_rows
from girder_cases import REINFORCED, alone
from shearscreen import load_profile, screen
from shearscreen.inventory.registers.named_files import find
from shearscreen.inventory.schema.columns import GIRDER_COLUMNS
from shearscreen.results.changes import Comparison
from shearscreen.results.schemas import INPUT_SCHEMA, OF_GIRDERS
from shearscreen.results.stored import open_run, run_ids
from shearscreen.reuse import keys
from shearscreen.synthetic.stock import generate
from shearscreen_workers import partitions
from shearscreen_workers.cluster import Cluster
from shearscreen_workers.pipeline import Order, run_pipeline

THIN = {"spans_m": "14", "year_built": 1965, "design_load": "HS20", "roadway_m": 8.0}


@pytest.fixture
def computed(monkeypatch):
    """Runs every task in this process, and lists the ids of the girders that are computed."""
    ids, girder_tables = [], partitions.girder_tables

    def noting(rows, *arguments):
        ids.extend(rows["girder_id"].to_pylist())
        return girder_tables(rows, *arguments)

    monkeypatch.setattr(partitions, "girder_tables", noting)
    monkeypatch.setattr(
        Cluster, "map", lambda self, task, shared, items, *_: (task(shared, i) for i in items)
    )
    return ids


def stock(count, seed=0):
    return pa.concat_tables(generate(count, seed, True)).to_pylist()


def night(folder, rows, profile="eurocode", **options):
    order = Order(write_rows(folder / "stock.csv", rows), load_profile(profile), partition_rows=8)
    return run_pipeline(replace(order, **options), folder, lambda done, total: None).manifest


def assert_as_screened(folder, profile="eurocode", **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        expected = screen(folder / "stock.csv", profile, **options)
    for name in (*OF_GIRDERS, "flagged", "bridges", "rejected"):
        stored = table(folder, name)
        assert set(stored["run_id"].to_pylist()) <= {latest(folder).name}, name
        found, wanted = (
            each.drop_columns("run_id").to_pylist() for each in (stored, getattr(expected, name))
        )
        assert found == wanted, name


def assert_changes_as_without_keys(folder):
    before, after = (open_run(folder / "runs" / run_id) for run_id in run_ids(folder)[-2:])
    expected = Comparison(replace(before, manifest=before.manifest | {"basis": None}), after).tables()
    assert table(folder, "changes").to_pylist() == pa.concat_tables(expected).to_pylist() != []


def edit(rows, kind, rng):
    """One of the edits that an owner makes."""
    (row, other), new_id = rng.sample(rows, 2), f"new-{rng.random()}"
    column = rng.choice([name for name in other if name != "girder_id"])
    match kind:
        case "change":
            row[column] = other[column]
        case "empty":
            other[column] = None
        case "relabel":
            row.update(girder_id=new_id, bridge_id=None, latitude=12.5, longitude=3.0, district=new_id)
        case "swap ids":
            row["girder_id"], other["girder_id"] = other["girder_id"], row["girder_id"]
        case "spoil":
            row["h_mm"] = "deep"
        case "remove":
            rows.remove(row)
        case "copy":
            rows.insert(rng.randrange(len(rows)), row | {"girder_id": new_id})
        case "add twins":
            for number in range(2):
                rows.insert(
                    rng.randrange(len(rows)), row | {"girder_id": f"{new_id}-{number}", "adt": len(rows)}
                )
        case "shuffle":
            rng.shuffle(rows)


EDITS = (
    "change",
    "change",
    "empty",
    "relabel",
    "swap ids",
    "spoil",
    "remove",
    "copy",
    "add twins",
    "shuffle",
)


@pytest.mark.parametrize(
    ("profile", "options"),
    [
        ("eurocode", {}),
        ("nl-rbk", {"keep_sections": True}),
        ("aashto", {"ratings": True, "risk": True, "estimate": "us"}),
    ],
)
def test_after_any_edits_a_night_equals_a_fresh_run(tmp_path, computed, profile, options):
    rng = random.Random(profile)
    rows = stock(13) + [THIN | {"girder_id": f"thin-{n}", "year_built": 1950 + 9 * n} for n in range(2)]
    ordered = options | {"estimate": find("estimate", "us")} if "estimate" in options else options
    assert night(tmp_path, rows, profile, **ordered)["reused"] == 0
    for kinds in (EDITS[::2], EDITS[1::2]):
        for kind in kinds:
            edit(rows, kind, rng)
        computed.clear()
        found = night(tmp_path, rows, profile, **ordered)
        assert len(computed) <= len(kinds)
        assert found["reused"] >= found["counts"]["girders"] - 2 * len(kinds)
        assert_as_screened(tmp_path, profile, **options)
        assert_changes_as_without_keys(tmp_path)


def test_a_reused_result_is_that_of_the_accelerator_to_the_last_digit(tmp_path, computed, monkeypatch):
    rows = stock(40, 1)[12:28]
    night(tmp_path, rows[:1])
    monkeypatch.setenv("SHEARSCREEN_ACCELERATE", "always")
    assert night(tmp_path, rows[:15])["reused"] == 0
    assert night(tmp_path, rows[::-1])["reused"] == 15
    assert_as_screened(tmp_path)


def test_only_what_changed_is_computed_and_twins_once(tmp_path, computed):
    rows = [REINFORCED | {"girder_id": f"G{n}", "s_mm": 100 + 10 * (n % 10)} for n in range(30)]
    assert (night(tmp_path, rows)["reused"], sorted(computed)) == (0, [f"G{n}" for n in range(10)])
    computed.clear()
    rows[3]["s_mm"], rows[20]["s_mm"], rows[7]["latitude"] = 450, 450, 52
    assert (night(tmp_path, rows)["reused"], computed) == (28, ["G3"])
    assert_as_screened(tmp_path)
    computed.clear()
    assert (night(tmp_path, rows, fresh=True)["reused"], len(computed)) == (0, 11)


def test_estimates_of_a_stock_that_needs_none(tmp_path, computed):
    found = night(tmp_path, [REINFORCED | {"girder_id": "G"}], estimate=find("estimate", "us"), risk=True)
    assert (
        found["counts"]["incomplete"],
        len(table(tmp_path, "estimates")),
        len(table(tmp_path, "risk")),
    ) == (0, 0, 1)


def test_every_input_is_in_the_key_and_no_label():
    empty = {column.name: None for column in GIRDER_COLUMNS}
    names = [name for name in empty if name not in keys.LABELS]
    filled = {field.name: "1" if field.type == pa.string() else 1 for field in INPUT_SCHEMA}
    rows = [empty, *(empty | {name: filled[name]} for name in names)]
    rows += [
        empty | {"girder_type": first, "design_load": second} for first, second in (("a", "bc"), ("ab", "c"))
    ]
    assert len(set(keys.keys_of(pa.Table.from_pylist(rows, INPUT_SCHEMA)).to_pylist())) == len(rows)
    labelled = [empty | {name: filled[name] for name in empty if name not in names}, empty]
    assert len(set(keys.keys_of(pa.Table.from_pylist(labelled, INPUT_SCHEMA)).to_pylist())) == 1


@pytest.mark.parametrize(
    "other",
    [
        {"profile": load_profile("eurocode", assessment={"margin": 0.5})},
        {"ratings": True},
        {"risk": True},
        {"keep_sections": True},
        {"estimate": find("estimate", "us")},
        {"name": "south"},
    ],
    ids=lambda other: next(iter(other)),
)
def test_nothing_is_taken_from_a_run_with_other_settings(tmp_path, computed, other):
    night(tmp_path, rows := [REINFORCED | {"girder_id": "G"}])
    assert night(tmp_path, rows, **other)["reused"] == 0
    assert night(tmp_path, rows)["reused"] == 1


def test_nothing_is_taken_from_another_build(tmp_path, computed, monkeypatch):
    night(tmp_path, rows := [REINFORCED | {"girder_id": "G"}])
    monkeypatch.setattr(keys, "build_id", lambda: "another")
    assert night(tmp_path, rows)["reused"] == 0


def _falsify(path):
    rows = pq.read_table(path)
    passing = pa.repeat("pass", len(rows))
    pq.write_table(rows.set_column(rows.column_names.index("status"), "status", passing), path)


def _list_files(run, change):
    record = json.loads((run / "manifest.json").read_text())
    (run / "manifest.json").write_text(json.dumps(record | {"files": change(record["files"])}))


def _unlist(start):
    return lambda run: _list_files(run, lambda files: [f for f in files if not f["name"].startswith(start)])


DAMAGE = {
    "edited": (lambda run: _falsify(run / "girders" / "part-00001.parquet"), 12),
    "cut short": (lambda run: (run / "checks" / "part-00000.parquet").write_bytes(b"PAR1"), 12),
    "without keys": (lambda run: (run / "reuse" / "part-00002.parquet").unlink(), 16),
    "without a table": (lambda run: shutil.rmtree(run / "details"), 0),
    "empty manifest": (lambda run: (run / "manifest.json").write_text(""), 0),
    "garbled manifest": (lambda run: _list_files(run, lambda files: [1]), 0),
    "unlisted part": (_unlist("checks/part-00001"), 12),
    "unlisted table": (_unlist("ratings/"), 0),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_what_is_damaged_is_computed_afresh(tmp_path, computed, kind):
    damage, left = DAMAGE[kind]
    rows = [REINFORCED | {"girder_id": f"G{n}", "s_mm": 100 + 20 * n} for n in range(20)]
    night(tmp_path, rows, alone())
    damage(latest(tmp_path))
    assert night(tmp_path, rows, alone())["reused"] == left
    assert_as_screened(tmp_path, alone())


@pytest.mark.parametrize("damage", [lambda run: None, DAMAGE["without keys"][0], _unlist("reuse/part-00000")])
def test_edits_are_told_with_whole_keys_or_damaged_ones(tmp_path, computed, damage):
    rows = [REINFORCED | {"girder_id": f"G{n}", "s_mm": 100 + 20 * n} for n in range(20)]
    night(tmp_path, rows, alone())
    damage(latest(tmp_path))
    rows[2]["bridge_id"], rows[17]["s_mm"] = "B2", 90
    night(tmp_path, rows, alone())
    changed = {row["girder_id"]: row["changed_columns"] for row in table(tmp_path, "changes").to_pylist()}
    assert changed == {"G2": ["bridge_id"], "G17": ["s_mm"]}


def test_two_workers_reuse_and_the_summary_says_so(tmp_path):
    rows = stock(14)
    command = "run", tmp_path / "stock.csv", "--out", tmp_path, "--workers", 2, "--partition-rows", 6
    write_rows(tmp_path / "stock.csv", rows)
    shearscreen(*command)
    rows[5]["g2_kn_m"] = 99
    write_rows(tmp_path / "stock.csv", rows)
    assert "earlier run: 13 girders" in shearscreen(*command).stdout
    assert manifest(tmp_path)["reused"] == 13
    assert "shearscreen_reused_girders 13.0" in (latest(tmp_path) / "metrics.prom").read_text()
    assert_as_screened(tmp_path)
