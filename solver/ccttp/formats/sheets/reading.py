"""The report of how a sheet was read, as far as all kinds of sheet share it."""

from collections.abc import Sequence

from pydantic import Field

from ccttp.formats.text import excerpt
from ccttp.model.base import Report

_LISTED = 6


class LeftOut(Report):
    """A row or a column that was not used."""

    place: str = Field(examples=["column 5"])
    heading: str = Field(examples=["Total"])
    reason: str = Field(examples=["the sum of the others"])

    def __str__(self) -> str:
        where = f"{excerpt(self.heading)} in {self.place}" if self.heading else self.place
        return f"{where}: {self.reason}"


class Reading(Report):
    """How a file was read."""

    summary: list[str] = Field(default=[], description="How the file was read, in sentences.")
    sheet: str | None = Field(default=None, description="The workbook's sheet that was read.")
    sheets: list[str] = Field(default=[], description="All of the workbook's sheets.")
    left_out: list[LeftOut] = Field(default=[])
    warnings: list[str] = Field(default=[])

    def omissions(self) -> list[str]:
        """Sentences that name the workbook's other sheets, and the rows and columns that were left out."""
        others = listed([name for name in self.sheets if name != self.sheet])
        sentences = [f"Read the sheet {self.sheet!r}, and not {others}."] if others else []
        sentences += [f"Left out {each}." for each in self.left_out[: 2 * _LISTED]]
        if more := len(self.left_out[2 * _LISTED :]):
            sentences.append(f"Left out {more} more.")
        return sentences


def listed(names: Sequence[str]) -> str:
    """The names, quoted for a message. A long list is cut to its first three names and its last."""
    if len(names) > _LISTED:
        return f"{listed(names[:3])}, …, {excerpt(names[-1])}"
    return ", ".join(map(excerpt, names))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
