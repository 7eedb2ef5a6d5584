import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ccttp import InputError, parse_scenarios, read_scenarios
from ccttp.formats.scenarios import read_table
from ccttp.formats.sheets import workbook
from ccttp.formats.tables.options import TableOptions
from tests.solver.formats.samples import BASE, SHEETS, WEIGHTS
from tests.solver.formats.workbooks import ods_of_one_number, xlsx, zipped

NAMES = ["dry", "mild", "wet"]
FRAME = pd.DataFrame(WEIGHTS, index=NAMES, columns=[f"item {number}" for number in range(1, 8)])
BY_ITEM = FRAME.T.reset_index(names="item")
ROWS = [["", *FRAME.columns], *([name, *row] for name, row in zip(NAMES, WEIGHTS, strict=True))]


@pytest.mark.parametrize(
    "data",
    [
        WEIGHTS,
        np.array(WEIGHTS),
        np.array(WEIGHTS, dtype=np.float32).T,
        FRAME,
        FRAME.iloc[:, ::-1],
        FRAME.T,
        pd.DataFrame(WEIGHTS),
        pd.DataFrame(WEIGHTS, index=pd.date_range("2026-09-01", periods=3)),
        BY_ITEM.sort_values("wet"),
        BY_ITEM.astype({"dry": "Int64"}),
        BY_ITEM.melt("item"),
        FRAME.stack(),
        BY_ITEM.to_records(index=False),
        BY_ITEM.to_dict("list"),
        *(BY_ITEM.to_json(orient=orient) for orient in ("records", "columns", "index", "split", "values")),
        FRAME.to_string().replace("item ", "item_"),
        json.dumps(dict(zip(NAMES, WEIGHTS, strict=True))),
        {"weights": np.array(WEIGHTS)},
    ],
    ids=lambda data: type(data).__name__,
)
def test_arrays_data_frames_and_json_are_tables(data):
    assert parse_scenarios(data, BASE).weights == WEIGHTS


@pytest.mark.parametrize("name", ["weights.xls", "weights.ods", "weights.xlsx"])
def test_each_kind_of_workbook_is_read_with_its_dates(name):
    table, reading = read_table((SHEETS / name).read_bytes(), BASE, TableOptions())
    assert table.weights.tolist() == WEIGHTS
    assert reading.scenario_names == ["2026-09-01", "2026-09-02", "2026-09-03"]


def test_of_several_sheets_the_one_that_suits_is_read_and_two_are_a_doubt():
    table, reading = read_table(xlsx(about=[["Loads", 2026]], loads=ROWS), BASE, TableOptions())
    assert (table.weights.tolist(), reading.sheet, reading.sheets) == (WEIGHTS, "loads", ["about", "loads"])
    two = xlsx(spring=ROWS, autumn=ROWS[:2])
    with pytest.raises(InputError, match="'spring', 'autumn' could each be meant; choose one with `sheet`"):
        parse_scenarios(two, BASE)
    assert parse_scenarios(two, BASE, sheet="Autumn") == parse_scenarios(two, BASE, sheet=2)
    assert parse_scenarios(two, BASE, sheet=2).weights == WEIGHTS[:1]
    with pytest.raises(InputError, match="there is no sheet 'winter'; the workbook has 'spring', 'autumn'"):
        parse_scenarios(two, BASE, sheet="winter")


def test_a_sheet_with_no_numbers_is_passed_over():
    assert parse_scenarios(xlsx(about=[["Loads"]], loads=ROWS), BASE).weights == WEIGHTS


def test_a_fault_in_a_workbook_names_its_cell():
    rows = [[None], *([None, *row] for row in ROWS)]
    rows[3][4] = "?!"
    with pytest.raises(InputError, match="in cell E4 of the sheet 'loads', a weight must be a number"):
        parse_scenarios(xlsx(loads=rows), BASE)


@pytest.mark.parametrize(
    "data",
    [
        xlsx(
            a=['<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>']
        ),
        ods_of_one_number(1_000_000, 16_000),
    ],
    ids=["a far cell", "repeats"],
)
def test_a_small_workbook_that_would_fill_the_memory_is_refused(data):
    with pytest.raises(InputError, match=r"past the limit|cannot be read"):
        parse_scenarios(data, BASE)


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 100_000)
    monkeypatch.delattr(workbook, "subprocess")
    with pytest.raises(InputError, match="over the limit of 100,000"):
        parse_scenarios(xlsx(a=[" " * 100_000]), BASE)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"loads.csv": "1,2"}), "a zip archive, but no workbook"),
        (xlsx(a=ROWS)[:-30], "damaged or cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "the workbook cannot be read"),
        (xlsx(a=[]), "the workbook is empty"),
        ('a,b\n"1,2\n3,4\n5",6\n', "line 2: a quotation mark on this line is not closed"),
        ("1," * 5000 + "1\n" + "1\n" * 5000, "in rows of like length"),
        ("[[[1]]]", "a list or an object in a cell"),
        (7, "not int"),
    ],
    ids=range(8),
)
def test_what_holds_no_table_is_named(data, message):
    with pytest.raises(InputError, match=message):
        parse_scenarios(data, BASE)


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1251", ["сухо", "тепло", "сыро"]),
        ("cp932", ["晴れの日", "くもりの日", "雨の日"]),
        ("cp1252", ["séché", "mäßig", "niño"]),
        ("cp1250", ["słońce", "łagodnie", "mżawka"]),
    ],
)
def test_a_legacy_code_page_is_guessed_and_said(code_page, names):
    table, reading = read_table(FRAME.set_axis(names).to_csv().encode(code_page), BASE, TableOptions())
    assert (table.weights.tolist(), reading.scenario_names) == (WEIGHTS, names)
    assert code_page in reading.warnings[0]


def test_the_instances_names_settle_the_code_page():
    names = [f"{letter}ka" for letter in "ČŘěůňťď"]
    data = FRAME.set_axis(names, axis=1).to_csv().encode("cp1250")
    assert parse_scenarios(data, replace(BASE, item_names=names)).weights == WEIGHTS


def test_one_column_with_decimal_commas_is_not_two():
    weights = [380.5, 1150.25, 790, 2000.04, 90.5, 610.5, 275.5]
    for margin in ("", ";"):
        text = "\n".join(f"{margin}{weight:.2f}".replace(".", ",") for weight in weights)
        assert parse_scenarios(text, BASE).weights == [weights]


def test_the_decimal_mark_can_be_given():
    assert read_scenarios(SHEETS / "a4-thousands-points.csv", BASE, decimal_mark=",").weights == WEIGHTS


def test_three_decimals_are_decimals_where_the_instance_agrees():
    in_tonnes = replace(BASE, weights=[2, 1.125, 3, 2.375, 4, 5, 6])
    assert parse_scenarios("2;1.125;3;2.375;4;5;6", in_tonnes).weights == [in_tonnes.weights.tolist()]
