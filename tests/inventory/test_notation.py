"""What a cell leaves open is settled from the rest of the file, or said."""

import pytest

from inventory_files import accepted, read

UNSETTLED = "the rest of the file does not tell"


def column(tmp_path, title, cells, delimiter, other="8", **options):
    """Each cell's value, or the message that rejects it."""
    lines = [["girder_id", title, "g2_kn_m"], *([f"G{n}", f'"{cell}"', "8"] for n, cell in enumerate(cells))]
    lines.append(["last", "", f'"{other}"'])
    rows, rejected, _ = read(tmp_path, "\n".join(map(delimiter.join, lines)), **options)
    found = {row["row"]: row.get(title) for row in rows} | {row["row"]: row["message"] for row in rejected}
    return [found[number + 2] for number in range(len(cells))]


@pytest.mark.parametrize(
    ("cell", "delimiter", "other", "value"),
    [
        ("1,250", ",", "8.5", 1250),
        ("1,250", ",", "8,5", 1.25),
        ("1,250", ",", "8", UNSETTLED),
        ("1,250", ",", "8.125", UNSETTLED),
        ("1,250", ";", "8", UNSETTLED),
        ("1,250", ";", "0,125", 1.25),
        ("1.250", ",", "8", 1.25),
        ("1.250", ";", "8", UNSETTLED),
        ("1.250", "\t", "8", UNSETTLED),
        ("1.250", ";", "8,5", 1250),
        ("1.250", ";", "8.5", 1.25),
        ("1.250,5", ";", "8", 1250.5),
        ("1,250.5", ";", "8", 1250.5),
        ("1 250", ";", "8", 1250),
        ("1250,500", ";", "8", 1250.5),
        ("1,25E3", ";", "8", 1250),
        ("12 50", ";", "8,5", "not a number"),
        ("1.25.0", ";", "8,5", "not a number"),
        ("12,50.0", ",", "8.5", "not a number"),
        ("####", ",", "8", "not a number"),
    ],
)
@pytest.mark.parametrize("batch_rows", [1, 2000])
def test_numbers(tmp_path, cell, delimiter, other, value, batch_rows):
    (found,) = column(tmp_path, "p_kn", [cell], delimiter, other, batch_rows=batch_rows)
    assert value in found if isinstance(value, str) else found == value


@pytest.mark.parametrize(
    ("cell", "delimiter", "other", "value"),
    [
        ("20+25+20", ",", "8", "20+25+20"),
        ("20; 25; 20;", ",", "8", "20;25;20"),
        ("3 x 20", ",", "8", "20;20;20"),
        ("2×20,5 + 25", "\t", "8", "20.5+20.5+25"),
        ("20,5; 25,5", ";", "8", "20.5;25.5"),
        ("20,5", ";", "8", "20.5"),
        ("20,125", ";", "8,5", "20.125"),
        ("20,25", ",", "8", UNSETTLED),
        ("20,25", ";", "8.5", UNSETTLED),
        ("20,125", ";", "8", UNSETTLED),
        ("20.125+20", ";", "8", UNSETTLED),
        ("20.125+20", ",", "8", "20.125+20"),
        ("20,25,20", ";", "8,5", "cannot be read"),
        ("20 25", ",", "8", "cannot be read"),
        ("20-25", ",", "8", "cannot be read"),
        ("20000", ",", "8", "name the column spans_mm"),
    ],
)
def test_spans(tmp_path, cell, delimiter, other, value):
    (found,) = column(tmp_path, "spans_m", [cell], delimiter, other)
    assert found == value if value[0].isdigit() else value in found


def test_a_file_with_both_marks_is_settled_column_by_column(tmp_path):
    content = "girder_id;p_kn;g2_kn_m;as_bot_mm2\nA;1.250;1.250;\nB;900,5;8.5;\nC;;;9.000\n"
    (first, _), (problem,), (warning,) = read(tmp_path, content)
    assert (first["p_kn"], first["g2_kn_m"], problem["column"]) == (1250, 1.25, "as_bot_mm2")
    assert "decimal points (in g2_kn_m) and decimal commas (in p_kn)" in warning


def test_pasted_coordinates_do_not_unsettle_a_german_file(tmp_path):
    content = "girder_id;latitude;longitude;p_kn;g2_kn_m\nA;51.67722;5.441;1.250;8,5\n"
    (row,) = accepted(tmp_path, content)
    assert (row["latitude"], row["longitude"], row["p_kn"]) == (51.67722, 5.441, 1250)


def test_a_broken_row_is_no_evidence(tmp_path):
    rows, rejected, _ = read(tmp_path, "girder_id;p_kn;remark\nA;1.250;\nB;2.5\n")
    assert (rows, len(rejected)) == ([], 2)


def test_a_map_can_state_the_mark(tmp_path):
    assert column(tmp_path, "p_kn", ["1.250", "1,250"], ";", mapping='decimal = ","') == [1250, 1.25]


@pytest.mark.parametrize("cell", ["%", "nan", "inf", "0x10", "1_0", "1d5", "1e", "."])
def test_among_plain_numbers_a_cell_that_is_none_rejects_its_row(tmp_path, cell):
    first, message, empty = column(tmp_path, "bar_loss_pct", ["20", cell, ""], ",")
    assert (first, "not a number" in message, empty) == (20, True, None)


def test_losses_that_may_be_fractions(tmp_path):
    def losses(*cells, **options):
        return column(tmp_path, "bar_loss_pct", cells, ",", **options)

    none, *doubted, signed = losses("0", "0.35", "1", "0.35 %")
    assert (none, signed, ["fractions" in message for message in doubted]) == (0, 0.35, [True, True])
    assert losses("0.35", "20", "35%") == [0.35, 20, 35]
    assert losses("0.35", mapping='columns.bar_loss_pct = {from = "bar_loss_pct", unit = "%"}') == [0.35]
    assert "first in row 3" in read(tmp_path, "girder_id,bar_loss_pct\nA,20\nB,0.35\n")[2][0]
    assert "only 0 and 1" in read(tmp_path, "girder_id,bar_loss_pct\nA,0\nB,1\n")[2][0]
    rows = accepted(tmp_path, "girder_id,bar_loss_fraction\nA,0.35\nB,35%\n")
    assert [row["bar_loss_pct"] for row in rows] == [35, 35]


@pytest.mark.parametrize(
    ("title", "cell", "meant"),
    [
        ("h_mm", "1.3", "h_m"),
        ("fck_mpa", "4000", "fck_psi"),
        ("ecm_mpa", "34", "ecm_gpa"),
        ("h_m", "1300", "h_mm"),
    ],
)
def test_a_slip_of_unit_is_named(tmp_path, title, cell, meant):
    assert column(tmp_path, title, [cell], ",")[0].endswith(f"name the column {meant}.")


def test_a_second_column_about_corrosion_is_pointed_out(tmp_path):
    *_, (warning,) = read(tmp_path, "girder_id,stirrup_loss_pct,stirup_los_pct,HM\nA,,35,12.4\n")
    assert "'stirup_los_pct' is not used. If it means stirrup_loss_pct" in warning
