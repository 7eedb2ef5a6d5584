"""Results and jobs as text for people. Programs should read `--json`."""

import json
import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ccttp import Evaluation, LeftOutItem, Result, Risk

if TYPE_CHECKING:
    from ccttp_cli.client import Job

MAX_NUMBERS = 20
MAX_NAMES = 60
MAX_SCENARIOS = 12
ENDINGS = {
    "time_limit": "reached the time limit",
    "max_iterations": "reached the iteration limit",
    "patience": "stopped gaining",
    "stopped": "was stopped",
    "optimal": "proved its solution optimal",
    "finished": "finished by itself",
}


def describe(evaluation: Evaluation) -> str:
    verdict = "yes" if evaluation.feasible else "no"
    if isinstance(evaluation, Result) and not evaluation.statistics.search_began:
        verdict += ", but the search had not begun"
    facts = {
        "Objective": _figure(evaluation.objective),
        "Feasible": f"{verdict}; "
        f"the load fits with probability {rounded_down(evaluation.feasible_probability)}",
        "Meaning": _wrapped(evaluation.promise.text),
    }
    if future := evaluation.future_fit:
        source = "past days" if evaluation.promise.about == "history" else "fresh draws"
        facts["Future fit"] = (
            f"about {future.estimate:.3f}; at least {rounded_down(future.lower, 3)} at "
            f"{100 * future.confidence:g}% confidence, from {future.rows} {source}"
        )
    facts |= {
        "Profit": _figure(evaluation.profit),
        "Distance": _figure(evaluation.distance),
        "Tour": _names(evaluation.tour_names) or _numbers(evaluation.tour),
        "Items": _names(evaluation.item_names) or _numbers(evaluation.items),
    }
    if isinstance(evaluation, Result):
        run = evaluation.statistics
        facts["Run"] = (
            f"{ENDINGS.get(run.stop_reason or '', 'goes on')} after {run.runtime_s:.2f} s; "
            f"best at {run.time_to_best_s:.2f} s; {run.iterations} iterations; seed {run.seed}"
        )
    warnings = [line for each in evaluation.warnings for line in _facts({"Warning": _wrapped(each)})]
    return "\n".join([*_facts(facts), *warnings, "", *_scenarios(evaluation)])


def answer(evaluation: Evaluation, left_out: Sequence[LeftOutItem] | None, as_json: bool) -> str:
    """An evaluation as text or JSON, followed by `left_out` if given. In JSON that is the key `why_not`."""
    if left_out is None:
        return evaluation.model_dump_json() if as_json else describe(evaluation)
    if as_json:
        return json.dumps(evaluation.model_dump() | {"why_not": [each.model_dump() for each in left_out]})
    return f"{describe(evaluation)}\n\n{_left_out(left_out)}"


def _left_out(entries: Sequence[LeftOutItem]) -> str:
    """A table of the items left out, beginning with the items that came nearest to being packed."""
    reasons = ("objective", "promise", "excluded")
    entries = sorted(
        entries, key=lambda each: (reasons.index(each.reason), each.excess or -(each.change or 0))
    )
    names = [
        each.name if each.city_name in each.name else f"{each.name}, {each.city_name}" for each in entries
    ]
    rows = [("Left out", "Profit", "Why not")]
    rows += [(name, _figure(each.profit), each.text) for name, each in zip(names, entries, strict=True)]
    first, second = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [f"{name:<{first}}  {profit:>{second}}  {text}" for name, profit, text in rows]
    return "\n".join(lines) if entries else "No item is left out."


def describe_risk(risk: Risk) -> str:
    (low, high), level = risk.feasible_interval, f"{100 * risk.confidence:g}% interval"
    facts = {
        "Weights": _wrapped(risk.assumption),
        "Samples": f"{risk.samples}; seed {risk.seed}",
        "Fits": f"with probability {risk.feasible_probability:.5f} ({level}: {low:.5f} to {high:.5f})",
        "Capacity": _figure(risk.capacity),
        "Weighted": f"{_figure(risk.weighted_score)}, the mean score when an overflow scores nothing",
    }
    rows = [["", "Mean", *(f"{float(each):.0%}" for each in risk.weight.quantiles)]]
    for name, summary in (("Weight", risk.weight), ("Score if it fits", risk.score)):
        if summary is not None:
            rows.append([name, *map(_figure, (summary.mean, *summary.quantiles.values()))])
    return "\n".join([*_facts(facts), "", *_table(rows)])


def describe_job(job: "Job") -> str:
    reason = job.error or job.waiting_reason
    facts = {
        "Job": job.id,
        "Name": job.name,
        "Tags": ", ".join(job.tags),
        "Status": f"{job.status}: {reason}" if reason else job.status,
        "Instance": job.instance_id,
        "Algorithm": job.spec["algorithm"]["name"],
        "Submitted": f"{job.created_at.astimezone():%Y-%m-%d %H:%M:%S}",
        "Progress": f"{job.progress.elapsed_s:.1f} s of {job.spec['time_limit_s']:g} s",
        "Attempts": str(job.attempts),
    }
    if callback := job.callback:
        failure = f" (attempt {callback.attempts}: {callback.error})" if callback.error else ""
        facts["Callback"] = f"{callback.url}, {callback.status}{failure}"
    return "\n".join(_facts({name: value for name, value in facts.items() if value}))


def _facts(facts: dict[str, str]) -> list[str]:
    return [f"{name:<10} {value}" for name, value in facts.items()]


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _scenarios(evaluation: Evaluation) -> list[str]:
    outcomes = evaluation.scenarios
    is_mean = evaluation.promise.about == "distribution" and len(outcomes) == 1
    noun = {"cases": "Scenario", "distribution": "Weights" if is_mean else "Draw", "history": "Row"}
    rows = [(noun[evaluation.promise.about], "Probability", "Weight", "Fits", "Travel time", "Score")] + [
        (
            "mean" if is_mean else outcome.name or str(number),
            f"{outcome.probability:.6g}",
            _figure(outcome.weight),
            "yes" if outcome.fits else "no",
            _figure(outcome.travel_time),
            _figure(outcome.score),
        )
        for number, outcome in enumerate(outcomes[:MAX_SCENARIOS], 1)
    ]
    lines = _table(rows)
    if rest := outcomes[MAX_SCENARIOS:]:
        lines.append(f"and {len(rest)} more, of which {sum(not outcome.fits for outcome in rest)} overflow")
    return lines


def _wrapped(text: str) -> str:
    return f"\n{'':<11}".join(textwrap.wrap(text, 88))


def rounded_down(value: float, digits: int = 6) -> str:
    """A probability rounded down, ignoring a sum's rounding error, so that what may fail never shows as 1."""
    return f"{math.floor(value * 10**digits + 1e-6) / 10**digits:.{digits}g}"


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def _names(names: Sequence[str] | None) -> str:
    names = names or ()
    # No line ends within a name.
    text = ", ".join(name.replace(" ", "\xa0") for name in names[:MAX_NAMES])
    return _wrapped(text + f" ... ({len(names)} in all)" * (len(names) > MAX_NAMES)).replace("\xa0", " ")


def _numbers(numbers: Sequence[int]) -> str:
    shown = " ".join(map(str, numbers[:MAX_NUMBERS])) or "none"
    return f"{shown} ... ({len(numbers)} in all)" if len(numbers) > MAX_NUMBERS else shown
