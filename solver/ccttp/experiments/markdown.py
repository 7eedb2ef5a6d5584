"""A report as Markdown, with its columns lined up so that it also reads well in a terminal."""

import re

from ccttp.experiments.layout import Table, introduction, tables
from ccttp.experiments.report import ExperimentReport


def as_markdown(report: ExperimentReport) -> str:
    blocks = [f"# {_escaped(report.name or 'Experiment')}", *map(_escaped, introduction(report))]
    for table in tables(report):
        blocks += [f"## {table.title}", _table(table), *map(_escaped, table.notes)]
    return "\n\n".join(blocks) + "\n"


def _table(table: Table) -> str:
    rows = [row for group in table.groups for row in group]
    columns = []
    for index, (name, side) in enumerate(table.columns.items()):
        # Outside backticks, the asterisks of Stat would pair up as emphasis.
        cells = [f"`{row[index]}`" if row[index] and name == "Stat" else _escaped(row[index]) for row in rows]
        width = max(3, len(name), *map(len, cells))
        pad, end = (str.rjust, ":") if side == "r" else (str.ljust, "-")
        columns.append([pad(cell, width) for cell in (name, "-" * (width - 1) + end, *cells)])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))


def _escaped(text: str) -> str:
    """The text with its markup escaped, except for underscores within words, which Markdown leaves alone."""
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
