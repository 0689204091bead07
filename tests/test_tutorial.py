"""The tutorial and the examples do what they say."""

import ast
import json
import re
import runpy
import shlex
import textwrap
from pathlib import Path

import pytest
from typer.testing import CliRunner

from command_line import latest
from live_service import Service, eventually
from shearscreen_services.cli import screening
from shearscreen_services.cli.main import app

ROOT = Path(__file__).parent.parent
TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
EXAMPLES = sorted((ROOT / "examples").glob("*.py"))


def said_by(arguments):
    """In this process, which saves the imports."""
    done = CliRunner().invoke(app, arguments, catch_exceptions=False, env={"COLUMNS": "200"})
    assert done.exit_code == 0, done.output
    return done.output


def serve(folder, arguments):
    """Its options go in as settings, with a free port."""
    options = {flag.lstrip("-"): folder / value for flag, value in zip(*[iter(arguments)] * 2, strict=True)}
    with Service(folder, anew=True, **options, dask_workers=1) as service:
        (job,) = eventually(lambda: service.http.get("/v1/jobs").json()["items"])
        assert service.ended(job["id"])["state"] == "succeeded"
        assert service.http.get("/").is_success
    assert len(service.logged()) == len(service.log_lines()), "every line of the log is JSON"


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(screening, "prepare_local_workers", lambda: None)  # five rows use none
    said, commands = "", []
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL):
        if kind == "sh":
            said = ""
            for program, command, *arguments in map(shlex.split, block.splitlines()):
                assert program == "shearscreen"
                commands.append(command)
                if command == "serve":
                    serve(tmp_path, arguments)
                else:
                    said += said_by([command, *arguments])
        elif kind == "text":
            for line in block.splitlines():
                assert " ".join(line.split()) in " ".join(said.split()), said
        else:
            Path(re.search(r"Save this as `(.+?)`", before)[1]).write_text(block, encoding="utf-8")
    assert commands == ["run", "check", "run", "diff", "explain", "query", "serve"]

    first = min(tmp_path.glob("out/runs/*/flagged.csv")).read_text(encoding="utf-8")
    assert sorted(re.findall(r'"(B\d)"', first)[:3]) == ["B1", "B2", "B3"], "the drawings to find first"
    posting_first = r"Next step:(</b>)? Of the legal loads, EV3 .*? consider posting a limit of 9 t"
    assert re.search(posting_first, Path("mill-creek.html").read_text(encoding="utf-8"))
    assert re.search(posting_first, said_by(["explain", "out", "B1"]))
    night = json.loads((latest(tmp_path / "out") / "manifest.json").read_text())
    assert (night["schedule"], sum(night["changes"]["counts"].values())) == ("county", 0)


@pytest.mark.parametrize("example", EXAMPLES, ids=[example.stem for example in EXAMPLES])
def test_an_example_prints_what_it_says(example, capsys):
    promised = ast.get_docstring(ast.parse(example.read_text(encoding="utf-8"))).rpartition(":\n\n")[2]
    runpy.run_path(str(example))
    assert capsys.readouterr().out == textwrap.dedent(promised) + "\n"
