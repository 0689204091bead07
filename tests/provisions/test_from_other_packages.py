"""The provision of docs/provisions/your-own.md, passed as itself and installed as a package."""

import math
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from dataclasses import replace
from pathlib import Path

import pyarrow.csv
import pytest

import shearscreen as library
from command_line import shearscreen, table
from girder_cases import POST_TENSIONED, REINFORCED, inventory, screened
from shearscreen import InputError, Profile, load_profile, shear_resistance

PAGE = (Path(__file__).parents[2] / "docs" / "provisions" / "your-own.md").read_text(encoding="utf-8")
MODULE, PROJECT = (re.search(f"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1] for kind in ("python", "toml"))

# REINFORCED at d from its bearing, calculated: V_Ed is 846.14 kN, as in the test of the sheet.
V_C = 0.3 * math.exp(-0.6) * math.sqrt(30) * 450 * 1200 / 1.5 / 1000
V_RD = V_C + 226 / 200 * 1080 * 400 / 1000


@pytest.fixture(scope="module")
def provision():
    names = {"__name__": "fading_concrete"}
    exec(MODULE, names)
    return names["PROVISION"]


def install(folder, module=MODULE, name="fading_concrete", with_pip=False):
    """From a plain wheel, which pip would only unpack. Returns the folder that has it."""
    groups = tomllib.loads(PROJECT.replace("fading_concrete", name))["project"]["entry-points"]
    entries = "".join(f"[{group}]\n{k} = {v}\n" for group, of in groups.items() for k, v in of.items())
    wheel, info = folder / f"{name}-1-py3-none-any.whl", f"{name}-1.dist-info"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr(f"{name}.py", module)
        archive.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        archive.writestr(f"{info}/entry_points.txt", entries)
        archive.writestr(f"{info}/RECORD", "")
    if with_pip:
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--target", folder / "site"]
        subprocess.run([*pip, wheel], check=True, capture_output=True)
    else:
        shutil.unpack_archive(wheel, folder / "site", "zip")
    return folder / "site"


def test_an_installed_one_governs_a_run_on_two_workers(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(install(tmp_path, with_pip=True)), prepend=":")
    unlike = [REINFORCED | {"adt": number} for number in range(1199)]  # twins would be computed once
    pyarrow.csv.write_csv(inventory([*unlike, POST_TENSIONED]), tmp_path / "stock.csv")
    profile = tmp_path / "own.toml"
    profile.write_text('extends = "eurocode"\ngoverning = "fading_concrete"\ncross_checks = ["ec2_2004"]')
    options = "--profile", profile, "--workers", 2, "--partition-rows", 300
    shearscreen("run", tmp_path / "stock.csv", "--out", tmp_path / "out", *options)

    *reinforced, prestressed = table(tmp_path / "out", "girders").sort_by("row").to_pylist()
    assert [row["utilisation"] for row in reinforced] == pytest.approx([846.14 / V_RD] * 1199, rel=1e-4)
    assert (prestressed["status"], prestressed["note"].split("; ")[0]) == (
        "flagged",
        "does not cover prestress",
    )
    sheet = " ".join(shearscreen("explain", tmp_path / "out", "G0").stdout.split())
    assert "Size factor [eq. 1] = exp(−d / 2000) = exp(−1200 / 2000)" in sheet
    assert "= 0.3 × k × √(fck) × b × d / gamma / 1000" in sheet
    assert "fading_concrete. Checked against: nothing, since it is invented." in sheet
    assert "since it is invented" in next((tmp_path / "out").glob("runs/*/report.html")).read_text()
    assert "An invented model" in shearscreen("provisions").stdout

    monkeypatch.undo()
    assert "no provision 'fading_concrete'" in shearscreen("explain", tmp_path / "out", "G0", code=2).stderr


def test_the_build_changes_with_a_plug_in_and_with_a_module_that_it_imports(tmp_path, monkeypatch):
    """So no result is reused after such a change, although the package's version stays."""

    def build():
        command = [sys.executable, "-c", "from shearscreen.build import build_id; print(build_id())"]
        return subprocess.run(command, check=True, capture_output=True).stdout

    builds, site = [build()], install(tmp_path, MODULE + "import office_rules\n")
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=":")
    for name in ("office_rules.py", "office_rules.py", "fading_concrete.py"):
        with (site / name).open("a") as file:
            file.write("FACTOR = 2\n")
        builds.append(build())
    assert len(set(builds)) == 4
    assert build() == builds[-1]


@pytest.mark.parametrize(
    ("module", "message"),
    [
        (MODULE.replace('id="fading_concrete"', 'id="mc2010"'), "'mc2010' of the package other is taken by"),
        ("import nothing_of_that_name", "of the package other cannot be loaded"),
        ("PROVISION = 3", "of the package other is no Provision"),
    ],
    ids=["repeated id", "broken", "no provision"],
)
def test_a_faulty_package_is_named(tmp_path, monkeypatch, module, message):
    monkeypatch.setenv("PYTHONPATH", str(install(tmp_path, module, "other")), prepend=":")
    assert message in " ".join(shearscreen("provisions", code=2).stderr.split())


def test_it_stands_wherever_an_id_does(provision):
    section = {name: REINFORCED[name] for name in ("h_mm", "bw_mm", "d_bot_mm", "as_bot_mm2", "fck_mpa")}
    found = shear_resistance(provision, asw_mm2=0, **section)
    assert (found.v_rd_kn, *found.terms["k"]) == (
        pytest.approx(V_C),
        pytest.approx(math.exp(-0.6)),
        "",
        "eq. 1",
    )

    profile = load_profile(governing=provision, cross_checks=[])
    assert (profile.governing, screened(REINFORCED, profile=profile)[0]["v_rd_kn"]) == (
        "fading_concrete",
        pytest.approx(V_RD),
    )
    unfactored = load_profile(profile, provisions={provision: {"gamma": 1}})
    assert screened(REINFORCED, profile=unfactored)[0]["v_rd_kn"] == pytest.approx(V_RD + V_C / 2)

    beside = Profile(**load_profile().model_dump() | {"cross_checks": [provision]})
    results = library.screen(inventory([REINFORCED | {"s_mm": 400, "distribution_factor": 0.35}]), beside)
    assert results.checks["provision"].to_pylist() == ["ec2_2004", "fading_concrete"]


@pytest.mark.parametrize("name", ["cccm", "chord", "anchorage", "fe", "Own Model", "../x"])
def test_an_id_that_is_taken_or_awkward_is_refused(provision, name):
    with pytest.raises(InputError, match=f"provision id '{re.escape(name)}'"):
        load_profile(governing=replace(provision, id=name))


def test_two_provisions_cannot_share_an_id(provision):
    with pytest.raises(InputError, match="two provisions have the id 'fading_concrete'"):
        load_profile(governing=provision, cross_checks=[replace(provision, title="Another")])
