import json

import ccttp

INSTANCE = ccttp.generate(3)
FILES = {"pair": ccttp.format_instance(INSTANCE), "plan": "1 2 3\n1 0\n"}


def test_a_spreadsheet_gives_the_scenarios_and_may_be_told_its_rows(invoke):
    line = "evaluate pair plan --json --scenarios sheet"
    refused = invoke(line, **FILES, sheet="10;20,5\n30;40\n")
    assert (refused.exit_code, "sheet: a row could be a scenario or an item" in refused.stderr) == (2, True)
    evaluation = json.loads(invoke(f"{line} --scenario-rows items").stdout)
    assert [each["weight"] for each in evaluation["scenarios"]] == [10, 20.5]


def test_evaluate_scores_each_solution_of_a_file(invoke):
    lines = invoke("evaluate pair plan --json", **FILES | {"plan": "1 2 3\n1 0\n\n1 3 2\n0 1\n"}).stdout
    assert [json.loads(line)["items"] for line in lines.splitlines()] == [[1], [2]]


def test_risk_prints_what_the_function_gives(invoke):
    line = "risk pair plan --distribution normal --spread 0.5 --relative --samples 500 --seed 2"
    spec = ccttp.RiskSpec(distribution="normal", spread=0.5, relative=True, samples=500, seed=2)
    expected = ccttp.check_risk(INSTANCE, ccttp.Solution(tour=[1, 2, 3], items=[1]), spec)
    assert ccttp.Risk.model_validate_json(invoke(f"{line} --json", **FILES).stdout) == expected
    assert f"with probability {expected.feasible_probability:.5f}" in invoke(line).stdout
    assert "spread: should be greater than or equal to 0" in invoke("risk pair plan --spread -1").stderr
