import re

from ccttp_store.settings import Settings
from tests.processes import ROOT


def test_every_setting_is_documented_with_its_default():
    rows = dict(
        re.findall(r"^\| `CCTTP_(\w+)` \| (.*?) \|", (ROOT / "docs/configuration.md").read_text(), re.M)
    )
    for name, field in Settings.model_fields.items():
        documented = rows[name.upper()]
        if isinstance(field.default, int | float) and field.default:
            assert getattr(Settings(**{name: documented.replace(",", "")}), name) == field.default


def test_every_link_leads_to_a_file_and_a_heading_of_it():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    texts = [*pages, ROOT / "benchmarks/README.md"]
    links = [(page, link) for page in texts for link in re.findall(r"\]\((?!http)(.*?)\)", page.read_text())]
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), (page.name, link)
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], link
    assert {f"docs/{page.name}" for page in pages[1:]} <= {link for page, link in links if page == pages[0]}
