"""From an experiment's runs to its report."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import numpy as np

from ccttp.experiments.grid import Grid, RunRecord, Setting
from ccttp.experiments.ranks import rank
from ccttp.experiments.report import Cell, Comparison, Counts, ExperimentReport, Price, PriceCurve, Sample

_OUTCOMES: dict[float, Literal["+", "-", "*"]] = {1: "+", -1: "-", 0: "*"}


def compare(grid: Grid, records: Sequence[RunRecord]) -> ExperimentReport:
    """`records` holds every job, in order."""
    algorithms, stride = len(grid.algorithms), grid.jobs_per_run
    cells = [
        _cell(grid, setting, [records[index * algorithms + each :: stride] for each in range(algorithms)])
        for index, setting in enumerate(grid.settings())
    ]
    counts = _counts(records)
    has_price = grid.objective == "conditional" and len(grid.alphas) > 1
    return ExperimentReport(
        **grid.model_dump(include={"name", "objective", "runs", "time_limit_s", "max_iterations", "seed"}),
        final=not (counts.queued or counts.running),
        counts=counts,
        cells=cells,
        price_of_safety=list(_price_curves(cells)) if has_price else [],
    )


def _counts(records: Iterable[RunRecord]) -> Counts:
    return Counts.model_validate(Counter(record.status for record in records))


def _cell(grid: Grid, setting: Setting, runs: list[Sequence[RunRecord]]) -> Cell:
    samples = [_sample(grid, algorithm, records) for algorithm, records in enumerate(runs)]
    tested = [sample for sample in samples if len(sample.values) > 1]
    notes = [note for sample in samples if (note := _missing_runs(sample))]
    kruskal_p = None
    if len(samples) == 1:
        notes.append("One algorithm: there is nothing to compare.")
    elif len(tested) < 2:
        notes.append("No test: that takes two algorithms with at least two runs each.")
    else:
        notes += [f"{each.label} has too few runs to be tested." for each in samples if len(each.values) < 2]
        ranking = rank([sample.values for sample in tested])
        kruskal_p = ranking.kruskal_p
        if kruskal_p is None:
            notes.append("All values are equal.")
        for row, sample in enumerate(tested):
            comparisons = [
                Comparison(
                    against=other.number,
                    outcome=_OUTCOMES[ranking.signs[row, column]],
                    dunn_p=ranking.dunn_p[row, column],
                    a12=ranking.a12[row, column],
                )
                for column, other in enumerate(tested)
                if column != row
            ]
            stat = " ".join(f"{each.against}({each.outcome})" for each in comparisons)
            samples[sample.number - 1] = sample.model_copy(update={"comparisons": comparisons, "stat": stat})
    return Cell(
        instance_id=setting.subject.id,
        instance=setting.instance,
        scenarios=setting.scenarios,
        alpha=setting.alpha,
        kruskal_p=kruskal_p,
        algorithms=samples,
        notes=notes,
    )


def _sample(grid: Grid, algorithm: int, records: Sequence[RunRecord]) -> Sample:
    done = [record for record in records if record.status == "succeeded"]
    values = [record.objective or 0.0 for record in done]
    # About the first value, so that equal values have exactly that mean and no deviation.
    offsets = np.subtract(values, values[:1])
    return Sample(
        number=algorithm + 1,
        name=grid.algorithm_names[algorithm],
        label=grid.algorithms[algorithm],
        counts=_counts(records),
        values=values,
        seeds=[grid.seed + record.job for record in done],
        mean=values[0] + offsets.mean() if done else None,
        std=offsets.std(ddof=1) if len(done) > 1 else None,
        best=max(values, default=None),
        feasible_probability=statistics.fmean(each.feasible_probability or 0 for each in done)
        if done
        else None,
        stat="",
        comparisons=[],
    )


def _missing_runs(sample: Sample) -> str | None:
    counts = sample.counts
    missing = {
        "failed": counts.failed,
        "cancelled": counts.cancelled,
        "to come": counts.queued + counts.running,
    }
    parts = [f"{count} {reason}" for reason, count in missing.items() if count]
    total = counts.succeeded + sum(missing.values())
    return f"{sample.label} has {counts.succeeded} of {total} runs: {', '.join(parts)}." if parts else None


def _price_curves(cells: list[Cell]) -> Iterator[PriceCurve]:
    curves = defaultdict(list)
    for cell in cells:
        for sample in cell.algorithms:
            curves[cell.instance_id, cell.instance, cell.scenarios, sample.label].append((cell.alpha, sample))
    for (instance_id, instance, scenarios, algorithm), samples in curves.items():
        samples.sort(key=lambda pair: pair[0])
        boldest = samples[0][1].mean
        points = [
            Price(
                alpha=alpha,
                mean=sample.mean,
                best=sample.best,
                feasible_probability=sample.feasible_probability,
                price=None if boldest is None or sample.mean is None else boldest - sample.mean,
            )
            for alpha, sample in samples
        ]
        yield PriceCurve(
            instance_id=instance_id,
            instance=instance,
            scenarios=scenarios,
            algorithm=algorithm,
            points=points,
        )
