"""The top of the report: words for ids, the bridges that come first, and the tasks."""

import ast
import doctest
import inspect

import pyarrow as pa
import pytest

from girder_cases import REINFORCED
from shearscreen import load_profile
from shearscreen.inventory.schema.columns import GIRDER_COLUMNS
from shearscreen.reports.exports.ranked_rows import bridge_names
from shearscreen.reports.run_report import priorities, wording
from shearscreen.reports.run_report.column_words import COLUMN_WORDS
from shearscreen.screening.verdicts import next_steps
from shearscreen.words import REASON_MEANINGS
from stored_runs import publish


def test_every_column_and_reason_has_words_of_its_own():
    assert list(COLUMN_WORDS) == [column.name for column in GIRDER_COLUMNS]
    assert len(set(COLUMN_WORDS.values())) == len(COLUMN_WORDS)
    assert wording.REASON_TITLES.keys() == REASON_MEANINGS.keys()
    assert doctest.testmod(wording) == (0, 2)


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("Look up spans_m (all spans), h_mm, prestress, p_kn.", "Look up the spans, section and prestress."),
        ("Look up fck_mpa. More.", "Look up the concrete strength. More."),
        ("Find the aggregate (dg_mm): that could clear it.", "Find the aggregate: that could clear it."),
        ("it depends on the empty harp_point_m", "it depends on the unknown harp point"),
        ("since girder_position is empty", "since the position in the deck is empty"),
        ("Reassess under mc2010, which it passes.", "Reassess under fib Model Code 2010, which it passes."),
        ("the road is posted; has_mm and h_mm2 are no columns", None),
    ],
)
def test_ids_become_words(stored, shown):
    assert wording.Wording(load_profile("eurocode")).sentences(stored) == (shown or stored)


def test_an_edit_keeps_the_users_text():
    assert (
        wording.edits_in_words("s_mm 200 → 400; road h_mm → s_mm; profile: traffic.scale 1 → 2")
        == "stirrup spacing (mm) 200 → 400; road h_mm → s_mm; profile: traffic.scale 1 → 2"
    )


def test_a_finding_without_the_data_is_told_as_such():
    assert wording.reasons_in_words(["overloaded", "missing_data"]) == (
        "Data missing; on what is known: overloaded"
    )


def tasks(*steps):
    found = priorities.tasks_of(pa.chunked_array([steps]))
    return [[key for key, asks in found.items() if asks[row].as_py()] for row in range(len(steps))]


def test_every_next_step_of_the_screening_has_one_task():
    body = ast.parse(inspect.getsource(next_steps.next_steps)).body[0].body[1:]
    texts = [node.value for part in body for node in ast.walk(part) if isinstance(node, ast.Constant)]
    steps = [text for text in texts if isinstance(text, str) and text[:1].isupper()]
    assert len(steps) >= 15
    assert [step for step, found in zip(steps, tasks(*steps), strict=True) if found == ["other"]] == []


def test_a_task_is_found_behind_advice_and_a_load_limit_is_added():
    assert tasks(
        "The reduced FE analysis finds only 0.8. Inspect the web, take cores. Run a nonlinear analysis.",
        "Take cores: it may do. EV3 governs in shear, at 0.80: consider posting a limit of 27 t.",
        "Something new.",
    ) == [["inspect"], ["limit", "measure"], ["other"]]


@pytest.mark.parametrize(
    ("before", "leading", "after"),
    [
        ("", "Take cores.", "Its factor is 0.80. It may do."),
        ("Weigh an analysis.", "EV3 governs, at 0.47: consider posting a limit of 9 t.", ""),
        ("It is brittle.", "Inspect the web. EV3 governs: consider closing the bridge to it.", "More."),
    ],
)
def test_what_is_urgent_leads(before, leading, after):
    step = f"{before} {leading} {after}".strip()
    assert priorities.most_urgent_first(step) == (leading, f"{before} {after}".strip())


def test_bridges_count_once_and_risk_hides_no_flag(tmp_path):
    """The utilisation is 0.797 at a spacing of 200 mm, and in proportion to it."""
    rows = {
        "A1": REINFORCED | {"bridge_id": "A", "s_mm": 400, "bridge_name": "Mill Creek"},
        "A2": REINFORCED | {"bridge_id": "A", "s_mm": 380},
        "A3": {"bridge_id": "A", "spans_m": 9},
        "B": REINFORCED | {"s_mm": 390},
        "C": REINFORCED,
        "D": REINFORCED | {"h_mm": "deep"},
    }
    run = publish(tmp_path, rows)
    names = bridge_names(run)
    assert priorities.by_status(run.read("bridges")) == {"flagged": 2, "incomplete": 1, "pass": 1}
    to_do = priorities.to_do(run, names)
    assert [(task["key"], task["bridges"]) for task in to_do] == [("analyse", 2), ("look_up", 1)]
    assert [row["bridge_name"] or row["bridge_id"] for row in to_do[0]["first"]] == ["Mill Creek", "B"]

    by_risk = [
        {"bridge_id": name, "share": "50%", "next_step": "Nothing.", "below_target": True} for name in "CB"
    ]
    first = priorities.first_bridges(run, by_risk, [names])
    assert [[row["bridge_id"] for row in rows] for rows in first.values()] == [["C", "B"], ["A", "D"]]
    assert [row["next_step"] == "Nothing." for row in first["by_risk"]] == [True, False]
    assert [row["stricter_than_code"] for row in first["by_risk"]] == [True, False]
