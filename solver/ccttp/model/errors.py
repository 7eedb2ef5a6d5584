"""The error for input that cannot be used, and a description of any error."""

from typing import Any


class InputError(ValueError):
    """Bad input. The message names the cause, after the line or the field where there is one."""

    def __init__(self, reason: str, *, line: int | None = None, field: str | None = None) -> None:
        place = f"line {line}" if line is not None else field
        super().__init__(f"{place}: {reason}" if place else reason)
        self.reason = reason
        self.line = line
        self.field = field

    def __reduce__(self) -> tuple[Any, ...]:
        # By default, unpickling calls `__init__` with the message, which a subclass's `__init__` may refuse.
        return ValueError.__new__, (type(self), *self.args), self.__dict__


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
