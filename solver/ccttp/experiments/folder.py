"""The files of an experiment's folder."""

from collections.abc import Iterable
from pathlib import Path

from ccttp.experiments.exports import FORMATS
from ccttp.experiments.report import ExperimentReport
from ccttp.experiments.traces import FOLDER
from ccttp.model.errors import InputError

JOURNAL = "journal.jsonl"
# The request's idempotency key, by which the same command finds its experiment on a service again.
KEY_FILE = "submission.key"


def check_free_for_reports(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder in which a comparison's report would replace an experiment's report or an input."""
    if (folder / JOURNAL).exists() or (folder / KEY_FILE).exists():
        raise InputError(f"{folder} holds an experiment and its own report; choose another folder")
    written = {(folder / each.file_name).resolve() for each in FORMATS.values()}
    for path in inputs:
        if path.resolve() in written:
            raise InputError(f"the report would replace {path}; choose another folder")


def write_text(path: Path, parts: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(parts)


def write_reports(folder: Path, report: ExperimentReport) -> None:
    for each in FORMATS.values():
        write_text(folder / each.file_name, [each.write(report)])


def write_trace_files(folder: Path, files: Iterable[tuple[str, str]]) -> None:
    """Write the traces' files, after deleting earlier ones, which may hold runs that no longer count."""
    (folder / FOLDER).mkdir(exist_ok=True)
    for path in (folder / FOLDER).glob("IOHprofiler_f*_a*.*"):
        path.unlink()
    for name, text in files:
        write_text(folder / FOLDER / Path(name).name, [text])
