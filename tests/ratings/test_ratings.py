"""Ratings for further levels and vehicles. All girders are synthetic."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import shearscreen
from command_line import latest, manifest, write_rows
from command_line import shearscreen as command
from girder_cases import CONTINUOUS, POST_TENSIONED, PRETENSIONED, REINFORCED, alone, inventory, screened
from shearscreen.profiles.ratings import Rating

KIP, FOOT, US_TON = 4.4482216, 0.3048, 0.90718474
PAGE = (Path(__file__).parents[2] / "docs" / "ratings.md").read_text(encoding="utf-8")
SPACED = REINFORCED | {"distribution_factor": None, "girder_spacing_m": 2.4, "girder_position": "interior"}
SPACED |= {"girder_count": 6, "roadway_m": 12}
STOCK = {
    "sound": REINFORCED,
    "short of HL-93": REINFORCED | {"distribution_factor": 1.18, "s_mm": 300},
    "posted": REINFORCED | {"distribution_factor": 1.5, "s_mm": 450},
    "closed": REINFORCED | {"distribution_factor": 9},
    "continuous": CONTINUOUS,
    "prestressed": PRETENSIONED,
    "brittle": POST_TENSIONED | {"asw_mm2": 0},
    "assumed": REINFORCED | {"section_assumed": "yes"},
    "corroding": REINFORCED | {"condition_rating": 3},
    "weak chord": REINFORCED | {"as_bot_mm2": 4500, "as_bot_end_mm2": 4500, "s_mm": 100},
    "quiet": REINFORCED | {"adt": 4000, "truck_pct": 10},
    "busy": REINFORCED | {"adt": 20_000, "truck_pct": 15},
    "thin": {"spans_m": 12},
}
ROWS = [{"girder_id": name} | row for name, row in STOCK.items()]


def rated(rows, profile):
    results = shearscreen.screen(inventory(rows), profile, ratings=True)
    assert results.rejected.num_rows == 0
    ratings = results.ratings.to_pandas().set_index(["girder_id", "level", "vehicle"]).sort_index()
    return results.girders.to_pandas().set_index("girder_id"), ratings


@pytest.fixture(scope="module")
def us():
    return rated(ROWS, alone("aashto"))


def test_the_status_and_the_inventory_level_are_those_of_the_plain_run(us):
    girders, ratings = us
    plain = shearscreen.screen(inventory(ROWS), alone("aashto"))
    assert plain.ratings.num_rows == 0
    assert list(girders.status) == plain.girders["status"].to_pylist()
    inventory_level = ratings.rating_factor.xs(("inventory", "HL-93"), level=(1, 2))
    assert set(inventory_level.index) == set(STOCK) - {"thin"}
    for name in ("sound", "posted", "continuous", "prestressed"):
        assert inventory_level[name] == girders.rating_factor[name]
        assert ratings.rating_factor[name, "operating", "HL-93"] == pytest.approx(
            inventory_level[name] * 1.75 / 1.35
        )


def test_a_legal_rating_by_the_manuals_equation():
    """RF = (C − γ·D)/(γ·(L + IM)) at d from the bearing, under a provision whose resistance is constant."""
    row = REINFORCED | {"s_mm": 300}
    profile = alone("aashto", governing="aci_318_05", provisions={})
    girders, ratings = rated([row], profile)
    found, x = ratings.loc["G0", "legal", "Type 3"], ratings.x_m["G0", "legal", "Type 3"]
    own = 25 * (0.45 * 1.1 + 2.0 * 0.2)
    dead = (1.25 * own + 1.5 * 8) * (8 - x)
    live = 0.6 * 1.33 * KIP * sum(w * (16 - x - at * FOOT) / 16 for w, at in ((17, 0), (17, 4), (16, 19)))
    assert x == pytest.approx(0.15 + 1.2, abs=0.01)
    assert found.rating_factor == pytest.approx((girders.v_rd_kn["G0"] - dead) / (1.45 * live), rel=0.002)
    assert found.safe_load_t == pytest.approx(25 * US_TON * found.rating_factor)


@pytest.mark.parametrize(
    ("name", "vehicle"), [("continuous", "SU7"), ("prestressed", "EV3"), ("posted", "Type 3S2")]
)
def test_a_girder_is_just_at_its_limit_under_the_rated_multiple(us, name, vehicle):
    found = us[1].loc[name, "legal", vehicle]
    scale = found.rating_factor * found.gamma_q / 1.75
    (again,) = screened(STOCK[name], profile=alone("aashto", traffic={"model": vehicle, "scale": scale}))
    assert again["utilisation"] == pytest.approx(1, abs=0.004)
    assert (again["mechanism"], again["x_m"]) == (found.mechanism, pytest.approx(found.x_m, abs=0.5))


def test_the_factor_follows_the_trucks_a_day(us):
    gamma = us[1].gamma_q.xs(("legal", "SU4"), level=(1, 2))
    assert [gamma["quiet"], gamma["busy"], gamma["sound"]] == pytest.approx([1.30, 1.375, 1.45])
    factors = us[1].rating_factor.xs(("legal", "SU4"), level=(1, 2))
    assert factors["quiet"] == pytest.approx(factors["sound"] * 1.45 / 1.3, rel=0.002)
    assert set(us[1].gamma_q.xs("EV3", level=2)) == {1.3}


def test_the_lane_type_load_is_for_continuous_and_long_girders(us):
    assert list(us[1].xs("Lane-type", level=2).index) == [("continuous", "legal")]


def test_posting_and_the_next_step(us):
    girders, ratings = us
    assert girders.status["short of HL-93"] == "flagged"
    assert girders.next_step["short of HL-93"].endswith("It carries all legal loads in shear.")
    assert ratings.posting_t["short of HL-93"].isna().all()
    worst = ratings.loc["posted", "legal", "EV3"]
    assert 0.3 < worst.rating_factor < 1
    assert worst.posting_t == pytest.approx(43 * US_TON * (worst.rating_factor - 0.3) / 0.7)
    assert re.search(
        rf"EV3 governs in shear, at 0\.\d\d: consider posting a limit of {int(worst.posting_t)} t",
        girders.next_step["posted"],
    )
    assert ratings.posting_t["closed", "legal", "SU7"] == 0
    assert "closing" in girders.next_step["closed"]


@pytest.mark.parametrize(
    ("name", "why"),
    [("assumed", "section was assumed"), ("corroding", "corrosion"), ("weak chord", "longitudinal steel")],
)
def test_no_girder_is_said_to_carry_a_load_on_a_guess_or_against_another_check(us, name, why):
    found = us[1].loc[name, "legal", "EV3"]
    assert (found.rating_factor > 1, found.carries) == (True, "unproven")
    assert why in found.note
    assert "carries all" not in us[0].next_step[name]


def test_a_yes_holds_over_the_range_of_an_empty_cell():
    own = {"inherit_ratings": False, "ratings": [{"level": "permit", "vehicle": "SU7", "gamma_q": 1.0}]}
    row = REINFORCED | {"g2_kn_m": None, "s_mm": 500}
    factor = rated([row], alone("aashto", **own))[1].rating_factor.iloc[0]
    own["ratings"][0]["gamma_q"] = 0.99 * factor
    found = rated([row], alone("aashto", **own))[1].iloc[0]
    assert (found.carries, found.note) == ("unproven", "it depends on the empty g2_kn_m")


def test_a_brittle_web_is_rated_where_it_cracks():
    girders, ratings = rated([STOCK["brittle"]], alone(assessment={"gamma_c": 2.5}))
    assert ratings.mechanism.iloc[0] == "shear_tension"
    assert ratings.rating_factor.iloc[0] < girders.rating_factor.iloc[0]
    (again,) = screened(
        STOCK["brittle"],
        profile=alone(assessment={"gamma_c": 2.5}, traffic={"scale": ratings.rating_factor.iloc[0]}),
    )
    assert again["shear_tension_utilisation"] == pytest.approx(1, abs=0.004)


def test_a_vehicle_alone_takes_the_factor_for_one_lane_without_presence():
    """AASHTO's 0.36 + S/25 over 1.2, against 0.2 + S/12 − (S/35)² for several lanes."""
    entries = [{"level": str(flag), "vehicle": "SU4", "alone": flag} for flag in (True, False)]
    profile = alone("aashto", governing="aci_318_05", inherit_ratings=False, ratings=entries)
    factors, s = rated([SPACED], profile)[1].rating_factor["G0"], 2.4 / FOOT
    expected = (0.2 + s / 12 - (s / 35) ** 2) / ((0.36 + s / 25) / 1.2)
    assert factors["True", "SU4"] / factors["False", "SU4"] == pytest.approx(expected, rel=0.003)


def test_the_dutch_levels_and_options():
    """Each level is what a run with its factors gives. The reductions are Amsterdam's, at 16 m."""
    rows = [SPACED | {"adt": 500, "truck_pct": 10}, SPACED | {"roadway_m": 8}]
    options = {
        "period": {"reference_years": 15},
        "lorries": {"lorries_per_year": "inventory"},
        "lanes": {"three_lane_factors": True},
    }
    profile = alone("nl-rbk", ratings=[{"level": name, "traffic": keys} for name, keys in options.items()])
    girders, ratings = rated(rows, profile)
    factor = ratings.rating_factor.droplevel("vehicle").unstack()
    assert list(factor.usage) == list(factor.rejection) == list(girders.rating_factor)
    renovation = [
        {"gamma_g": g, "gamma_g_favourable": 0.9, "gamma_q": q} for g, q in ((1.3, 1.08), (1.2, 1.35))
    ]
    again = screened(*rows, profile=alone("nl-rbk", combinations=renovation))
    assert list(factor.renovation) == pytest.approx([row["rating_factor"] for row in again], rel=0.003)
    assert list(factor.usage / factor.period) == pytest.approx([0.98, 0.98], rel=0.003)
    assert list(factor.usage / factor.lorries) == pytest.approx([0.95, 1], rel=0.003)
    alphas = {"alpha_udl": 1.15, "alpha_udl_elsewhere": 1.4}
    for traffic, row in ((alphas, 0), (options["lanes"], 0), (options["lanes"], 1)):
        (wide,) = screened(rows[row], profile=alone("nl-rbk", traffic=traffic))
        assert factor.lanes.iloc[row] == pytest.approx(wide["rating_factor"], rel=0.003)
    assert factor.lanes["G0"] < 0.99 * factor.usage["G0"]
    assert factor.lanes["G1"] == pytest.approx(factor.usage["G1"], rel=0.003)


def test_a_vehicle_whose_lane_rules_lack_a_cell_is_unproven():
    box = PRETENSIONED | {"shape": "BIV-48", "deck_b_mm": 1219, "dp_mm": 980, "dp_end_mm": 900}
    box |= {"cross_section": "adjacent_box", "distribution_factor": None, "girder_position": "interior"}
    girders, ratings = rated([box, REINFORCED], alone(ratings=[{"level": "legal", "vehicle": "SU4"}]))
    assert girders.utilisation.notna().all()
    assert list(ratings.carries) == ["unproven", "yes"]
    assert "girder_count" in ratings.note.iloc[0]
    assert np.isnan(ratings.rating_factor.iloc[0])


def test_no_row_affects_another(us):
    chosen = np.random.default_rng(1).permutation(len(ROWS))[:5]
    _, again = rated([ROWS[row] for row in chosen], alone("aashto"))
    assert again.drop(columns="run_id").equals(us[1].loc[again.index].drop(columns="run_id"))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"vehicle": "SU9"}, "vehicle 'SU9' is not known: choose from LM1"),
        ({"vehicle": "T", "axles_kn": [100]}, "allowance in dynamic"),
        ({"vehicle": "T", "axles_kn": [100, 100], "dynamic": 0}, "2 axles need 1 spacings_m"),
        ({"gamma": 1.2}, "did you mean gamma_"),
        ({"gamma_q": 0}, "gamma_q: input should be greater than 0"),
        ({"gamma_q_by_adtt": [[5000, 1.4], [100, 1.3]]}, "the counts must rise"),
        ({"traffic": {"reference_years": 20}}, "reference_years"),
        ({"traffic": {"reference_years": 15}}, "are for LM1"),
    ],
)
def test_a_faulty_entry_is_refused_with_its_key(entry, message):
    with pytest.raises(shearscreen.InputError, match=message):
        shearscreen.load_profile("aashto", ratings=[{"level": "own"} | entry])


def test_entries_add_to_and_replace_the_inherited_ones():
    usual = shearscreen.load_profile("aashto").ratings
    changed = shearscreen.load_profile(
        "aashto", ratings=[{"level": "legal", "vehicle": "su 7", "gamma_q": 1.6}]
    )
    assert (len(changed.ratings), changed.ratings[-1].gamma_q) == (len(usual), 1.6)
    assert shearscreen.load_profile(changed, cross_checks=[]).ratings == changed.ratings
    assert shearscreen.Profile.model_validate(changed.spelled_out()).ratings == changed.ratings
    assert [key for key in Rating.model_fields if f"`{key}`" not in PAGE] == []


def test_the_documented_transport_from_the_command_line(tmp_path):
    (tmp_path / "transport.toml").write_text(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1])
    rows = [row for row in ROWS if row["girder_id"] in ("sound", "short of HL-93", "closed")]
    rows += [REINFORCED | {"girder_id": name, "bridge_id": name[0]} for name in ("A1", "B1")]
    rows += [{"girder_id": "A2", "bridge_id": "A"}, {"girder_id": "B2", "bridge_id": "B", "h_mm": "deep"}]
    write_rows(tmp_path / "stock.csv", rows)
    said = command(
        "run", "stock.csv", "--profile", "transport.toml", "--ratings", "--out", "out", cwd=tmp_path
    ).stdout
    out = tmp_path / "out"
    listed = command(
        "query", out, re.search(r"```sql\n(.*?)```", PAGE, re.DOTALL)[1], "--format", "csv"
    ).stdout
    answers = {
        line.split(",")[0].strip('"'): line.split(",")[-1].strip('"') for line in listed.splitlines()[1:]
    }
    assert answers == {
        "sound": "yes",
        "short of HL-93": "no",
        "closed": "no",
        "A": "unproven",
        "B": "unproven",
    }
    assert "Transformer, permit: carried by 1 bridge, not by 2; unproven for 2" in said

    assert manifest(out)["figures"] == {"bridges_below_legal_loads": 1}
    assert "shearscreen_bridges_below_legal_loads 1.0" in (latest(out) / "metrics.prom").read_text()
    report = (latest(out) / "report.html").read_text(encoding="utf-8")
    assert "Bridges that carry all legal loads in shear: 2." in report
    assert "ratings in shear only" in report
    cells = [
        cell
        for sheet in openpyxl.load_workbook(latest(out) / "flagged.xlsx")
        for row in sheet.values
        for cell in row
    ]
    assert "It carries all legal loads in shear." in cells
    assert "EV3, legal: 0." in command("explain", out, "closed").stdout
