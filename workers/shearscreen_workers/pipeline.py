"""The one pipeline: inventory → partitions → verdicts → ranked list → published run."""

import contextlib
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from shearscreen.acceleration.evaluation import worth_tracing
from shearscreen.errors import RunError
from shearscreen.estimates.rule_files import read_rules
from shearscreen.inventory.reading import BATCH_ROWS, Input, NamedFile, open_input
from shearscreen.profiles.profile import Profile
from shearscreen.reports.outputs import write_outputs
from shearscreen.results.files import describe_file
from shearscreen.results.previous import against_baseline
from shearscreen.results.schemas import REASONS, REJECTIONS, STATUSES
from shearscreen.results.shrinkage import shrinkage_warning
from shearscreen.results.store import Draft, new_draft, read_table
from shearscreen.results.stored import StoredRun
from shearscreen.reuse.earlier import parts_of, run_to_reuse
from shearscreen.reuse.keys import basis_of
from shearscreen.risk.ranking import USE_COLUMNS, ranked_by_risk
from shearscreen.screening.load_index import unknown_design_loads
from shearscreen.screening.verdicts.ranking import BRIDGE_COLUMNS, RANKED_COLUMNS, bridges, ranked
from shearscreen.stages import Options
from shearscreen_workers.cluster import Cluster, local_workers
from shearscreen_workers.fe_stage import ANALYSED, analyse_worst
from shearscreen_workers.metrics import run_metrics
from shearscreen_workers.partitions import Common, Tally, partition_size, stage
from shearscreen_workers.screening_stage import screen_all

# Rows done, and rows in all (0 until they are counted). It is called often, and may raise to stop.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Order:
    """What to screen, and where."""

    inventory: Path
    profile: Profile
    file_name: str = ""  # where the inventory's path means nothing to the user
    keep_sections: bool = False
    types: NamedFile | None = None
    mapping: NamedFile | None = None
    fe: str = "off"
    ratings: bool = False
    estimate: NamedFile | None = None
    risk: bool = False
    fresh: bool = False  # reuse nothing from earlier runs
    name: str | None = None  # of the inventory: runs of one name are compared with each other
    schedule: str | None = None
    partition_rows: int | None = None
    workers: int | None = None
    scheduler: str | None = None


@dataclass(frozen=True)
class Run:
    folder: Path
    manifest: dict[str, Any]


def run_pipeline(order: Order, store: Path, progress: Progress) -> Run:
    """Screens an inventory and publishes the run in `store`. Whatever goes wrong, nothing partial appears."""
    opened = open_order(order)
    with new_draft(store) as draft:
        manifest = build_run(order, opened, draft, progress)
        return Run(draft.publish(), manifest)


def open_order(order: Order) -> Input:
    def size_for(rows: int) -> int:
        # Another cluster's workers may come and go, and `sections` has hundreds of rows for each girder.
        if order.scheduler or order.keep_sections or rows <= BATCH_ROWS:
            return BATCH_ROWS
        return partition_size(rows, local_workers(order.workers))

    return open_input(
        order.inventory,
        batch_rows=order.partition_rows or size_for,
        name=order.file_name,
        types=order.types,
        mapping=order.mapping,
    )


def build_run(
    order: Order, opened: Input, draft: Draft, progress: Progress, moved: Callable[[], None] = lambda: None
) -> dict[str, Any]:
    """Fills and seals a draft, and returns its manifest. `moved` is called after each piece of work."""
    started = datetime.now(UTC)
    timings: dict[str, float] = {}

    @contextlib.contextmanager
    def timed(stage_name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        timings[stage_name] = round(time.perf_counter() - start, 3)
        moved()

    with timed("read"):
        inputs = _describe_inputs(order)
        options = Options(
            order.keep_sections,
            order.ratings,
            read_rules(order.estimate) if order.estimate else None,
            order.risk,
        )
        sizes = []
        for size in stage(opened, draft):
            sizes.append(size)
            moved()
            progress(0, 0)
    total = sum(sizes)

    def report(done: Tally, analysed: int = 0) -> None:
        """A row that may get a finite element analysis is done only after it."""
        waiting = sum(done.outcomes[status] for status in ANALYSED[order.fe])
        progress(done.outcomes.total() - waiting + analysed, total)

    progress(0, total)
    common = Common(draft, opened.header, order.profile, options, worth_tracing(total))
    name, basis = order.name or order.schedule, _basis(common)
    with Cluster(order.workers, order.scheduler, moved) as cluster:
        with timed("assess"):
            earlier = None if order.fresh else run_to_reuse(draft.store, basis, name, inputs[0]["name"])
            tally = screen_all(common, sizes, parts_of(earlier, "reuse") if earlier else [], cluster, report)
        with timed("fe"):
            analysed = partial(report, tally)
            analyses = analyse_worst(draft, order.profile, order.fe, cluster, analysed, reuse=not order.fresh)
        progress(total, total)
        with ThreadPoolExecutor(1) as pool, timed("rank"):
            pool.submit(cluster.close)  # it is mostly waiting
            counts = {"rows": total} | _rank(draft, total, order.profile)
    design_loads = read_table(draft.folder, "girders", ["design_load"])["design_load"]
    counts |= {outcome: tally.outcomes[outcome] for outcome in (*STATUSES, *REJECTIONS)}
    record: dict[str, Any] = {
        "started": started.isoformat(),
        "inputs": inputs,
        "details_from": opened.header.also_typed,
        "name": name,
        "schedule": order.schedule,
        "profile": order.profile.spelled_out(),
        "options": {
            "keep_sections": order.keep_sections,
            "fe": order.fe,
            "ratings": order.ratings,
            "estimate": order.estimate and order.estimate.name,
            "risk": order.risk,
            "fresh": order.fresh,
        },
        "estimate_rules": options.estimate and options.estimate.model_dump(mode="json"),
        "counts": counts,
        "reasons": {reason: tally.reasons[reason] for reason in REASONS},
        "basis": basis,
        "reused": tally.reused,
        "fe_outcomes": analyses.outcomes,
        "fe_reused": analyses.reused,
        "warnings": [
            *opened.warnings,
            *unknown_design_loads(design_loads, order.profile),
            *analyses.warnings,
        ],
    }
    with timed("report"):
        record |= against_baseline(draft.store, StoredRun(draft.folder, record | {"run_id": draft.run_id}))
        if record["shrunk"]:
            record["warnings"].insert(0, shrinkage_warning(record["shrunk"]))
        record |= write_outputs(draft, record)
    finished = datetime.now(UTC)
    lost = record["shrunk"]["lost"] if record["shrunk"] else 0
    metrics = run_metrics(
        counts, tally.reasons, timings, finished.timestamp(), record["figures"], lost, tally.reused
    )
    (draft.folder / "metrics.prom").write_bytes(metrics)
    return draft.seal(record | {"finished": finished.isoformat(), "timings": timings})


def _basis(common: Common) -> str:
    """Of all that a girder's results depend on, besides its own row."""
    rules = common.options.estimate and common.options.estimate.model_dump(mode="json")
    options = vars(common.options) | {"estimate": rules}
    return basis_of({"profile": common.profile.spelled_out(), "options": options, "traced": common.trace})


def _describe_inputs(order: Order) -> list[dict[str, Any]]:
    inventory = NamedFile(order.inventory, order.file_name or order.inventory.name)
    files = {"inventory": inventory, "types": order.types, "map": order.mapping, "estimate": order.estimate}
    return [
        {"role": role, "name": file.name} | describe_file(file.path) for role, file in files.items() if file
    ]


def _rank(draft: Draft, rows: int, profile: Profile) -> dict[str, int]:
    """Writes what needs the whole stock at once, after checking the files against the input's row count."""
    girders = read_table(draft.folder, "girders", BRIDGE_COLUMNS)
    rejected = read_table(draft.folder, "rejected", ["girder_id", "bridge_id", "reason"])
    if girders.num_rows + rejected.num_rows != rows:
        written = girders.num_rows + rejected.num_rows
        raise RunError(
            f"The results hold {written} of {rows} rows: check that all workers share {draft.store}."
        )
    not_passed = read_table(draft.folder, "girders", RANKED_COLUMNS, pc.field("status") != "pass")
    flagged = ranked(not_passed, draft.run_id, read_table(draft.folder, "estimates"))
    by_bridge = bridges(girders, flagged, rejected, draft.run_id)
    if (risk := read_table(draft.folder, "risk")).num_rows:
        details = read_table(draft.folder, "details", USE_COLUMNS)
        draft.rewrite("risk", ranked_by_risk(risk, girders, details, rejected, profile))
    draft.write_part("flagged", 0, flagged)
    draft.write_part("bridges", 0, by_bridge)
    return {"girders": girders.num_rows, "rejected": rejected.num_rows, "bridges": by_bridge.num_rows}
