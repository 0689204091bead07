"""`run`, `demo` and `generate`."""

import atexit
import contextlib
import gc
from importlib.resources import as_file, files
from pathlib import Path
from typing import Annotated

import typer

from shearscreen.errors import InputError
from shearscreen_services.cli.options import (
    EstimateOption,
    FeOption,
    FreshOption,
    InventoryArgument,
    KeepSectionsOption,
    MapOption,
    NameOption,
    ProfileOption,
    RatingsOption,
    RiskOption,
    TypesOption,
    check_output,
)
from shearscreen_workers.cluster import prepare_local_workers

SOME_ROWS_INVALID = 3

_LARGE_BYTES = 1_000_000

StoreOption = Annotated[
    str, typer.Option("--out", metavar="DIR", help="A folder or s3:// URL. Each run goes under DIR/runs.")
]


def run(
    inventory: InventoryArgument,
    out: StoreOption,
    profile: ProfileOption = "eurocode",
    fe: FeOption = "off",
    types: TypesOption = None,
    mapping: MapOption = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Local Dask workers. Default: one per core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster. Its workers must share DIR.")
    ] = None,
    partition_rows: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Rows in each Dask task. Default: 3000 to 9000.")
    ] = None,
    keep_sections: KeepSectionsOption = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 3 if any row was invalid.")] = False,
    ratings: RatingsOption = False,
    estimate: EstimateOption = None,
    risk: RiskOption = False,
    name: NameOption = None,
    fresh: FreshOption = False,
) -> None:
    """Screen an inventory and rank the girders that do not pass."""
    _collect_rarely()
    if not scheduler and (workers or fe != "off" or estimate or _is_large(inventory)):
        prepare_local_workers()

    from shearscreen.inventory.reading import find_map, find_types
    from shearscreen.inventory.registers.named_files import find
    from shearscreen.profiles.profile import load_profile
    from shearscreen.results.files import local_copies, location, on_s3
    from shearscreen_services.cli.summary import show_summary
    from shearscreen_services.cli.terminal import progress_display, warn
    from shearscreen_workers.pipeline import Order, run_pipeline

    if workers and scheduler:
        raise InputError("--workers starts a local cluster and --scheduler uses another: give only one.")
    with local_copies() as fetch, progress_display() as progress:

        def local(name_or_file: str) -> str:
            return str(fetch(path)) if on_s3(path := location(name_or_file)) else name_or_file

        order = Order(
            fetch(inventory),
            load_profile(local(profile)),
            file_name=inventory.name if on_s3(inventory) else "",
            keep_sections=keep_sections,
            types=find_types(local(types)) if types else None,
            mapping=find_map(local(mapping)) if mapping else None,
            fe=fe,
            ratings=ratings,
            estimate=find("estimate", local(estimate)) if estimate else None,
            risk=risk,
            fresh=fresh,
            name=name,
            partition_rows=partition_rows,
            workers=workers,
            scheduler=scheduler,
        )
        finished = run_pipeline(order, location(out), progress)
    show_summary(finished)
    warn(finished.manifest["warnings"])
    if strict and finished.manifest["counts"]["invalid"]:
        raise typer.Exit(SOME_ROWS_INVALID)


def _collect_rarely() -> None:
    """Imports and traces make many objects that stay; looking through them is a sixth of a small run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _is_large(inventory: Path) -> bool:
    """Only a guess at whether it will need a cluster."""
    with contextlib.suppress(OSError, ValueError):  # the reader says what is wrong
        return isinstance(inventory, Path) and inventory.stat().st_size > _LARGE_BYTES
    return False


def demo(out: StoreOption = "out") -> None:
    """Screen a synthetic county's 100 bridges, with ratings, estimates and risk."""
    with as_file(files("shearscreen.synthetic") / "synthetic-county.csv") as example:
        run(example, out, "aashto", ratings=True, estimate="us", risk=True)


def generate(
    count: Annotated[int, typer.Argument(min=1, metavar="N", help="How many girders.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv or .parquet file.")],
    seed: Annotated[int, typer.Option(min=0, metavar="S", help="The same seed gives the same stock.")] = 0,
    slabs_and_boxes: Annotated[
        bool, typer.Option("--slabs-and-boxes", help="Mix in slabs, boxes and channels.")
    ] = False,
) -> None:
    """Write a synthetic girder inventory."""
    from shearscreen.synthetic.stock import write_stock
    from shearscreen_services.cli.terminal import say

    check_output(out)
    write_stock(count, seed, out, slabs_and_boxes)
    say(f"Wrote {count:,} synthetic girders to {out}")
