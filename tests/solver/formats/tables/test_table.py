from dataclasses import replace

import numpy as np
import pytest

from ccttp import InputError
from ccttp.formats.scenarios import read_table
from ccttp.formats.tables.options import TableOptions
from tests.solver.formats.samples import BASE, WEIGHTS

NAMES = ["jam", "Tea", "rice", "Öl", "flour", "salt", "soap"]
NAMED = replace(BASE, item_names=NAMES)
DRY, MILD, WET = map(np.array, WEIGHTS)
SHUFFLED = [3, 1, 2, 5, 0, 6, 4]


def by_item(order=range(7), **columns):
    """CSV with a row for each item, and these columns."""
    rows = [[str(column[item]) for column in columns.values()] for item in order]
    return "\n".join(map(",".join, [[name.replace("_", " ") for name in columns], *rows]))


def three(order=SHUFFLED, first=None, **more):
    return by_item(order, **(first or {"tuote": range(1, 8)}), kuiva=DRY, leuto=MILD, sade=WET, **more)


def read(text, instance=BASE, missing=False, **options):
    table, reading = read_table(text, instance, TableOptions(**options), missing=missing)
    return table.weights.tolist(), reading


@pytest.mark.parametrize(
    ("column", "reason"),
    [
        (DRY + MILD + WET, "the sum of the others"),
        (np.mean(WEIGHTS, axis=0).round(1), "the mean of the others"),
        (np.std(WEIGHTS, axis=0, ddof=1).round(2), "the deviation of the others"),
        (np.var(WEIGHTS, axis=0), "the variance of the others"),
        (BASE.profits, "the items' profits"),
        (BASE.item_cities, "the items' cities"),
        (NAMES, "words"),
    ],
)
def test_a_column_is_known_by_its_content_under_any_heading(column, reason):
    weights, reading = read(three(xyzzy=column))
    assert weights == WEIGHTS
    assert [(each.place, each.heading, each.reason) for each in reading.left_out] == [
        ("column 5", "xyzzy", reason)
    ]


def test_a_rank_is_not_taken_for_the_items_numbers():
    assert read(three(range(7), first={"": range(7), "rank": [3, 6, 5, 7, 1, 4, 2]}))[0] == WEIGHTS


def test_subtotals_and_a_grand_total_are_left_out():
    text = by_item(
        nr=range(1, 8),
        a=DRY,
        b=MILD,
        ab=DRY + MILD,
        c=WET,
        d=DRY + 7,
        cd=WET + DRY + 7,
        e=2 * DRY + MILD + WET + 7,
    )
    assert read(text)[1].scenario_names == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    "columns",
    [
        {"low": MILD - 20, "mean": MILD, "high": MILD + 20},
        {"base": MILD, "low": MILD - 20, "high": MILD + 20},
        {"half": MILD / 2, "usual": MILD, "flood": MILD * 1.5},
        {"min": DRY, "likely": MILD, "max": WET},
        {"sun": DRY, "rain": WET},
        {"usual": MILD, "closed": 0 * MILD},
    ],
)
def test_cases_that_were_made_from_each_other_are_all_scenarios(columns):
    assert read(by_item(item=range(1, 8), **columns))[0] == [each.tolist() for each in columns.values()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            three(hinta=[3, 9, 4, 12, 30, 8, 5]).replace("hinta", "xyzzy"),
            "column 5, 'xyzzy' does not look like",
        ),
        (three(xyzzy=[700, 90, 2000, 300, 1500, 250, 1100]), "column 5, 'xyzzy' does not look like"),
        (three(Total=DRY + MILD + WET + 90), "'Total' is not the sum of the others"),
        (three(xyzzy=DRY + MILD + WET + 30), "'xyzzy' is nearly the sum"),
        (three(xyzzy=MILD), "'xyzzy' equals the median of the others"),
        (three(city=WET + 5), "'city' does not sound like a scenario"),
        (
            three(storm=[f"about {weight}" for weight in WET]),
            "column 5, a weight must be a number, not 'about",
        ),
        (three(storm=[f"{weight / 1000} t" for weight in WET]), "column 5, .*storm"),
        (
            by_item(item=range(1, 8), **{"dry (kg)": DRY, "wet (lb)": 2 * WET}),
            "the unit is lb, but others are in kg",
        ),
        (
            three(first={"xyzzy": [90431, 10022, 55012, 70013, 20914, 31115, 44016]}),
            "'xyzzy' does not look like",
        ),
        (three(first={"xyzzy": [1, 2, 3, 4, 5, 6, 6]}), "item 6 is repeated"),
        (
            three(range(7), first={"xyzzy": [3, 6, 5, 7, 1, 4, 2]}),
            "the weights suit the instance as they stand",
        ),
        (three(first={"name": NAMES}), "over weights that seem to be in another order"),
        (
            "item,dry\n" + "\n".join(f"{n},{w},5" for n, w in enumerate(DRY, 1)),
            "decimal commas need semicolons",
        ),
        (three(range(6)), "item 7 is missing|the instance has 7 items"),
    ],
)
def test_a_doubt_is_a_refusal_that_names_its_cell(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_each_choice_can_be_overridden():
    odd = three(xyzzy=[3, 9, 4, 12, 30, 8, 5])
    assert read(odd, leave_out=["xyzzy"])[0] == read(odd, leave_out=["column E"])[0] == WEIGHTS
    assert (
        len(read(odd, keep=["column 5"])[0]) == len(read(three(all=DRY + MILD + WET), keep=["all"])[0]) == 4
    )
    assert read(three(), match="order")[0] == np.array(WEIGHTS)[:, SHUFFLED].tolist()
    ranked = three(first={"a": range(1, 8), "b": [2, 1, 3, 4, 5, 6, 7]})
    assert read(ranked, ids="b")[0][0][:2] == [1150, 380]
    assert read(ranked)[0] == WEIGHTS
    days = "day,sky,share,1,2,3,4,5,6,7\n" + "\n".join(
        f"{day},{sky},{share},{','.join(map(str, row))}"
        for day, sky, share, row in zip("abc", "xyz", (0.2, 0.5, 0.3), WEIGHTS, strict=True)
    )
    assert (read(days)[1].scenario_names, read(days)[1].probabilities_from) == (["a", "b", "c"], "column 3")
    reading = read(days, names="sky", probabilities="none")[1]
    assert (reading.scenario_names, reading.probabilities_from) == (["x", "y", "z"], None)
    with pytest.raises(InputError, match="leave_out: the table has no row or column 'plugh'"):
        read(odd, leave_out=["plugh"])


@pytest.mark.parametrize("form", ["{}", " {} ", "{} (kg)", "load_{}"])
def test_names_are_matched_in_any_order_and_spelling(form):
    names = [form.format(name.upper().replace("Ö", "O")) for name in NAMES]
    weights, reading = read(three(first={"x": names}), NAMED)
    assert (weights, reading.matched_by) == (WEIGHTS, "names")


def test_names_that_match_nothing_are_never_taken_in_order_silently():
    with pytest.raises(InputError, match=r"line 4: in column 1, 'rize' is no item's name \(is it 'rice'\?\)"):
        read(three(first={"x": NAMES}).replace("rice", "rize"), NAMED)
    others = three(range(7), first={"": range(7), "x": list("tuvwxyz")})
    with pytest.raises(InputError, match="'t' is no item's name"):
        read(others, NAMED)
    weights, reading = read(others)
    assert weights == WEIGHTS
    assert "taken as items 1 to 7 in this order" in reading.warnings[0]


def test_names_beside_a_wide_blank_corner_are_no_title():
    pair = replace(BASE, profits=[1, 1], weights=[600, 340], item_cities=[2, 3], item_names=["jam", "tea"])
    assert read(",,tea,jam\n0,dry,325,606\n1,wet,347,634", pair)[0] == [[606, 325], [634, 347]]


def test_the_loads_of_a_site_that_the_instance_lacks_are_not_dropped():
    text = "\n".join(
        ",".join(map(str, row)) for row in [[*NAMES, "honey"], *([*row, row[0] + 3] for row in WEIGHTS)]
    )
    with pytest.raises(InputError, match="line 1: in column 8, 'honey' heads numbers, but is no item"):
        read(text, NAMED)
    assert read(text, NAMED, leave_out=["honey"])[0] == WEIGHTS


def test_tables_below_each_other_must_have_the_same_order():
    def table(order):
        return "\n".join(",".join(str(row[item]) for item in order) for row in [NAMES, *WEIGHTS])

    assert read(f"{table(range(7))}\n{table(range(7))}", NAMED)[0] == 2 * WEIGHTS
    with pytest.raises(InputError, match=r"line 5: .* a second table starts"):
        read(f"{table(range(7))}\n{table(SHUFFLED)}", NAMED)


LONG = "päivä,asia,määrä\n" + "\n".join(
    f"2026-09-0{day + 1},{NAMES[item]},{WEIGHTS[day][item]}" for item in SHUFFLED for day in range(3)
)


def test_a_long_table_may_have_gaps_only_as_a_history():
    assert read(LONG, NAMED)[0] == WEIGHTS
    gap = LONG.replace("2026-09-02,rice,800\n", "")
    with pytest.raises(InputError, match=r"line 3: .*'2026-09-02' has no row for the item 'rice'"):
        read(gap, NAMED)
    assert np.argwhere(np.isnan(read(gap, NAMED, missing=True)[0])).tolist() == [[1, 2]]


def test_a_long_table_may_not_weigh_an_item_twice():
    with pytest.raises(
        InputError, match=r"line 23: .*'rice' already has a weight for '2026-09-02', in line 9"
    ):
        read(LONG + "\n2026-09-02,rice,5", NAMED)


def test_items_may_be_known_by_their_cities():
    instance = replace(BASE, coordinates=np.zeros((8, 2)), item_cities=range(8, 1, -1))
    weights, reading = read(three(first={"city": range(8, 1, -1)}), instance)
    assert (weights, reading.matched_by) == (WEIGHTS, "cities")


def test_the_reading_says_what_was_done():
    assert read("Loads\n\n" + three(sum=DRY + MILD + WET))[1].summary == [
        "Read 7 items, matched by number, from a row for each item.",
        "3 scenarios: 'kuiva', 'leuto', 'sade'.",
        "They are equally likely.",
        "Left out 'sum' in column 5: the sum of the others.",
        "Left out 'Loads' in line 1: a title.",
    ]


def test_a_row_of_numbers_under_another_separator_is_not_dropped_as_a_footer():
    rows = "".join(",".join(map(str, row)) + "\n" for row in WEIGHTS)
    with pytest.raises(InputError, match="line 5: this line holds a row of numbers"):
        read(rows + "\n10;20;30;40;50;60;70\n")


@pytest.mark.parametrize("cell", ["is heavy", "is repeated"])
def test_the_words_in_a_bad_cell_do_not_choose_the_layout(cell):
    pair = replace(BASE, profits=[1, 2], weights=[5, 100], item_cities=[2, 3], item_names=["jam", "tea"])
    with pytest.raises(InputError, match=f"line 3: in column 3, a weight must be .*, not '{cell}'"):
        read(f"sky,jam,tea\ndry,5,100\nwet,5,{cell}\ndry,6,114\nwet,6,121", pair)


def test_an_empty_column_is_a_warning_but_not_in_a_history():
    text = three(storm=[""] * 7, note=["fragile"] * 7)
    [warning] = read(text)[1].warnings
    assert "'storm'" in warning
    assert read(text, missing=True)[1].warnings == []
