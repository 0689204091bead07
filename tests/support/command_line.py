"""Runs the installed command as a user would, and reads what it wrote."""

import csv
import json
import subprocess
import tempfile
from pathlib import Path

import pyarrow.parquet as pq

from processes import COMMAND, start

TABLES = ("girders", "details", "checks", "flagged", "rejected", "bridges", "sections")


def shearscreen(*arguments, code=0, input="", cwd=".", env=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        for stream, text in zip(streams, (input, "", ""), strict=True):
            stream.write_text(text)
        if options:
            done = subprocess.run(
                [*COMMAND, *map(str, arguments)],
                capture_output=True,
                text=True,
                timeout=300,
                env=env,
                **options,
            )
        else:
            ended = start(arguments, streams, cwd, env).wait(300)
            done = subprocess.CompletedProcess(arguments, ended, *(each.read_text() for each in streams[1:]))
    assert "Traceback" not in done.stderr
    assert done.returncode == code, done.stderr
    return done


def latest(store):
    return store / "runs" / (store / "LATEST").read_text()


def table(store, name):
    return pq.read_table(latest(store) / name)


def manifest(store):
    return json.loads((latest(store) / "manifest.json").read_text())


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path
