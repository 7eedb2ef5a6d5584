"""A workbook's cell is what its user sees."""

import pytest

from ccttp import InputError, read_history, read_instance
from ccttp.formats.sheets.xlsx_display import _unit_of
from tests.solver.formats.samples import ROUND, SHEETS
from tests.solver.formats.workbooks import xlsx

PLANNER = SHEETS / "planner"


def sites(name="s_ok", **options):
    return read_instance(PLANNER / f"{name}.xlsx", **ROUND, **options)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("s_xlsxwriter", r"cell E3 .* not 'uncalculated =D3\*5'"),
        ("s_formula_both", "cell D4 .* not 'uncalculated"),
        ("s_err_both", "cell D4 .* not '#DIV/0!'"),
        ("s_pct", "cell G3 .* cannot be a percentage"),
        ("s_unitfmt", "cell E5 .* is in t, but others are in kg"),
    ],
)
def test_a_site_s_cell_that_shows_no_plain_number_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        sites(name)


@pytest.mark.parametrize(
    ("name", "message"), [("h_err", "cell C5 .*#VALUE!"), ("h_formula_row", "cell B6 .*uncalc")]
)
def test_a_failed_formula_in_a_history_is_no_blank(name, message):
    with pytest.raises(InputError, match=message):
        read_history(PLANNER / f"{name}.xlsx", sites())


def test_calculated_formulas_are_their_values_and_uncalculated_totals_are_left_out():
    instance = sites()
    rows = [
        ["date", *instance.item_names],
        *([f"2026-03-0{day}", *range(day, day + 700, 100)] for day in (1, 2, 3)),
    ]
    label = '<row><c t="inlineStr"><is><t>{}</t></is></c>'
    rows.append(label.format("2026-03-04") + "<c><f>B2*2</f><v>250</v></c>" * 7 + "</row>")
    rows.append(label.format("Total") + "<c><f>SUM(B2:B5)</f></c>" * 7 + "</row>")
    assert [row[0] for row in read_history(xlsx(loads=rows), instance).weights] == [1, 2, 3, 250]


def test_a_merged_mark_holds_for_each_of_its_rows():
    assert sites("s_merged_req").required_items == (1, 2, 3)


def test_hidden_rows_are_named_and_can_be_left_out():
    assert "Hidden cells were read: 'row 4', 'row 5'" in sites("s_hidden").warnings[0]
    shown = sites("s_hidden", leave_out="hidden rows")
    assert set(sites().city_names) - set(shown.city_names) == {"Park Hotel", "Kirk Works"}
    assert shown.warnings == ()


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ("0.0%", (100, "%")),
        ('0"%"', (1, "%")),
        ('#,##0\\ "kg";[Red]-0', (1, "kg")),
        ("0\\ \\k\\g", (1, "kg")),
        ('0.0,"t"', (0.001, "t")),
        ('[>=1000]0.0,"t";0"kg"', None),
        ('h"h"', None),
        ('[h]"h"', None),
        ('"Bin "0', None),
        ("#,##0.00", None),
    ],
)
def test_the_unit_of_a_format(code, unit):
    assert _unit_of(code, ["kg", "t", "h"]) == unit
