"""An experiment as CSV: its report, its runs and its traces. Numbers keep all their digits."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from ccttp.experiments.grid import Grid, RunRecord
from ccttp.experiments.latex import as_latex
from ccttp.experiments.markdown import as_markdown
from ccttp.experiments.report import ExperimentReport

# A spreadsheet that expects semicolons starts a new cell after each, whatever the quotes say.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@])""")
_TRACE_COLUMNS = ("evaluations", "raw_y", "function_id", "algorithm", "dimension", "run", "time_s")


class RunTrace(NamedTuple):
    """A run that succeeded. Each point is a time, a count of evaluations and an objective."""

    job: int
    points: Sequence[Sequence[float]]
    runtime_s: float
    evaluations: int


def as_csv(report: ExperimentReport) -> str:
    """A row for each algorithm in each cell."""
    prices = {
        (curve.instance_id, curve.scenarios, curve.algorithm, point.alpha): point.price
        for curve in report.price_of_safety
        for point in curve.points
    }
    rows = []
    for cell in report.cells:
        for sample in cell.algorithms:
            against = {each.against: each for each in sample.comparisons}
            row = cell.model_dump(include={"instance", "scenarios", "alpha"})
            row |= {"number": sample.number, "algorithm": sample.label, "runs": len(sample.values)}
            row |= sample.model_dump(include={"mean", "std", "best", "feasible_probability", "stat"})
            row["kruskal_p"] = cell.kruskal_p
            for figure in ("dunn_p", "a12"):
                for other in cell.algorithms:
                    row[f"{figure}_{other.number}"] = getattr(against.get(other.number), figure, None)
            row["price"] = prices.get((cell.instance_id, cell.scenarios, sample.label, cell.alpha))
            rows.append(row | {"notes": " ".join(cell.notes), "instance_id": cell.instance_id})
    return _csv([rows[0].keys(), *(row.values() for row in rows)])


def runs_as_csv(grid: Grid, records: Iterable[RunRecord]) -> str:
    """A row for each job. One that has not succeeded has no figures."""
    settings = grid.settings()
    rows: list[Sequence[object]] = [
        ("instance", "scenarios", "alpha", "algorithm", "run", "seed", *RunRecord._fields[1:], "instance_id")
    ]
    for record in records:
        run, setting, algorithm = grid.place(record.job)
        subject, *names = settings[setting]
        if record.status != "succeeded":
            record = RunRecord(record.job, record.status, error=record.error, job_id=record.job_id)
        rows.append(
            (*names, grid.algorithms[algorithm], run + 1, grid.seed + record.job, *record[1:], subject.id)
        )
    return _csv(rows)


def traces_as_csv(grid: Grid, traces: Iterable[RunTrace]) -> Iterator[str]:
    """For IOHanalyzer, a run at a time. Each goes from its first evaluation, numbered 1, to its last."""
    settings = grid.settings()
    yield _csv([_TRACE_COLUMNS])
    for trace in traces:
        run, setting, algorithm = grid.place(trace.job)
        subject, instance, scenarios, alpha = settings[setting]
        names = (f"{instance} / {scenarios} / {alpha:.10g}", grid.algorithms[algorithm], subject.city_count)
        points = {max(int(count), 1): (objective, time) for time, count, objective in trace.points}
        points.setdefault(max(trace.evaluations, *points), (trace.points[-1][2], trace.runtime_s))
        yield _csv((count, objective, *names, run + 1, time) for count, (objective, time) in points.items())


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_FORMULA.sub("'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


class Format(NamedTuple):
    write: Callable[[ExperimentReport], str]
    file_name: str
    media_type: str


FormatName = Literal["json", "csv", "markdown", "latex"]
FORMATS: dict[FormatName, Format] = {
    "json": Format(lambda report: report.model_dump_json() + "\n", "report.json", "application/json"),
    "csv": Format(as_csv, "report.csv", "text/csv"),
    "markdown": Format(as_markdown, "report.md", "text/markdown"),
    "latex": Format(as_latex, "report.tex", "text/x-tex"),
}
