from playwright.sync_api import expect

from tests.browser.steps import downloaded, figure, opened, press, use_example, written
from tests.servers import migrated_database


def give_key(page, key):
    page.get_by_role("textbox", name="API key").fill(key)
    page.keyboard.press("Enter")


def test_a_new_service_with_keys_is_used_from_the_first_visit_to_a_download(
    visit, start, servers, broker_url
):
    with migrated_database(servers) as url:
        variables = {"CCTTP_DATABASE_URL": url, "CCTTP_BROKER_URL": broker_url}
        server = start("api", "--port=0", CCTTP_API_KEYS="the-secret", **variables)
        api = server.client(headers={"X-API-Key": "the-secret"})
        page = visit(api, "#/jobs")
        give_key(page, "wrong")
        expect(page.get_by_text("That key is not known")).to_be_visible()
        give_key(page, "the-secret")
        page.get_by_role("link", name="Solve an instance").click()
        press(page, "Solve")
        expect(page.get_by_role("alert")).to_contain_text("Choose an instance first")
        use_example(page)
        page.get_by_label("Time limit").fill("0.1")
        press(page, "Solve")
        path = opened(page, "jobs")
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()

        worker = start("worker", **variables)
        objective = api.ended(path)["best_objective"]
        worker.stop()
        expect(figure(page, "Objective")).to_have_text(written(objective))
        assert downloaded(page, "Download solution") == api.get(f"{path}/solution").text
        press(page, "Forget key")
        expect(page.get_by_role("dialog")).to_be_visible()
        server.stop()


def test_the_api_reference_needs_no_other_host(visit, api):
    expect(visit(api, "docs").get_by_text("Submit Job", exact=True)).to_be_visible()
