"""The figures of docs/speed.md, from whole commands on synthetic stocks. It takes about 35 minutes.

Usage: python benchmarks/speed.py [PART ...]
Parts: start release profiles nights national service scheduler analyses
"""

import json
import os
import shutil
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the alternative's small matrices are quicker so
sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))

import numpy as np
import psutil
import pyarrow.csv
from alternative import seconds_per_girder
from timing import first_release, in_turns, timed

from command_line import latest, read_rows, write_rows
from live_service import Service
from shearscreen.profiles.profile import built_in_profiles

SAMPLE, DISTRICT, GIRDERS, NATIONAL = 200, 12_000, 100_000, 1_000_000
SEED, CORES, TASKS = 7, 2, 1000


@cache
def released():
    return first_release(FOLDER / "first-release")


@cache
def inventory(girders):
    """From the first release's generator."""
    path = FOLDER / f"stock-{girders}.csv"
    timed("generate", girders, "--seed", SEED, "--out", path, source=released())
    return path


def fresh(girders, *options, **how):
    with tempfile.TemporaryDirectory(dir=FOLDER) as out:
        return timed("run", inventory(girders), "--out", out, *options, **how)


def on_two_workers(girders, *options, **how):
    """As a command for `in_turns`. A small run first compiles what it needs."""
    fresh(2000, "--workers", 1, *options, **how)
    return partial(fresh, girders, "--workers", CORES, *options, **how)


def edited(path, share):
    """A copy in which that share of the rows, spread at random, have more surfacing."""
    rows = read_rows(path)
    for index in np.random.default_rng(SEED).choice(len(rows), round(share * len(rows)), replace=False):
        rows[index]["g2_kn_m"] = float(rows[index]["g2_kn_m"] or 5) + 1
    (FOLDER / "edited").mkdir(exist_ok=True)
    return write_rows(FOLDER / "edited" / path.name, rows)


def manifest(store):
    return json.loads((latest(store) / "manifest.json").read_text())


def start():
    demo = partial(timed, "demo", "--out", FOLDER / "demo")
    demo()

    def fresh_demo():
        shutil.rmtree(FOLDER / "demo")
        return demo()

    print("--help: {:.2f} s; demo: {:.1f} s".format(*in_turns(partial(timed, "--help"), fresh_demo)))


def release():
    stock = pyarrow.csv.read_csv(inventory(GIRDERS))
    sample, loops = stock.take(list(range(0, GIRDERS, GIRDERS // SAMPLE))), []
    today = on_two_workers(GIRDERS)

    def after_the_loop():
        loops.append(seconds_per_girder(sample))
        return today()

    now, then = in_turns(after_the_loop, on_two_workers(GIRDERS, source=released()), rounds=7)
    rate, loop = GIRDERS / (CORES * now), np.median(loops)
    print(f"{GIRDERS:,} girders: {now:.1f} s; the first release {then:.1f} s, {then / now:.2f} times as long")
    print(
        f"The alternative: {1000 * loop:.0f} ms a girder; ours, {rate * loop:.0f} times as many a core-second"
    )
    print(f"One worker: {fresh(GIRDERS, '--workers', 1).seconds / now:.2f} times as long")


def profiles():
    options = [[name] for name in built_in_profiles()]
    options += [["aashto", "--ratings"], ["aashto", "--risk"], ["eurocode", "--risk"]]
    times = in_turns(*(on_two_workers(DISTRICT, "--profile", *each) for each in options))
    seconds = dict(zip(map(" ".join, options), times, strict=True))
    for name, taken in seconds.items():
        print(f"{DISTRICT:,} girders under {name}: {taken:.1f} s, {taken / seconds['eurocode']:.2f} times")


def nights():
    stock, store = inventory(GIRDERS), FOLDER / "nights"
    changed = edited(stock, 0.01)
    for options, rounds in (((), 3), (("--estimate", "us", "--risk"), 1)):
        on_two_workers(GIRDERS, *options)
        run = partial(timed, "run", "--out", store, *options)

        def first(run=run):
            shutil.rmtree(store, ignore_errors=True)
            return run(stock)

        whole, night = in_turns(first, partial(run, changed), rounds=rounds)
        print(
            f"{' '.join(options) or 'No options'}: fresh {whole:.1f} s; a night that reuses "
            f"{manifest(store)['reused']:,} takes {night:.1f} s, {whole / night:.1f} times as fast"
        )


def national():
    tenth = on_two_workers(GIRDERS)
    inventory(NATIONAL)
    before, whole, after = tenth(), fresh(NATIONAL, "--workers", CORES, watch=True), tenth()
    longer = 2 * whole.seconds / (before.seconds + after.seconds)
    print(
        f"{NATIONAL:,} girders: {whole.seconds:.0f} s, {longer:.1f} times as long, {whole.memory_gb:.2f} GB"
    )


def service():
    direct = on_two_workers(GIRDERS)().seconds
    with Service(FOLDER, lease_s="", dask_workers=CORES) as served:
        time.sleep(10)  # until every part has started
        seconds = timed("submit", inventory(GIRDERS), "--url", served.url, "--wait").seconds
    print(f"Through the API: {seconds:.1f} s, {seconds / direct - 1:+.0%}")


def scheduler():
    """Partitions of one row, so that tasks come as fast as they can. Heartbeats are counted too."""
    with Service(FOLDER, lease_s="", dask_workers=CORES) as served:
        time.sleep(10)
        process, worker = served.part("dask-scheduler"), served.part("dask-worker-1")
        address = next(word for word in worker.cmdline() if word.startswith("tcp://"))

        def used():
            return sum(process.cpu_times()[:2]), psutil.net_io_counters(pernic=True)["lo"].bytes_sent

        before = used()
        fresh(TASKS, "--scheduler", address, "--partition-rows", 1)
        seconds, sent = ((after - start) / TASKS for start, after in zip(before, used(), strict=True))
    print(f"The scheduler, for each partition: {1000 * seconds:.1f} ms of CPU, at most {sent / 1000:.1f} kB")


def analyses():
    stock, store = inventory(100), FOLDER / "fe"
    for title, path in (("First FE run", stock), ("With 1 of 100 girders changed", edited(stock, 0.01))):
        seconds, found = timed("run", path, "--out", store, "--fe", "all").seconds, manifest(store)
        made = sum(found["fe_outcomes"].values()) - found["fe_reused"]
        print(f"{title}: {made} analysed, {found['fe_reused']} reused, {seconds:.0f} s")


PARTS = {
    part.__name__: part for part in (start, release, profiles, nights, national, service, scheduler, analyses)
}

with tempfile.TemporaryDirectory() as scratch:
    FOLDER = Path(scratch)
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
