"""A report as a LaTeX document or as one table, in ASCII, so that any engine compiles it."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from ccttp.experiments.layout import STAT_LEGEND, Table, figure, introduction, number_text, tables
from ccttp.experiments.report import Cell, ExperimentReport

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\footnotesize"""

_SPECIALS = {
    **{char: f"\\{char}" for char in "&%#{}"},
    "_": r"\_\allowbreak{}",
    "$": r"$\$$",
    "\\": r"$\backslash$",
    "~": r"\~{}",
    "^": r"\^{}",
    **{char: f"${char}$" for char in "<>|"},
    '"': "''",
    # Braces end the ligatures that these would start.
    **{char: f"{char}{{}}" for char in "-`'!?"},
    "α": r"$\alpha$",
    "×": r"$\times$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
# Columns of text wrap at these widths, in millimetres, where they hold more than fits.
_WIDTHS = {"Instance": 55, "Scenarios": 28, "Algorithm": 28, "Stat": 24, "A12": 30}
_CHARACTER_MM = 1.5


def as_latex(report: ExperimentReport) -> str:
    title = _escaped(report.name or "Experiment")
    blocks = [_PREAMBLE, rf"\section*{{{title}}}", *map(_escaped, introduction(report))]
    for table in tables(report):
        blocks += [rf"\subsection*{{{table.title}}}", _table(table), *map(_escaped, table.notes)]
    return "\n\n".join([*blocks, r"\end{document}"]) + "\n"


def as_latex_table(report: ExperimentReport) -> str:
    """The report as one `tabular`, laid out like the paper's, with the text for its caption in comments.

    There is a row for each cell, with each algorithm's mean, deviation and `stat` side by side. The best mean
    is bold, as are those that print the same. The last row counts each algorithm's wins, ties and losses
    against all the others.
    """
    cells = report.cells
    leads = {"Instance": [_escaped(cell.instance) for cell in cells]}
    if any(cell.scenarios for cell in cells):
        leads["Scenarios"] = [_escaped(cell.scenarios) for cell in cells]
    if any(cell.alpha for cell in cells):
        leads[_escaped("α")] = [number_text(cell.alpha, ".10g") for cell in cells]
    samples = cells[0].algorithms
    firsts = range(len(leads) + 1, len(leads) + 3 * len(samples), 3)

    lines = [f"% {_comment(text)}" for text in _remarks(report)]
    lines += [
        rf"\begin{{tabular}}{{@{{}}{'l' * len(leads)}{'rrl' * len(samples)}@{{}}}}",
        r"\toprule",
        _line([""] * len(leads) + [_across(f"{_escaped(each.label)} ({each.number})") for each in samples]),
        " ".join(rf"\cmidrule(lr){{{first}-{first + 2}}}" for first in firsts),
        _line([*leads, *["Mean", "Std", "Stat"] * len(samples)]),
        r"\midrule",
    ]
    for index, (cell, instance, *setting) in enumerate(zip(cells, *leads.values(), strict=True)):
        is_first = not index or cell.instance != cells[index - 1].instance
        if index and is_first and len(cells) > len(set(leads["Instance"])):
            lines.append(r"\addlinespace")
        lines.append(_line([instance if is_first else "", *setting, *_figures(cell)]))
    tallies = [
        Counter(each.outcome for cell in cells for each in cell.algorithms[index].comparisons)
        for index in range(len(samples))
    ]
    totals = (_across(" / ".join(str(tally[sign]) for sign in ("+", "*", "-"))) for tally in tallies)
    last = " & ".join([rf"\multicolumn{{{len(leads)}}}{{@{{}}l}}{{Wins / ties / losses}}", *totals])
    return "\n".join([*lines, r"\midrule", last + r" \\", r"\bottomrule", r"\end{tabular}"]) + "\n"


def _remarks(report: ExperimentReport) -> list[str]:
    notes = Counter(note for cell in report.cells for note in cell.notes)
    return [
        r"Needs \usepackage{booktabs}.",
        *introduction(report),
        *(f"In {count} of {len(report.cells)} rows: {note}" for note, count in notes.items()),
        "The best mean is bold. The last row counts an algorithm's (+), (*) and (-).",
        STAT_LEGEND,
    ]


def _comment(text: str) -> str:
    return "".join(char if " " <= char <= "~" else f"(U+{ord(char):04X})" for char in text)


def _figures(cell: Cell) -> list[str]:
    """Each algorithm's mean, deviation and `stat`. Means that print as the best of several are bold."""
    means = [sample.mean for sample in cell.algorithms if sample.mean is not None]
    best = figure(max(means)) if len(means) > 1 else None
    figures = []
    for sample in cell.algorithms:
        mean = _signed(sample.mean)
        stat = (f"{each.against}$^{{({each.outcome})}}$" for each in sample.comparisons)
        figures += [rf"\textbf{{{mean}}}" if figure(sample.mean) == best else mean, _signed(sample.std)]
        figures.append(r"\,".join(stat))
    return figures


def _signed(value: float | None) -> str:
    if value is None:
        return "--"
    return ("$-$" if value < 0 else "") + figure(abs(value))


def _across(text: str) -> str:
    return rf"\multicolumn{{3}}{{c}}{{{text}}}"


def _table(table: Table) -> str:
    rows = [row for group in table.groups for row in group]
    columns = [
        rf">{{\raggedright\arraybackslash}}p{{{_WIDTHS[name]}mm}}"
        if name in _WIDTHS and _CHARACTER_MM * max(map(len, cells)) > _WIDTHS[name]
        else side
        for (name, side), cells in zip(table.columns.items(), zip(*rows, strict=True), strict=True)
    ]
    # The star keeps a group on one page.
    body = "\n\\addlinespace\n".join("*\n".join(map(_row, group)) for group in table.groups)
    head = rf"\toprule {_row(list(table.columns))} \midrule \endhead \bottomrule \endfoot"
    return "\n".join([rf"\begin{{longtable}}{{{''.join(columns)}}}", head, body, r"\end{longtable}"])


def _row(cells: list[str]) -> str:
    return _line(map(_escaped, cells))


def _line(cells: Iterable[str]) -> str:
    # Without the braces, a leading [ or * would be an argument of the command before it.
    return "{}" + " & ".join(cells) + r" \\"


def _escaped(text: str) -> str:
    return "".join(map(_character, text))


def _character(char: str) -> str:
    if char in _SPECIALS or char.isascii():
        return _SPECIALS.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(char):04X})"
