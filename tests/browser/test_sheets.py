from playwright.sync_api import expect

from tests.browser.steps import drop, opened, overflows, plotted, press
from tests.solver.formats.samples import SHEETS

MARKUP = "<img src=x onerror=alert(1)>"


def solve(page, api, capacity):
    for label, value in (("Capacity", capacity), ("Speed", 30), ("Rent", 60), ("Time limit in seconds", 0.5)):
        page.get_by_label(label, exact=True).fill(str(value))
    press(page, "Solve")
    job = opened(page, "jobs")
    return api.ended(job), api.read(f"{job}/result")


def test_two_dropped_sheets_and_a_short_form_give_a_plan(visit, api):
    page = visit(api, viewport={"width": 400, "height": 800})
    drop(
        page,
        loads=(SHEETS / "loads-sorted-by-name.csv").read_text(),
        sites=(SHEETS / "sites.csv").read_text(),
    )
    expect(page.get_by_text("Read 41 sites and 40 items. The depot is 'Depot'.")).to_be_visible()
    expect(page.get_by_text("Read 40 items, matched by name")).to_be_visible()
    expect(page.get_by_text("Left out 'weather' in column 2")).to_be_visible()
    expect(page.get_by_role("group", name="First weights").locator("tr").nth(1)).to_contain_text(
        "2026-09-01451204"
    )
    assert not overflows(page)
    page.get_by_label("α", exact=True).fill("0.95")
    job, result = solve(page, api, 7500)
    assert (job["spec"]["scenarios"]["kind"], job["spec"]["objective"]) == ("history", "nominal")
    assert (result["tour_names"][0], result["feasible"]) == ("Depot", True)
    expect(page.get_by_role("group", name="Outcome in each scenario")).to_contain_text("2026-09-02")


def test_a_refusal_is_mended_in_the_form_and_names_stay_text(visit, api):
    page = visit(api)
    drop(page, sites=f"site,value\nYard,0\n{MARKUP},80\nPark,36")
    expect(page.locator(".reading .bad")).to_contain_text("or give the “Distances”")
    drop(page, roads=f",Yard,{MARKUP},Park\nYard,0,4,6\n{MARKUP},4,0,3\nPark,6,3,0")
    page.get_by_label("They are").select_option("minutes")
    drop(page, cases=f"case,Park,{MARKUP},Moor\n<b>dry</b> %{{x}},150,450,70\nwet,170,480,95")
    expect(page.locator(".reading .bad")).to_contain_text("'Moor' heads numbers, but is no item")
    leave_out = page.get_by_role("region", name="3. Uncertainty").get_by_label("Leave out")
    leave_out.fill("Moor")
    leave_out.blur()
    expect(page.get_by_role("group", name="First weights")).to_contain_text(MARKUP)
    expect(page.get_by_text("2 scenarios: '<b>dry</b> %{x}', 'wet'.")).to_be_visible()
    _, result = solve(page, api, 700)
    assert (round(result["objective"]), result["item_names"]) == (116 - 13, [MARKUP, "Park"])
    plotted(page, "Load along the tour")
    expect(page.locator(".legendtext").first).to_have_text("<b>dry</b> %{x}")
    expect(page.get_by_role("group", name="Outcome in each scenario")).to_contain_text("<b>dry</b>")
    expect(page.locator("main img")).to_have_count(0)


def test_a_sheets_own_deviations_are_proposed_as_the_spread(visit, api):
    page = visit(api)
    drop(page, sites="site,x,y,value,mean,sd\nYard,0,0,,,\nMill,3,4,80,450,30\nPark,6,0,36,150,40")
    expect(page.get_by_label("Spread is in")).to_have_value("own")
    job, _ = solve(page, api, 700)
    assert job["spec"]["scenarios"]["spread"] == "instance"
    risk = page.get_by_role("region", name="Risk")
    press(risk, "Check risk")
    expect(risk.locator(".notice.good")).to_contain_text("meets α")
