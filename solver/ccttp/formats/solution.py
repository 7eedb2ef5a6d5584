"""Solutions as the competitions wrote them (two bracketed lists: the tour, then the items), or as JSON."""

import json
from os import PathLike

from pydantic import ValidationError

from ccttp.errors import InputError
from ccttp.formats.text import excerpt, lines_of, read_bytes
from ccttp.result import Solution


def read_solution(path: str | PathLike[str]) -> Solution:
    """Read a solution from a file."""
    return parse_solution(read_bytes(path))


def parse_solution(data: bytes | str) -> Solution:
    """Read two bracketed lists, or a JSON object with `tour` and `items`, such as a result."""
    lines = lines_of(data)
    rows = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    if rows and rows[0][1].startswith("{"):
        return _from_json("\n".join(lines))
    if len(rows) != 2:
        raise InputError(
            f"a solution is two lines, the tour and the items, but this has {len(rows)}",
            line=rows[:3][-1][0] if rows else 1,
        )
    return Solution(tour=_bracketed(*rows[0]), items=_bracketed(*rows[1]))


def format_solution(solution: Solution) -> str:
    """The competitions' two lines."""
    return "".join(f"[{','.join(map(str, numbers))}]\n" for numbers in (solution.tour, solution.items))


def _bracketed(line: int, text: str) -> list[int]:
    if not (text.startswith("[") and text.endswith("]")):
        raise InputError(f"expected a list such as [1,3,2], but found {excerpt(text)}", line=line)
    cells = text[1:-1].replace(",", " ").split()
    for cell in cells:
        if not (cell.isdecimal() and len(cell) < 19):
            raise InputError(f"{excerpt(cell)} is not the number of a city or an item", line=line)
    return list(map(int, cells))


def _from_json(text: str) -> Solution:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", line=error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None
    try:
        return Solution.model_validate({key: content[key] for key in ("tour", "items") if key in content})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(first["msg"], field=".".join(map(str, first["loc"]))) from None
