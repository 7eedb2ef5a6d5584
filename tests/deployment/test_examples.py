"""Every block of code in the README and the docs is run here, or is listed with the reason why not."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import ccttp
from ccttp_cli.embedded.programs import find_postgres
from ccttp_store import database, instances
from tests.processes import CCTTP, PATIENCE_S, ROOT, environment
from tests.servers import new_database

BLOCKS = [
    (page.name, token.info, token.content)
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    for token in MarkdownIt().parse(page.read_text(encoding="utf-8"))
    if token.type == "fence"
]
# By a block's first words: those with a test of their own below, and those that cannot run here.
APART = ("API=", "pg_dump ")
NOT_RUN = {
    "make ": "it is what runs these tests; test_serve.py runs the command of `make run`",
    "docker ": "there may be no Docker engine; test_compose.py runs the file's commands",
    "pip install ./examples/plugin": "it would change this environment; tests/plugins installs it apart",
    "python3 -m venv ": "the repository's address is the user's to fill in",
    "pip install '": "it names other machines; test_roles.py starts such a worker",
    "ccttp experiment examples/paper.json": "it needs the benchmark's files, and 15 minutes",
}
SELF_CONTAINED = [
    pytest.param(language, code, id=f"{page}: {code[:30]}")
    for page, language, code in BLOCKS
    if language in ("sh", "python") and not code.startswith((*APART, *NOT_RUN)) and "Client(" not in code
]


def block(text, page=None):
    [code] = [code for name, _, code in BLOCKS if text in code and page in (None, name)]
    return code


@pytest.fixture
def execute(tmp_path):
    """Runs code in a folder that holds the examples, and returns what it printed."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = [Path(CCTTP).parent, find_postgres().path.parent, os.environ["PATH"]]

    def execute(language, code, **variables):
        command = [sys.executable, "-c", code] if language == "python" else ["bash", "-ec", code]
        variables = environment(PATH=os.pathsep.join(map(str, path)), no_proxy="*", **variables)
        done = subprocess.run(
            command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=PATIENCE_S
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return execute


def test_the_first_example_and_the_walk_need_no_file_of_the_checkout():
    first = next(each.values[1] for each in SELF_CONTAINED if each.id.startswith("README.md"))
    assert "examples/" not in first + block("API=")


def test_no_command_hides_in_a_block_of_text_and_no_exception_is_stale():
    assert {language for _, language, _ in BLOCKS} == {"sh", "python", "json", "text"}
    assert not [code for _, language, code in BLOCKS if language == "text" and code.startswith("ccttp ")]
    assert all(any(code.startswith(start) for *_, code in BLOCKS) for start in (*APART, *NOT_RUN))


@pytest.mark.parametrize(("language", "code"), SELF_CONTAINED)
def test_an_example_runs_and_prints_figures(execute, language, code):
    assert re.search(r"\d\.\d", execute(language, code))


@pytest.mark.parametrize(
    ("language", "text", "ending"),
    [("sh", "API=", r'"final":true}'), ("python", "Client(", r"succeeded (\S+)\n\1\n")],
    ids=["curl", "client"],
)
def test_the_walk_from_upload_to_result_works(api, execute, language, text, ending):
    if language == "sh" and not shutil.which("curl"):
        pytest.skip("there is no curl")
    code = block(text).replace("http://127.0.0.1:8000", str(api.base_url))
    assert re.search(f"{ending}$", execute(language, code))


def test_a_dump_is_restored_whole(execute, servers, empty_database_url, engine, example_id):
    dump, restore = block("pg_dump --format=custom --file").splitlines()
    execute("sh", dump, CCTTP_DATABASE_URL=empty_database_url)
    with new_database(servers) as url:
        execute("sh", restore, CCTTP_DATABASE_URL=url)
        restored = database.connect(url)
        assert instances.file(restored, example_id) == instances.file(engine, example_id)
        restored.dispose()


def test_the_sample_files_are_read():
    instance = ccttp.parse_instance(block("PROBLEM NAME"))
    assert (instance.city_count, instance.item_count, instance.warnings) == (3, 2, ())
    three_items = ccttp.generate(4)
    tables = (block(text) for text in ("dry,0.25", "dry;", "1,dry,"))
    by_scenario, by_item, by_weight = (ccttp.parse_scenarios(table, three_items) for table in tables)
    assert by_scenario == by_item == by_weight
    assert by_item.weights == [[10, 20.5, 30], [11, 22, 36]]
    assert ccttp.parse_instance(block('"item_cities"', "files.md")).weights.tolist() == [20, 7]
    sites = block("<<END", "files.md").split("END")[1]
    one_way = ccttp.parse_instance(
        sites, distances=block("from,Yard", "files.md"), capacity=1, rent=1, max_speed=1
    )
    assert one_way.distance_matrix[:, 0].tolist() == [0, 8, 9, 23]


def test_the_sample_error_is_what_the_service_answers(api):
    answer = api.post("/v1/jobs", json={"instance_id": api.upload(), "alpha": 2})
    sample = json.loads(block("about:blank"))
    # Python 3.13 renamed this status.
    assert answer.json() | {"title": sample["title"]} == sample
