import re
import shutil
import subprocess
import sys

import pytest

from ccttp_store.settings import Settings
from tests.processes import PATIENCE_S, ROOT, environment


def test_every_setting_is_documented_with_its_default():
    rows = dict(
        re.findall(r"^\| `CCTTP_(\w+)` \| (.*?) \|", (ROOT / "docs/configuration.md").read_text(), re.M)
    )
    for name, field in Settings.model_fields.items():
        documented = rows[name.upper()]
        if isinstance(field.default, int | float) and field.default:
            assert getattr(Settings(**{name: documented.replace(",", "")}), name) == field.default


@pytest.mark.parametrize(
    ("page", "start", "interpreter", "ending"),
    [
        ("README.md", "API=", "bash", r'"final":true}'),
        ("docs/commands.md", "import ccttp", sys.executable, r"succeeded (\S+)\n\1\n"),
    ],
    ids=["curl", "client"],
)
def test_the_walk_from_upload_to_result_works(api, page, start, interpreter, ending):
    if interpreter == "bash" and not shutil.which("curl"):
        pytest.skip("there is no curl")
    [script] = re.findall(rf"```\w+\n({start}.*?)```", (ROOT / page).read_text(), re.S)
    command = [interpreter, "-c", script.replace("http://127.0.0.1:8000", str(api.base_url))]
    output = subprocess.check_output(command, cwd=ROOT, env=environment(no_proxy="*"), timeout=PATIENCE_S)
    assert re.search(f"{ending}$", output.decode())
