"""The summary that ends a run."""

import os
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.reports.exports.ranked_rows import NAMES, bridge_names
from shearscreen.reports.optional.parts import PARTS, beside, listed_tables
from shearscreen.reports.run_report.overview import fe_tally
from shearscreen.results.files import on_s3
from shearscreen.results.store import iterate_table
from shearscreen.results.stored import StoredRun
from shearscreen.words import change_counts, counted, run_time
from shearscreen_services.cli.terminal import describe_problem, number, say, show_counts, show_table
from shearscreen_workers.pipeline import Run

_WORST = 10
_PROBLEMS = 5


def show_summary(run: Run) -> None:
    manifest = run.manifest
    counts, source, profile = manifest["counts"], manifest["inputs"][0]["name"], manifest["profile"]
    rows = counted(counts["rows"], "row")
    say(f"{source}: {rows} under {profile['name']} ({profile['governing']} governs)", "bold")
    show_counts(counts)
    if reasons := [f"{reason} {count:,}" for reason, count in manifest["reasons"].items() if count]:
        say(f"Reasons: {', '.join(reasons)}")
    if changes := manifest["changes"]:
        say(f"Since {run_time(changes['previous_run_id'])}: {change_counts(changes['counts'])}")
    if reused := manifest["reused"]:
        say(f"Unchanged, and taken from an earlier run: {counted(reused, 'girder')}")

    if worst := _first_rows(run.folder, "flagged", _WORST):
        say()
        say("The worst girders", "bold")
        if counts["flagged"]:
            say("Flagged ones go by the lowest rating of any check. The utilisation is that of shear alone.")
        _show_worst(worst, StoredRun(run.folder, manifest))
    if counts["invalid"]:
        say()
        say("Invalid rows, which were not assessed", "bold")
        for problem in _first_rows(run.folder, "rejected", _PROBLEMS, reason="invalid"):
            say(f"  {describe_problem(source, problem)}")
        if counts["invalid"] > _PROBLEMS:
            say(f"  The rejected table has the other {counts['invalid'] - _PROBLEMS:,}.")

    if fe := fe_tally(StoredRun(run.folder, manifest)):
        say()
        say(
            f"FE analysis of {counted(fe['analysed'], 'girder')}: rating below 1 for {fe['short']:,}, "
            f"1 or more for {fe['reserve']:,}, undecided for {fe['open']:,}. It changes no verdict."
        )

    for part in PARTS.values():
        if lines := part.summary(StoredRun(run.folder, manifest)):
            say()
            for line in lines:
                say(line)

    nearby = not on_s3(run.folder) and run.folder.is_relative_to(Path.cwd())
    folder = run.folder.relative_to(Path.cwd()) if nearby else run.folder
    say()
    say(f"Report, to open in a browser: {folder / 'report.html'}")
    say(f"Ranked list, with next steps: {folder / 'flagged.csv'}")
    say(f"Parquet tables and manifest:  {folder}{'/' if on_s3(folder) else os.sep}")


def _show_worst(rows: list[dict[str, Any]], run: StoredRun) -> None:
    ids = pa.table({"girder_id": [row["girder_id"] for row in rows]})
    more = beside(ids, [bridge_names(run), *listed_tables(run)]).to_pylist()
    columns = {
        ">Rank": [str(row["rank"]) for row in rows],
        "Girder": [row["girder_id"] for row in rows],
        "Bridge, road": [", ".join(filter(None, map(each.get, NAMES))) or "-" for each in more],
        ">Utilisation": [number(row["utilisation"]) for row in rows],
        ">Lowest rating": [number(row["critical_rating_factor"]) for row in rows],
        ">Chance of a flag (estimate)": [_chance(each.get("estimate_flag_probability")) for each in more],
        ">Risk rank": [number(each.get("risk_rank"), ",.0f") for each in more],
        ">Legal rating": [number(each.get("legal_rating_factor")) for each in more],
    }
    fe = run.read("fe", ["girder_id", "outcome", "rating_factor"])
    analyses = fe.take(pc.index_in(columns["Girder"], fe["girder_id"])).to_pylist()
    columns[">FE rating"] = [
        ">" * (each["outcome"] == "lower_bound") + number(each["rating_factor"]) for each in analyses
    ]
    if any(row["utilisation"] is None for row in rows):
        columns[">Load index"] = [number(row["load_index"]) for row in rows]
        columns[">Condition"] = [number(row["condition_rating"], "g") for row in rows]
    columns["Why"] = [
        row["next_step"] if row["utilisation"] is None else ", ".join(row["reasons"]) for row in rows
    ]
    shown = {title: cells for title, cells in columns.items() if set(cells) != {"-"}}
    show_table(list(shown), zip(*shown.values(), strict=True))


def _chance(value: float | None) -> str:
    """A sample of designs never shows that something is certain."""
    if value is None:
        return "-"
    return "<1%" if value < 0.01 else ">99%" if value > 0.99 else f"{value:.0%}"


def _first_rows(run: Path, table: str, count: int, **wanted: str) -> list[dict[str, Any]]:
    rows = (row for batch in iterate_table(run, table, 200) for row in batch.to_pylist())
    return list(islice((row for row in rows if wanted.items() <= row.items()), count))
